# A program that links to a sanitized librtm must be sanitized too.
guide_compiler = ''
if get_option('b_sanitize') != 'none'
  foreach word : [cc.cmd_array()[-1], '-fsanitize=' + get_option('b_sanitize')]
    guide_compiler += ', "@0@"'.format(word)
  endforeach
endif

test('guides',
  executable('guides', 'guides.c',
    c_args: '-DGUIDE_COMPILER=' + guide_compiler,
    link_with: cli_harness,
    dependencies: cli_test_needs,
  ),
  suite: 'docs',
  depends: [test_programs, example_programs, alsa_plugin, man_targets],
  timeout: 180,
  priority: 5,
)

test('links', find_program('links.py'), args: meson.project_source_root(), suite: 'docs')
