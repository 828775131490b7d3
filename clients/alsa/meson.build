alsa_plugin_dir = lib_dir / 'alsa-lib'

alsa_plugin = []
foreach kind, sources : {
  'pcm': ['pcm.c', 'pcm_map.c', 'pcm_plugin.c', 'pcm_position.c', 'pcm_setup.c',
    'pcm_transport.c', 'port.c', 'port_converting.c', 'port_direct.c'],
  'ctl': ['ctl.c'],
}
  alsa_plugin += shared_module('asound_module_@0@_rtm'.format(kind), 'plugin.c', sources,
    # ALSA's headers choose between static and loadable plugins by this.
    c_args: '-DPIC',
    gnu_symbol_visibility: 'hidden',
    dependencies: [stream_dep, alsa, rate, threads],
    install: true,
    install_dir: alsa_plugin_dir,
    install_rpath: '$ORIGIN/..',
  )
endforeach

# ALSA reads no folder under /usr/local.
alsa_conf_dir = get_option('prefix') in ['/usr', '/usr/local'] ? '/etc' : get_option('sysconfdir')
configure_file(input: '50-rtm.conf.in', output: '50-rtm.conf',
  configuration: {'FOLDER': alsa_plugin_dir},
  install_dir: alsa_conf_dir / 'alsa' / 'conf.d',
)
configure_file(input: '50-rtm.conf.in', output: 'uninstalled.conf',
  configuration: {'FOLDER': meson.current_build_dir()},
)
