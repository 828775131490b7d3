#include "params.h"

#include <spa/debug/types.h>
#include <spa/param/audio/format-utils.h>
#include <spa/param/audio/type-info.h>
#include <spa/param/latency-utils.h>
#include <spa/param/props.h>

const char *params_name(bool records)
{
    return records ? "rtm-input" : "rtm";
}

/* Each port needs a name of its own. With no positions at all, the first two channels are called
 * left and right, so that stereo goes to them by number. */
static uint32_t position_of(const Layout *layout, uint32_t channel)
{
    static const uint32_t positions[POSITION_COUNT] = {
        SPA_AUDIO_CHANNEL_UNKNOWN, SPA_AUDIO_CHANNEL_FL,  SPA_AUDIO_CHANNEL_FR,
        SPA_AUDIO_CHANNEL_FC,      SPA_AUDIO_CHANNEL_LFE, SPA_AUDIO_CHANNEL_RL,
        SPA_AUDIO_CHANNEL_RR,      SPA_AUDIO_CHANNEL_FLC, SPA_AUDIO_CHANNEL_FRC,
        SPA_AUDIO_CHANNEL_RC,      SPA_AUDIO_CHANNEL_SL,  SPA_AUDIO_CHANNEL_SR,
        SPA_AUDIO_CHANNEL_TC,      SPA_AUDIO_CHANNEL_TFL, SPA_AUDIO_CHANNEL_TFC,
        SPA_AUDIO_CHANNEL_TFR,     SPA_AUDIO_CHANNEL_TRL, SPA_AUDIO_CHANNEL_TRC,
        SPA_AUDIO_CHANNEL_TRR};
    Position position = layout->positions[channel];
    if (layout->channels == 1)
        return SPA_AUDIO_CHANNEL_MONO;
    if (!layout_mask(layout) && channel < 2)
        return positions[POSITION_FL + channel];
    if (position == POSITION_NONE || layout_find(layout, position) != (int)channel)
        return SPA_AUDIO_CHANNEL_AUX0 + channel;
    return positions[position];
}

static void positions_print(const Layout *layout, char *text, size_t size)
{
    for (size_t c = 0, used = 0; c < layout->channels; c++)
        used += (size_t)snprintf(text + used, size - used, "%s%s", c ? "," : "",
                                 spa_debug_type_find_short_name(spa_type_audio_channel,
                                                                position_of(layout, (uint32_t)c)));
}

/* Sound cards drive with priorities of up to about 2000, and are chosen as the default with 600 or
 * more. So rtmd's clock leads a graph that it shares, and the default stays the user's choice. */
struct pw_properties *params_properties(bool records, const Layout *layout)
{
    char count[16];
    char positions[kdspMaxChannels * sizeof "AUX63"];
    snprintf(count, sizeof count, "%u", layout->channels);
    positions_print(layout, positions, sizeof positions);
    const struct spa_dict_item items[] = {
        {PW_KEY_NODE_NAME, params_name(records)},
        {PW_KEY_NODE_DESCRIPTION, records ? "rtm input" : "rtm"},
        {PW_KEY_MEDIA_TYPE, "Audio"},
        {PW_KEY_MEDIA_CLASS, records ? "Audio/Source" : "Audio/Sink"},
        {PW_KEY_DEVICE_ICON_NAME, records ? "audio-input-microphone" : "audio-card"},
        {PW_KEY_AUDIO_CHANNELS, count},
        /* Without this, the node ignores its volume until it has played. */
        {SPA_KEY_AUDIO_POSITION, positions},
        {PW_KEY_PRIORITY_DRIVER, records ? "2400" : "2500"},
        {PW_KEY_PRIORITY_SESSION, "500"},
        /* An idle node holds nothing that suspending would free. */
        {"session.suspend-timeout-seconds", "0"},
    };
    return pw_properties_new_dict(
        &(struct spa_dict){.items = items, .n_items = SPA_N_ELEMENTS(items)});
}

int params_connect(struct pw_stream *stream, bool records, const Layout *layout)
{
    uint64_t room[128];
    struct spa_pod_builder builder = {.data = room, .size = sizeof room};
    struct spa_audio_info_raw format = {.format = SPA_AUDIO_FORMAT_F32,
                                        .channels = layout->channels};
    for (uint32_t i = 0; i < layout->channels; i++)
        format.position[i] = position_of(layout, i);
    const struct spa_pod *offer =
        spa_format_audio_raw_build(&builder, SPA_PARAM_EnumFormat, &format);
    return pw_stream_connect(
        stream, records ? PW_DIRECTION_OUTPUT : PW_DIRECTION_INPUT, PW_ID_ANY,
        PW_STREAM_FLAG_DRIVER | PW_STREAM_FLAG_MAP_BUFFERS | PW_STREAM_FLAG_RT_PROCESS, &offer, 1);
}

uint32_t params_rate(const struct spa_pod *format)
{
    struct spa_audio_info_raw info = {0};
    return format && spa_format_audio_raw_parse(format, &info) >= 0 ? info.rate : 0;
}

/* The volume is the converter's, and is read whenever the stream's own properties change. Those are
 * an empty list, since PipeWire passes over an object with no member. */
void params_state_volume(struct pw_stream *stream)
{
    uint64_t room[8];
    struct spa_pod_builder builder = {.data = room, .size = sizeof room};
    struct spa_pod_frame object;
    struct spa_pod_frame list;
    spa_pod_builder_push_object(&builder, &object, SPA_TYPE_OBJECT_Props, SPA_PARAM_Props);
    spa_pod_builder_prop(&builder, SPA_PROP_params, 0);
    spa_pod_builder_push_struct(&builder, &list);
    spa_pod_builder_pop(&builder, &list);
    const struct spa_pod *properties = spa_pod_builder_pop(&builder, &object);
    pw_stream_update_params(stream, &properties, 1);
}

void params_state_latency(struct pw_stream *stream, bool records, double seconds)
{
    uint64_t room[64];
    struct spa_pod_builder builder = {.data = room, .size = sizeof room};
    struct spa_latency_info info = {.direction =
                                        records ? SPA_DIRECTION_OUTPUT : SPA_DIRECTION_INPUT};
    info.min_ns = info.max_ns = (__typeof__(info.max_ns))(seconds * 1e9);
    const struct spa_pod *latency = spa_latency_build(&builder, SPA_PARAM_Latency, &info);
    pw_stream_update_params(stream, &latency, 1);
}
