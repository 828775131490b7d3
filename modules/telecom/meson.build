module_table += {'dtmf_encode': {'sources': files('dialer.c', 'dtmf_encode.c')}}

if spandsp.found()
  span = [sample_formats, spandsp]
  module_table += {
    'dtmf_decode': {'sources': files('decimator.c', 'dtmf_decode.c'), 'needs': span},
    'g722_decode': {'sources': files('g722_decode.c'), 'needs': span},
    'g722_encode': {'sources': files('g722_encode.c'), 'needs': span},
  }
endif
