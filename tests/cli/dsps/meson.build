foreach name : ['live', 'offline']
  cli_tests += {'dsps_' + name: {'sources': files(name + '.c', 'tasks.c', '../graph/quotes.c')}}
endforeach
