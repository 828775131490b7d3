/* The work of the standard sound tasks. */
#pragma once

#include "engine.h"
#include "samples.h"

void sound_set_levels(Engine *engine, float volume, float monitor);

void sound_input(Engine *engine, const Planar *input);

/* Starts the mix, which has the input's shape, from the monitored input. */
void sound_monitor(Engine *engine, char *mix, const Planar *input);

/* Applies the volume in place, and hands the mix to rtmd. */
void sound_output(Engine *engine, const Planar *mix);
