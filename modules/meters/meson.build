module_table += {'meter': {'sources': files('meter.c')}}

if fftw.found()
  module_table += {
    'spectrum': {'sources': files('spectrum.c'), 'loops': history, 'needs': lasting_fftw},
  }
endif
