# What the engine does to running tasks, heard through the library's modules.
library_tests += {
  'aligning': {'sources': files('aligning.c')},
  'replacing': {'sources': files('replacing.c')},
  'switches': {'sources': files('switches.c')},
}
