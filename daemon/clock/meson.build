clock_sources = files('clock.c', 'clock_lane.c', 'clock_lockstep.c', 'clock_setup.c', 'watchdog.c')
clock_memory_source = files('clock_memory.c')
