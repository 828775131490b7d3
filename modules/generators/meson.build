module_table += {
  'noise': {'sources': files('noise.c'), 'loops': files('tilt.c')},
  'sweep': {'sources': files('sweep.c')},
  'tone': {'sources': files('tone.c')},
}
