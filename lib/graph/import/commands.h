/* Equalizer APO's commands. Each is given what follows its colon. */
#pragma once

#include "reading.h"

typedef bool CommandReader(Reading *reading, Cursor cursor);

CommandReader filter_read;
CommandReader preamp_read;
CommandReader channel_read;
CommandReader curve_read;
CommandReader delay_read;
CommandReader convolution_read;
CommandReader device_read;
CommandReader stage_read;
