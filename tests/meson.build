cmocka = dependency('cmocka', required: get_option('tests'), include_type: 'system')
if not cmocka.found()
  subdir_done()
endif

# Tests find the programs, modules and sample files under these two folders.
test_args = [
  '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
  '-DSOURCE_DIR="@0@"'.format(meson.project_source_root()),
]

# Each folder adds its test programs here. A name is FOLDER/SUBJECT, and each folder on its way is a
# suite. README.md explains the members.
tests = {}

subdir('fixtures')
subdir('support')
subdir('lib')
subdir('librtm')
subdir('modules')
subdir('dspos')
subdir('daemon')
subdir('clients')
subdir('examples')
subdir('packaging')
subdir('docs')
subdir('scripts')
subdir('compatibility')
subdir('fuzz')
subdir('bench')

foreach name, program : tests
  suites = program.get('threads', false) ? ['threads'] : []
  foreach folder : name.split('/')
    suites += name.contains(folder + '/') ? [folder] : []
  endforeach
  is_alone = program.get('alone', false)
  test(name,
    executable(name.underscorify(), program['sources'],
      dependencies: [test_support, program.get('needs', [])],
    ),
    depends: [test_programs, program.get('depends', [])],
    suite: suites,
    is_parallel: not is_alone,
    priority: 10 * (program.get('slow', false).to_int() - is_alone.to_int()),
    timeout: 300,
  )
endforeach
