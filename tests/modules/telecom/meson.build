if not spandsp.found()
  subdir_done()
endif

foreach name : ['dtmf', 'g722']
  tests += {'modules/telecom/' + name: {'sources': files(name + '.c'), 'needs': circuit}}
endforeach
tests += {'modules/telecom/examples': {
  'sources': files('examples.c'),
  'needs': circuit, 'depends': [example_speech, example_telephone],
}}
