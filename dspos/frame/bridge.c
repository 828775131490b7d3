#include "bridge.h"

#include <wire/bridge_layout.h>

#include <string.h>

static BridgePacket *packet_for(const Engine *engine, const Bridge *bridge, uint64_t frame)
{
    size_t index = frame % (bridge->lag + (size_t)BRIDGE_SPARE_PACKETS);
    return (BridgePacket *)(engine->tables->blocks[bridge->block] + BRIDGE_DATA_OFFSET +
                            index * (BRIDGE_PACKET_HEAD + (size_t)bridge->payload_bytes));
}

/* NULL unless the sender completed the frame that is due. */
static BridgePacket *due_packet(const Engine *engine, const Bridge *bridge)
{
    if (engine->frame.number < bridge->lag)
        return NULL;
    uint64_t frame = engine->frame.number - bridge->lag;
    BridgePacket *packet = packet_for(engine, bridge, frame);
    return atomic_load_explicit(&packet->stamp, memory_order_acquire) == frame + 1 ? packet : NULL;
}

bool bridges_are_filled(const Engine *engine, const TaskProgram *task)
{
    for (uint32_t i = 0; i < task->bridge_count; i++) {
        const Bridge *bridge = &program_bridges(task)[i];
        if (!bridge->sends && !due_packet(engine, bridge))
            return false;
    }
    return true;
}

static void set_stamps(const Engine *engine, const TaskProgram *task, uint64_t stamp)
{
    for (uint32_t i = 0; i < task->bridge_count; i++) {
        const Bridge *bridge = &program_bridges(task)[i];
        if (bridge->sends)
            atomic_store(&packet_for(engine, bridge, engine->frame.number)->stamp, stamp);
    }
}

/* A receiver that is very late must not take the new data for the frame that the packet held. */
void bridges_open(const Engine *engine, const TaskProgram *task)
{
    set_stamps(engine, task, 0);
}

void bridges_stamp(const Engine *engine, const TaskProgram *task)
{
    set_stamps(engine, task, engine->frame.number + 1);
}

static const Bridge *bridge_of(const Engine *engine, const Op *op)
{
    return &program_bridges(engine->run.task)[op->end];
}

static char *packet_data(BridgePacket *packet, const Op *op)
{
    return (char *)packet + BRIDGE_PACKET_HEAD + op->extent;
}

void bridge_send(const Engine *engine, const Op *op)
{
    BridgePacket *packet = packet_for(engine, bridge_of(engine, op), engine->frame.number);
    memcpy(packet_data(packet, op), engine_address(engine, op->from),
           (size_t)op->channels * op->stride);
}

void bridge_receive(const Engine *engine, const Op *op)
{
    BridgePacket *packet = due_packet(engine, bridge_of(engine, op));
    if (packet)
        memcpy(engine_address(engine, op->to), packet_data(packet, op),
               (size_t)op->channels * op->stride);
}
