/* The parts of the screen. Each writes whole lines, as many as it needs. `status` has its detail.
 */
#pragma once

#include "common/query.h"
#include "levels.h"
#include "pen.h"

/* ---- pane_frames.c ---- */

/* Nanoseconds of one frame. What is used may lie within what is reserved, or go beyond it. */
typedef struct Budget {
    double frame, capacity;
    double used, reserved, timeshare;
} Budget;

double frame_ns(const cJSON *status);
void budget_draw(Pen *pen, Budget budget, int width);
void frames_draw(Pen *pen, const cJSON *status);

/* ---- pane_levels.c ---- */

void levels_draw(Pen *pen, const cJSON *status, const Levels *levels);

/* ---- pane_tasks.c ---- */

void tasks_draw_titles(Pen *pen, const cJSON *status);
void tasks_draw(Pen *pen, const cJSON *status, bool with_modules);
