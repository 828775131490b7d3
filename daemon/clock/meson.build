clock_sources = files('clock_setup.c', 'lane.c', 'lockstep.c', 'thread.c', 'watchdog.c')
clock_memory_source = files('clock_memory.c')
