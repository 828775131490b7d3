foreach subject : ['bands', 'crossover', 'loudness']
  library_tests += {subject: {'sources': files(subject + '.c', 'checks.c')}}
endforeach
