man_targets = []
lowdown = find_program('lowdown', required: get_option('man'))
if not lowdown.found()
  subdir_done()
endif

# Each page, and what it is made from besides its own file. A cross build cannot ask for help.
man_pages = {
  'librtm.3': files('../../include/rtm/rtm.h'),
  'rtm-task.5': files('../reference/task-file.md'),
}
if not meson.is_cross_build()
  man_pages += {'rtm.1': rtm_cli, 'rtmd.1': rtmd}
endif

foreach name, source : man_pages
  man_targets += custom_target(
    input: [name + '.md', source],
    output: name,
    depfile: name + '.d',
    command: [find_program('compose.py'), lowdown, meson.project_version(), '@INPUT@', '@OUTPUT@',
      '@DEPFILE@'],
    install: true,
    install_dir: get_option('mandir') / 'man' + name.split('.')[1],
  )
endforeach
