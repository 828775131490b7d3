module_table += {'dtmf_encode': {'sources': files('dialer.c', 'dtmf_encode.c')}}

if spandsp.found()
  module_table += {
    'dtmf_decode': {'sources': files('decimator.c', 'dtmf_decode.c'), 'needs': spandsp},
    'g722_decode': {'sources': files('g722_decode.c'), 'needs': spandsp},
    'g722_encode': {'sources': files('g722_encode.c'), 'needs': spandsp},
  }
endif
