inspection_sources = files(
  'analyser.c',
  'chart.c',
  'curve.c',
  'document.c',
  'headroom.c',
  'impulse.c',
  'inventory.c',
  'spectrum.c',
  'tap.c',
  'trial.c',
  'vcd.c',
)
