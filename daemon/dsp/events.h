/* From a DSP's rings of events to the manager. */
#ifndef RTM_DAEMON_EVENTS_H
#define RTM_DAEMON_EVENTS_H

#include "state.h"

void dsp_collect_events(Dsp *dsp);

#endif
