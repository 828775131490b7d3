if not spandsp.found()
  subdir_done()
endif

library_tests += {
  'dtmf': {'sources': files('dtmf.c', '../tools.c')},
  'g722': {'sources': files('g722.c', '../tools.c')},
  'telecom_examples': {
    'sources': files('examples.c', '../show.c', '../tools.c'),
    'depends': [example_speech, example_telephone],
  },
}
