# A project of someone else's. scripts/test-packages gives it subprojects/rtm.wrap and player.c.
project('parent', 'c')

executable('player', 'player.c', 'names.c', dependencies: dependency('rtm'), install: true)
