/* A bridge's memfd: this header, then `lag` + BRIDGE_SPARE_PACKETS packets. It carries frames from
 * one part of a task to another that runs `lag` frames behind it, and is often on another DSP.
 *
 * Frame n goes into packet n % count. A packet is a stamp, and at BRIDGE_PACKET_HEAD the planar
 * data. */
#pragma once

#include <stdalign.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

enum {
    BRIDGE_DATA_OFFSET = 256,
    BRIDGE_PACKET_HEAD = 64,
    BRIDGE_SPARE_PACKETS = 4,
};

/* With the stepped clock there are no deadlines, so each end waits for the other. */
typedef struct BridgeEnd {
    alignas(64) _Atomic uint64_t frames; /* that this end has had its turn in, run or not */
    _Atomic uint32_t doorbell, sleeper;
} BridgeEnd;

typedef struct BridgeHeader {
    BridgeEnd sender, receiver;
} BridgeHeader;

typedef struct BridgePacket {
    _Atomic uint64_t stamp; /* the frame's number plus one, once the sender has completed it */
} BridgePacket;

static inline size_t bridge_bytes(size_t payload_bytes, uint32_t lag)
{
    return BRIDGE_DATA_OFFSET + (lag + BRIDGE_SPARE_PACKETS) * (BRIDGE_PACKET_HEAD + payload_bytes);
}
