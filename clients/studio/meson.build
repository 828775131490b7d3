studio = get_option('studio')
websockets = dependency('libwebsockets', version: '>= 4.1', required: studio, include_type: 'system')
node = find_program('node', version: '>= 18', required: studio)
npm = find_program('npm', required: studio)
has_studio = websockets.found() and node.found() and npm.found()
if not has_studio
  subdir_done()
endif

studio_page = custom_target('studio page',
  output: ['assets.c', 'studio-licenses.txt'],
  depfile: 'assets.d',
  command: [node, files('embed.mjs'), npm, '@OUTPUT@', '@DEPFILE@'],
  install: true,
  install_dir: [false, get_option('datadir') / 'doc' / 'rtm'],
)

rtm_studio = executable('rtm-studio',
  files(
    'server/blame.c',
    'server/call.c',
    'server/graph.c',
    'server/http.c',
    'server/live.c',
    'server/main.c',
    'server/methods.c',
    'server/methods_file.c',
    'server/methods_install.c',
    'server/methods_preset.c',
    'server/methods_task.c',
    'server/offline.c',
    'server/page.c',
    'server/probes.c',
    'server/socket.c',
  ),
  studio_page[0],
  include_directories: 'server',
  dependencies: [common_dep, threads, websockets],
  install: true,
  install_rpath: client_rpath,
)
