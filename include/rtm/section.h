/* Sections, the connections between them, and intertask buffers. A section is a block of a module's
 * memory, such as an input or an output. An intertask buffer (ITB) holds one frame of a signal that
 * several tasks share. */
#ifndef RTM_SECTION_H
#define RTM_SECTION_H

#include <rtm/device.h>

DSP_BEGIN_DECLS

typedef enum DSPConnection {
    /* The sections share memory where they can. A signal that goes into an ITB is added to it. */
    kdspDirectConnection,
    /* The data is copied. A signal that goes into an ITB replaces what the ITB held. */
    kdspIndirectConnection,
    /* Like a direct connection, but delayed so that it arrives together with the module's other
     * aligned connections. The delay comes from the latencies that the modules on each path
     * declare. It can lead only to an input, and a connection that closes a loop is not aligned. */
    kdspAlignedConnection,
} DSPConnection;

/* [blocks] Finds the module's section that has this name. */
DSP_EXPORT DSPError DSPGetSection(DSPModule *module, const char *name, DSPSection **section);

/* [blocks] Maps the section's local memory into this process, for as long as the handle is valid.
 * The channels are laid out as DSPChannelStride says. The DSP uses the same memory while it runs,
 * and takes no lock. The first call for a section must come before its task is first inserted.
 * `bytes` may be NULL. */
DSP_EXPORT DSPError DSPGetSectionData(DSPSection *section, void **data, size_t *bytes);

/* [blocks] Sets the length of a kdspResizable section, in elements per channel. Call it before the
 * section is connected or mapped, and before its task is first inserted. */
DSP_EXPORT DSPError DSPSetSectionSize(DSPSection *section, size_t length);

/* [blocks, not inserted] Connects an output or an ITB to an input or an ITB. The two must match in
 * type, length and channels. Several connections to one input are summed. A connection that leads
 * back to the same or an earlier module delays the signal by one frame. If either end is a FIFO
 * section, rtmd puts a FIFO between them. If both are data sections, `to` comes to share the memory
 * of `from`. */
DSP_EXPORT DSPError DSPConnectSections(DSPSection *from, DSPSection *to, DSPConnection connection);

/* [blocks, not inserted] Like DSPConnectSections, but connects only `count` channels, starting at
 * `from_channel` and `to_channel`. Each end must be an input, an output or an ITB. */
DSP_EXPORT DSPError DSPConnectChannels(DSPSection *from, uint32_t from_channel, DSPSection *to,
                                       uint32_t to_channel, uint32_t count,
                                       DSPConnection connection);

/* [blocks, not inserted] Makes `task` open a new ITB, which is silent at the start of each frame.
 * This client's tasks can use the ITB, from `task` up to the task that closes it. The ITB has the
 * type and length of the section `like`, and also its channels if `channels` is 0. If `like` is
 * NULL, it holds one frame of float32. It lasts as long as `task`. Only real-time tasks can use
 * ITBs. */
DSP_EXPORT DSPError DSPOpenITB(DSPTask *task, DSPSection *like, uint32_t channels,
                               DSPSection **itb);

/* [blocks, not inserted] Makes `task` the last task in the list that can use the ITB. */
DSP_EXPORT DSPError DSPCloseITB(DSPTask *task, DSPSection *itb);

DSP_END_DECLS

#endif
