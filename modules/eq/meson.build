module_table += {'eq': {'sources': files('band.c', 'eq.c', 'handover.c', 'process.c')}}
