/* The objects of docs/protocol.md. Each call adds its members to `json`. */
#ifndef RTM_DAEMON_REPORT_H
#define RTM_DAEMON_REPORT_H

#include "dsp/dsp.h"

void report_cards(cJSON *json);
void report_sound(const Manager *manager, cJSON *json);
void report_device(const Dsp *dsp, cJSON *json);
void report_status(const Dsp *dsp, bool detail, cJSON *json);
void report_client(const Client *client, cJSON *json);
void report_task(const Dsp *dsp, const Task *task, cJSON *json);
void report_module(const Dsp *dsp, const Module *module, cJSON *json);
void report_section(const Manager *manager, const Section *section, cJSON *json);

#endif
