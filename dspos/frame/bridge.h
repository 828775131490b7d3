/* Bridges carry frames from one part of a task to another. The other end's DSP can write anywhere
 * in a bridge, so all sizes and offsets come from the program. */
#pragma once

#include "engine.h"

/* Whether all that the task receives in this frame was completed. */
bool bridges_are_filled(const Engine *engine, const TaskProgram *task);

/* Around a run. What it sends counts only after the second. */
void bridges_open(const Engine *engine, const TaskProgram *task);
void bridges_stamp(const Engine *engine, const TaskProgram *task);

/* OP_SEND and OP_RECEIVE. */
void bridge_send(const Engine *engine, const Op *op);
void bridge_receive(const Engine *engine, const Op *op);
