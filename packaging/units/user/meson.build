configure_file(input: 'rtmd.service.in', output: 'rtmd.service', configuration: unit_values,
  install_dir: user_unit_dir)
install_data('rtmd.socket', install_dir: user_unit_dir)
