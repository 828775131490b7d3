if ncurses.found()
  cli_tests += {
    'top_figures': {'sources': files('figures.c', 'tmux.c')},
    'top_terminal': {'sources': files('terminal.c', 'tmux.c')},
  }
endif
