# Under a prefix such as ~/.local, systemd looks for user units only in share/.
user_unit_root = get_option('prefix') in ['/usr', '/usr/local'] ? 'lib' : get_option('datadir')
user_unit_dir = user_unit_root / 'systemd' / 'user'
unit_values = {'RTMD': (bin_dir / 'rtmd').replace('%', '%%')}

subdir('system')
subdir('user')
