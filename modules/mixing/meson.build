module_table += {
  'delay': {'sources': files('delay.c'), 'loops': files('crossfade.c', 'interpolator.c') + history},
  'gain': {'sources': files('gain.c')},
  'mixer': {'sources': files('mixer.c'), 'loops': files('crossfade.c'), 'needs': layouts},
  'pass': {'sources': files('pass.c')},
}
