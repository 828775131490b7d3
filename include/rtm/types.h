/* Definitions that clients and modules share: limits, kinds of section, data types and flags.
 * "The host" is the side that is not the DSP: rtmd and its clients. */
#ifndef RTM_TYPES_H
#define RTM_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define DSP_BEGIN_DECLS extern "C" {
#define DSP_END_DECLS }
#define DSP_C_LINKAGE extern "C"
#define DSP_OPEN_ENUM : unsigned /* the enum may hold values that a later release adds */
#else
#define DSP_BEGIN_DECLS
#define DSP_END_DECLS
#define DSP_C_LINKAGE
#define DSP_OPEN_ENUM
#endif

#define DSP_EXPORT __attribute__((visibility("default")))

enum {
    kdspMinRate = 8000,
    kdspMaxRate = 384000,
    kdspMinFrame = 16,
    kdspMaxFrame = 8192,
    kdspMaxChannels = 64,
    kdspNameSize = 128,       /* bytes in a name, including the terminating zero */
    kdspMaxMessageSize = 256, /* bytes in a message to or from a module */
    kdspLayoutSize = 256,     /* bytes in the text of a channel layout, including the zero */
};

/* A section is a block of a module's memory. An input or an output holds exactly one frame. */
typedef enum DSPSectionKind DSP_OPEN_ENUM {
    kdspDataSection,       /* state, tables, work space, or data shared with the host */
    kdspInputSection,      /* it is full when the module runs */
    kdspOutputSection,     /* the module fills it, or adds to it */
    kdspInputFIFOSection,  /* the module reads as much as it likes, with FIFORead */
    kdspOutputFIFOSection, /* the module writes as much as it likes, with FIFOWrite */
    kdspITBSection,        /* an intertask buffer (ITB), which tasks share and no module owns */
} DSPSectionKind;

/* No type will ever be added, since the functions below are compiled into their callers. */
typedef enum DSPDataType {
    kdspFloat32,
    kdspFloat64,
    kdspInt32,
    kdspInt16,
    kdspBytes,
    kdspPrivate, /* bytes that only the module may see; they cannot be connected or mapped */
} DSPDataType;

#ifdef __cplusplus
static_assert(sizeof(DSPDataType) == 4, "rtm's enums have 32 bits: build without -fshort-enums");
#else
_Static_assert(sizeof(DSPDataType) == 4, "rtm's enums have 32 bits: build without -fshort-enums");
#endif

/* How a section uses the DSP's cache. docs/reference/model.md lists the allowed combinations. */
typedef enum DSPSectionFlag {
    kdspLoad = 1 << 0,   /* copy the section into the cache before the module uses it */
    kdspSave = 1 << 1,   /* copy it back to local memory afterwards */
    kdspClear = 1 << 2,  /* zero it first; the module adds to an output that has this flag */
    kdspStatic = 1 << 3, /* with DemandCache, it has a fixed place and is not on a stack */
    kdspBankA = 1 << 4,  /* the bank that it prefers; with neither, it stays in local memory */
    kdspBankB = 1 << 5,
    kdspAnyBank = kdspBankA | kdspBankB,
    kdspScalable = 1 << 6,  /* its length is multiplied by the module's scale */
    kdspInPlace = 1 << 7,   /* this output may share the memory of the module's first input */
    kdspResizable = 1 << 8, /* the host may choose its length, with DSPSetSectionSize */
} DSPSectionFlag;

static inline size_t DSPDataTypeSize(DSPDataType type)
{
    switch (type) {
    case kdspFloat64:
        return 8;
    case kdspFloat32:
    case kdspInt32:
        return 4;
    case kdspInt16:
        return 2;
    default:
        return 1;
    }
}

/* A section holds its channels one after another, each starting on a 64-byte boundary. Returns the
 * number of bytes from the start of one channel to the start of the next. */
static inline size_t DSPChannelStride(DSPDataType type, size_t length)
{
    return (length * DSPDataTypeSize(type) + 63) & ~(size_t)63;
}

#endif
