/* What a node tells PipeWire about itself. */
#pragma once

#include <pipewire/pipewire.h>
#include <signal/layout.h>

const char *params_name(bool records);
struct pw_properties *params_properties(bool records, const Layout *layout);

/* Offers float32 at whatever rate the graph has. Returns 0, or a negative errno. */
int params_connect(struct pw_stream *stream, bool records, const Layout *layout);

/* The rate in a format, or 0. */
uint32_t params_rate(const struct spa_pod *format);

/* Has PipeWire read the stream's volume and mute again. Call it outside the stream's events. */
void params_state_volume(struct pw_stream *stream);

void params_state_latency(struct pw_stream *stream, bool records, double seconds);
