/* The manager alone, with made-up answers and measurements in place of a DSP's. */
#pragma once

#include "support/test.h"

#include "manager/draft.h"
#include "manager/manager.h"

enum {
    US = 1000
};

/* One DSP, at 48 kHz in frames of 240. `smooth` and `lumpy` have no sections. `late` has an
 * input and an output, and a latency of one frame. */
extern Manager *manager;
extern ModuleType *smooth, *lumpy, *late;
/* The text of the last notice of each kind. */
extern char notices[64][256];

int bare_setup(void **state);
int bare_teardown(void **state);
#define bare_test(TEST) cmocka_unit_test_setup_teardown(TEST, bare_setup, bare_teardown)

/* Answers each draft with this estimate. */
void bare_answer(Drafts *drafts, double estimate_us);
Module *bare_module(Task *task, ModuleType *type, double estimate_us);
/* A task of one module, in no list. */
Task *bare_task(Client *owner, ModuleType *type, double estimate_us);
void bare_start(Task *task, Insertion insertion);
