if find_program('clang-query', required: false).found()
  test('scripts/check_layout', find_program('check_layout.py'),
    args: meson.project_source_root() / 'scripts' / 'check-layout',
    suite: 'scripts',
    timeout: 300,
  )
endif
