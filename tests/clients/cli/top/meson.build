if ncurses.found()
  foreach name : ['figures', 'terminal']
    tests += {'clients/cli/top/' + name: {'sources': files(name + '.c', 'tmux.c'), 'needs': harness}}
  endforeach
endif
