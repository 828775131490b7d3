/* The objects of docs/reference/protocol.md. Each call adds its members to `json`. */
#pragma once

#include "device/sound.h"
#include "dsp/pool.h"

void report_cards(cJSON *json);
void report_sound(const Manager *manager, cJSON *json);
void report_device(const Pool *pool, const Sound *sound, cJSON *json);
void report_status(const Pool *pool, const Sound *sound, bool detail, cJSON *json);
void report_client(const Client *client, cJSON *json);
void report_task(const Pool *pool, const Task *task, cJSON *json);
void report_module(const Pool *pool, const Module *module, cJSON *json);
void report_section(const Manager *manager, const Section *section, cJSON *json);
