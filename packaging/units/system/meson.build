configure_file(input: 'rtmd.service.in', output: 'rtmd.service', configuration: unit_values,
  install_dir: 'lib/systemd/system')
install_data('rtmd.socket', install_dir: 'lib/systemd/system')
install_data('sysusers.conf', rename: 'rtm.conf', install_dir: 'lib/sysusers.d')
