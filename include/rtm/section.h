/* Sections, the connections between them, and intertask buffers. */
#ifndef RTM_SECTION_H
#define RTM_SECTION_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

typedef enum DSPConnection {
    /* The sections share memory where they can. Into an ITB, the signal is added to what is there.
     */
    kdspDirectConnection,
    /* The data is moved. Into an ITB, the signal replaces what is there. */
    kdspIndirectConnection,
    /* Into an input only. As a direct one, but delayed as much as it takes to arrive with the
     * module's other aligned connections, by the latencies declared along them. A loop is not
     * aligned. */
    kdspAlignedConnection,
} DSPConnection;

/* [blocks] */
DSP_EXPORT DSPError DSPGetSection(DSPModule *module, const char *name, DSPSection **section);

/* [blocks] Maps the section's container in local memory, laid out as DSPChannelStride says, for as
 * long as the handle lasts. The DSP uses it while it runs, with no lock. The first call must come
 * before the task is first inserted. `bytes` may be NULL. */
DSP_EXPORT DSPError DSPGetSectionData(DSPSection *section, void **data, size_t *bytes);

/* [blocks] Sets the length of a kdspResizable section, in elements a channel, before it is
 * connected or mapped and before its task is first inserted. */
DSP_EXPORT DSPError DSPSetSectionSize(DSPSection *section, size_t length);

/* [blocks, not inserted] Connects an output or an ITB to an input or an ITB. Type, length and
 * channels must match. Several connections to one input are summed, and one that leads back to the
 * same or an earlier module delays by one frame. Where either end is a FIFO section, a FIFO is put
 * between them. Two data sections come to share the container of `from`. */
DSP_EXPORT DSPError DSPConnectSections(DSPSection *from, DSPSection *to, DSPConnection connection);

/* [blocks, not inserted] The same for `count` channels of each AIAO or ITB. */
DSP_EXPORT DSPError DSPConnectChannels(DSPSection *from, uint32_t from_channel, DSPSection *to,
                                       uint32_t to_channel, uint32_t count,
                                       DSPConnection connection);

/* [blocks, not inserted] Makes `task` open an intertask buffer, silent at the start of each frame,
 * that this client's tasks can use from here to the one that closes it. It has the type and length
 * of the section `like`, and its channels unless `channels` is given. With `like` NULL it holds a
 * frame of float32. It lasts as long as `task`. Only the real-time list has ITBs. */
DSP_EXPORT DSPError DSPOpenITB(DSPTask *task, DSPSection *like, uint32_t channels,
                               DSPSection **itb);

/* [blocks, not inserted] Makes `task` the last that can use the ITB. */
DSP_EXPORT DSPError DSPCloseITB(DSPTask *task, DSPSection *itb);

DSP_END_DECLS

#endif
