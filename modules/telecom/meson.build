module_table += {'dtmf_encode': {'sources': files('dtmf_encode.c')}}

if spandsp.found()
  span = [sample_formats, spandsp]
  module_table += {
    'dtmf_decode': {'sources': files('dtmf_decode.c'), 'needs': span},
    'g722_decode': {'sources': files('g722_decode.c'), 'needs': span},
    'g722_encode': {'sources': files('g722_encode.c'), 'needs': span},
  }
endif
