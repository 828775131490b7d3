# Neither script has a list of its own: rtm answers `--complete`, and rtmd `--help`.
data_dir = get_option('datadir')
foreach program : ['rtm', 'rtmd']
  install_data(program + '.bash', rename: program,
    install_dir: data_dir / 'bash-completion' / 'completions')
  install_data(program + '.zsh', rename: '_' + program,
    install_dir: data_dir / 'zsh' / 'site-functions')
endforeach
