# What modules of several folders use.
history = files('history.c')
