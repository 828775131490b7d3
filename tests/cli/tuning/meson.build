foreach subject : ['clicks', 'presets', 'set_get', 'timed']
  cli_tests += {subject: {'sources': files(subject + '.c', 'desk.c')}}
endforeach
