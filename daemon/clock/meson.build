clock_sources = files('clock.c', 'lane.c', 'lockstep.c', 'thread.c', 'watchdog.c')
transport_source = files('transport.c')
