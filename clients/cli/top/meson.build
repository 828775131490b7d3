ncurses = dependency('ncursesw', required: get_option('top'), include_type: 'system')

top_dep = declare_dependency()
if ncurses.found()
  top_dep = declare_dependency(
    sources: files(
      'feed.c',
      'levels.c',
      'pane_frames.c',
      'pane_levels.c',
      'pane_tasks.c',
      'pen.c',
      'screen.c',
      'top.c',
    ),
    compile_args: ['-DHAVE_NCURSES', '-DNCURSES_WIDECHAR=1'],
    dependencies: [ncurses, threads],
  )
endif
