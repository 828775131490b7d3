#include "puppet.h"

#include <rtm/module.h>

#include <stdlib.h>

#ifndef TABLE_FLAG
#define TABLE_FLAG 0
#endif

#define WORDS(NAME, LENGTH, FLAGS)                                                             \
    {                                                                                          \
        .name = (NAME), .type = kdspInt32, .channels = 1, .length = (LENGTH), .flags = (FLAGS) \
    }

static const DSPSectionDescriptor sections[] = {
    [PUPPET_A1] = WORDS("a1", 16, kdspLoad | kdspSave | kdspBankA),
    [PUPPET_A2] = WORDS("a2", 16, kdspLoad | kdspBankA),
    [PUPPET_B] = WORDS("b", 16, kdspClear | kdspSave | kdspBankB),
    [PUPPET_HUGE] = WORDS("huge", 1 << 18, kdspBankB),
    [PUPPET_OFF_CHIP] = WORDS("off-chip", 16, 0),
    [PUPPET_SHARED] = DSP_SHARED("shared", int32_t),
    [PUPPET_LIST] = WORDS("list", 4, kdspResizable),
    DSP_END,
};

static void answer(DSPFrame *frame, int32_t value)
{
    SendHostMessage(frame, &value, sizeof value);
}

static void flood(DSPFrame *frame, int32_t count)
{
    uint8_t data[kdspMaxMessageSize];
    for (int32_t sent = 0; sent < count; sent++) {
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = (uint8_t)(i + (size_t)sent);
        SendHostMessage(frame, data, sizeof data);
    }
}

static void obey(DSPFrame *frame, Order order)
{
    static void *volatile allocated;
    unsigned section = (unsigned)order.argument;
    switch ((Verb)order.verb) {
    case PUPPET_ECHO:
        answer(frame, order.argument);
        break;
    case PUPPET_FLOOD:
        flood(frame, order.argument);
        break;
    case PUPPET_SKIP:
        SetSkipCount(frame, order.argument);
        break;
    case PUPPET_STOP:
        SetTaskInactive(frame);
        break;
    case PUPPET_PUSH:
        PushSection(frame, section);
        break;
    case PUPPET_POP:
        PopSection(frame, section);
        break;
    case PUPPET_COUNT:
        answer(frame, ++*(int32_t *)GetSectionAddress(frame, section));
        break;
    case PUPPET_SIZE:
        answer(frame, (int32_t)GetSectionSize(frame, section));
        break;
    case PUPPET_ALLOCATE:
        allocated = malloc(1);
        free(allocated);
        break;
    }
}

static void run(DSPFrame *frame)
{
    size_t bytes = 0;
    for (const Order *orders = NULL; (orders = ReceiveHostMessage(frame, &bytes));)
        for (size_t i = 0; i < bytes / sizeof *orders; i++)
            obey(frame, orders[i]);
}

DSP_MODULE(.name = "puppet", .flags = kdspDemandCache | TABLE_FLAG, .mailbox = PUPPET_MAILBOX,
           .sections = sections, .run = run);
