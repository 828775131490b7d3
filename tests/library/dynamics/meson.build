foreach subject : ['compressor', 'gate', 'limiter']
  library_tests += {subject: {'sources': files(subject + '.c', '../filters/checks.c')}}
endforeach
