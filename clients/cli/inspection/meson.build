inspection_sources = files(
  'bench.c',
  'chart.c',
  'curve.c',
  'document.c',
  'headroom.c',
  'impulse.c',
  'inventory.c',
  'panel.c',
  'rig.c',
  'spectrum.c',
  'tap.c',
  'vcd.c',
)
