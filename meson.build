project('rtm', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'buildtype=release', 'debug=true', 'warning_level=2'],
)

cc = meson.get_compiler('c')
version_parts = meson.project_version().split('.')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DRTM_VERSION="@0@"'.format(meson.project_version()),
  '-fvisibility=hidden',
  # Whether a product and a sum are fused is the code's choice, so that results repeat.
  '-ffp-contract=off',
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  # In C an enum's constant is an int, and ours are plain numbers. The warning is about C++20.
  cc.get_supported_arguments('-Wno-enum-float-conversion'),
  language: 'c',
)

if get_option('b_sanitize') != 'none'
  add_project_arguments('-DRTM_SANITIZED', language: 'c')
endif

public_include = include_directories('include')
# The headers of lib/ are included by their path from there, as in <signal/layout.h>.
include = [public_include, include_directories('lib')]
math = cc.find_library('m')
threads = dependency('threads')
cjson = dependency('libcjson', include_type: 'system')

# The programs find each other by relative paths, so a build tree and any prefix both work.
bin_dir = get_option('prefix') / get_option('bindir')
lib_dir = get_option('prefix') / get_option('libdir')
dsp_dir = get_option('prefix') / get_option('libexecdir') / 'rtm'
module_dir = lib_dir / 'rtm' / 'modules'
add_project_arguments(
  '-DRTM_BIN_DIR="@0@"'.format(bin_dir),
  '-DRTM_LIB_DIR="@0@"'.format(lib_dir),
  '-DRTM_DSP_DIR="@0@"'.format(dsp_dir),
  '-DRTM_MODULE_DIR="@0@"'.format(module_dir),
  language: 'c',
)

parts = get_option('parts')
has_programs = parts == 'all' or (parts == 'auto' and not meson.is_subproject())
# Another project that wants only the library gets it linked in, and nothing to install.
is_embedded = meson.is_subproject() and not has_programs

subdir('lib/wire')
subdir('lib/json')
subdir('lib/graph')
subdir('librtm')
if is_embedded
  subdir('librtm/embedded')
else
  install_subdir('include/rtm', install_dir: get_option('includedir'))
endif
meson.override_dependency('rtm', librtm_dep)
if not has_programs
  subdir_done()
endif

if not cc.has_header_symbol('unistd.h', '__GLIBC__')
  error('rtm needs glibc, and this compiler uses another C library')
endif

sndfile = dependency('sndfile', include_type: 'system')
alsa = dependency('alsa', include_type: 'system')
fftw = dependency('fftw3f', required: get_option('fftw'), include_type: 'system')
spandsp = dependency('spandsp', required: get_option('spandsp'), include_type: 'system')

install_data('docs/task-file.schema.json', install_dir: get_option('datadir') / 'rtm')
foreach folder : ['docs', 'examples']
  install_subdir(folder, install_dir: get_option('datadir') / 'doc' / 'rtm',
    exclude_directories: 'man')
endforeach

subdir('lib/file')
subdir('lib/signal')
subdir('dspos')
subdir('lib/soundfile')
subdir('modules')
subdir('daemon')
subdir('packaging')
subdir('clients/common')
subdir('clients/alsa')
subdir('clients/cli')
subdir('clients/pipewire')
subdir('clients/studio')
subdir('docs/man')
subdir('examples')
if get_option('tests').disable_auto_if(meson.is_subproject()).allowed()
  subdir('tests')
endif
