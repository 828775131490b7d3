executable('module-cost', 'module_cost.c', dependencies: rig)
