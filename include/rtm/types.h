/* What applications and modules both speak of: limits, section kinds, data types and flags. */
#ifndef RTM_TYPES_H
#define RTM_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define DSP_BEGIN_DECLS extern "C" {
#define DSP_END_DECLS }
#define DSP_C_LINKAGE extern "C"
#define DSP_OPEN_ENUM : unsigned /* may hold values that a later release adds */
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
    kdspNameSize = 128,       /* bytes in a name, with its terminator */
    kdspMaxMessageSize = 256, /* bytes in a message to or from a module */
    kdspLayoutSize = 256,     /* bytes in the text of a channel layout, with its terminator */
};

typedef enum DSPSectionKind DSP_OPEN_ENUM {
    kdspDataSection,       /* state, tables, work space, or data shared with the host */
    kdspInputSection,      /* an AIAO buffer that is full when the module runs */
    kdspOutputSection,     /* an AIAO buffer that the module fills, or sums into */
    kdspInputFIFOSection,  /* the module reads as much as it likes, with FIFORead */
    kdspOutputFIFOSection, /* the module writes as much as it likes, with FIFOWrite */
    kdspITBSection,        /* an intertask buffer; it belongs to no module */
} DSPSectionKind;

/* No type will be added, since the functions below are compiled into their callers. */
typedef enum DSPDataType {
    kdspFloat32,
    kdspFloat64,
    kdspInt32,
    kdspInt16,
    kdspBytes,
    kdspPrivate, /* bytes that only the module may see: never connected, never mapped */
} DSPDataType;

#ifdef __cplusplus
static_assert(sizeof(DSPDataType) == 4, "rtm's enums have 32 bits: build without -fshort-enums");
#else
_Static_assert(sizeof(DSPDataType) == 4, "rtm's enums have 32 bits: build without -fshort-enums");
#endif

/* docs/reference/model.md lists the legal combinations. */
typedef enum DSPSectionFlag {
    kdspLoad = 1 << 0,   /* copy it into the cache before use */
    kdspSave = 1 << 1,   /* copy it back after use */
    kdspClear = 1 << 2,  /* zero it before use; an output with this flag is summed into (a PRB) */
    kdspStatic = 1 << 3, /* DemandCache: placed at insertion, not on a stack */
    kdspBankA = 1 << 4,  /* with neither bank the section stays in local memory */
    kdspBankB = 1 << 5,
    kdspAnyBank = kdspBankA | kdspBankB,
    kdspScalable = 1 << 6,  /* its length is multiplied by the module's scale */
    kdspInPlace = 1 << 7,   /* this output may have the address of the module's first input */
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

/* Sections are planar. Each channel starts on a 64-byte boundary, this many bytes after the last.
 */
static inline size_t DSPChannelStride(DSPDataType type, size_t length)
{
    return (length * DSPDataTypeSize(type) + 63) & ~(size_t)63;
}

#endif
