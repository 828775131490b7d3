/* A module built without today's headers, which uses every hook and call of version 1. It checks
 * what it is given against what conversation.txt asks for, and reports the first thing that is
 * wrong. It answers mail with that, or with "ok". */
#include "module_abi.h"

#include <stdlib.h>
#include <string.h>

#define EXPECT(CONDITION) (wrong = wrong || (CONDITION) ? wrong : #CONDITION)
#define AT(TYPE, MEMBER) .name = #MEMBER, .summary = #MEMBER, .offset = offsetof(TYPE, MEMBER)

typedef struct Item {
    double level;
} Item;

typedef struct Settings {
    double number, fifo_rate;
    int32_t integer, choice;
    bool boolean;
    const char *text, *file;
    DSPList numbers, list;
} Settings;

static const char *const choices[] = {"first", "second", NULL};
static const DSPParameterDescriptor fields[] = {{AT(Item, level), .maximum = 9}, {0}};

static const DSPParameterDescriptor parameters[] = {
    {AT(Settings, number), .type = NUMBER, .unit = "Hz", .minimum = 1, .maximum = 9, .initial = 2,
     .flags = LOGARITHMIC},
    {AT(Settings, fifo_rate), .type = NUMBER, .maximum = 96000, .flags = FIXED | FIFO_RATE},
    {AT(Settings, integer), .type = INTEGER, .minimum = -9, .maximum = 9, .initial = -3},
    {AT(Settings, choice), .type = CHOICE, .choices = choices, .initial = 1},
    {AT(Settings, boolean), .type = BOOLEAN, .initial = 1},
    {AT(Settings, text), .type = TEXT, .max_items = 8},
    {AT(Settings, file), .type = FILE_NAME, .max_items = 4095},
    {AT(Settings, numbers), .type = NUMBERS, .maximum = 9, .max_items = 4},
    {AT(Settings, list), .type = LIST, .fields = fields, .item_size = sizeof(Item), .max_items = 3},
    {0},
};

enum {
    IN,
    OUT,
    TABLE,
    SHAPED,
    FEED,
    DRAIN
};

static const double table[] = {0.25, 0.5};
static const int16_t shaped[] = {7, 8, 9};

static const DSPSectionDescriptor sections[] = {
    {"in", INPUT_SECTION, FLOAT32, .length = 1, .flags = LOAD | STATIC | BANK_B | SCALABLE},
    {"out", OUTPUT_SECTION, FLOAT32, .length = 1,
     .flags = SAVE | STATIC | BANK_B | SCALABLE | IN_PLACE},
    {"table", DATA_SECTION, FLOAT64, 1, 2, LOAD | BANK_A, .initial = table},
    {"shaped", DATA_SECTION, INT16, 1, .length = 1},
    {"feed", INPUT_FIFO_SECTION, INT32, 1, .length = 2},
    {"drain", OUTPUT_FIFO_SECTION, INT32, 1, .length = 2},
    {"shared", DATA_SECTION, BYTES, 1, 8, .flags = RESIZABLE},
    {"work", DATA_SECTION, PRIVATE, 1, 8, .flags = CLEAR | BANK_A},
    {0},
};

static const DSPScalingVector vectors[] = {{200, 240, 0, 5000}, {200, 240, 1, 7000}, {0, 0, 0, 0}};

static const char *_Atomic wrong;
static _Atomic int designs, discards, teardowns;
static int context;

static void say(DSPSetup *setup, const char *parameter, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (parameter)
        setup->calls->refuse(setup, parameter, format, arguments);
    else
        setup->calls->warn(setup, format, arguments);
    va_end(arguments);
}

static bool set_up(DSPSetup *setup)
{
    EXPECT(setup->size >= sizeof *setup && setup->calls->size >= sizeof *setup->calls);
    EXPECT(setup->rate == 48000 && setup->frame_rate == 200 && setup->scale == 240);
    EXPECT(setup->channels == 2 && setup->first_channel == 0 && !setup->gpb_given);
    EXPECT(setup->context == &context);
    EXPECT(setup->sections[OUT].channels == 2 && setup->sections[OUT].length == 240);
    setup->sections[SHAPED] = (DSPSectionShape){1, 3, shaped};
    setup->instance = setup->calls->allocate(setup, sizeof(uint64_t));
    return setup->instance;
}

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    if (settings->number == 9) {
        say(setup, "number", "%d is too many", 9);
        return false;
    }
    EXPECT(settings->integer == -3 && settings->choice == 1 && settings->boolean);
    EXPECT(strcmp(settings->text, "abc") == 0 && *settings->file == '\0');
    EXPECT(settings->numbers.count == 2 && ((const double *)settings->numbers.items)[1] == 5);
    EXPECT(settings->list.count == 2 && ((const Item *)settings->list.items)[1].level == 7);
    EXPECT(setup->gpb_ns == vectors[setup->mode].gpb_ns && setup->latency == 3);
    if (settings->number == 8)
        say(setup, NULL, "%d is many", 8);
    setup->design = setup->calls->allocate(setup, sizeof(double));
    if (setup->design)
        *(double *)setup->design = settings->number;
    setup->latency = 4;
    setup->tail = 6;
    designs++;
    return setup->design;
}

static void check_sections(DSPFrame *frame)
{
    const DSPSectionTableEntry *out = &frame->sections[OUT];
    EXPECT(out->length == 240 && out->channels == 2 && out->stride == 960);
    memset(out->address, 0, out->channels * out->stride);
    EXPECT(((const int16_t *)frame->sections[SHAPED].address)[2] == 9);
    frame->calls->push(frame, TABLE);
    EXPECT(((const double *)frame->sections[TABLE].address)[1] == 0.5);
    frame->calls->pop(frame, TABLE);
}

/* Its drain is connected to its feed. */
static void check_fifos(DSPFrame *frame)
{
    const int32_t sent[] = {11, 12};
    int32_t got[2] = {0};
    EXPECT(frame->calls->fifo_write(frame, DRAIN, sent, sizeof sent) == sizeof sent);
    EXPECT(frame->calls->fifo_count(frame, FEED) == sizeof sent);
    EXPECT(frame->calls->fifo_read(frame, FEED, got, sizeof got) == sizeof got && got[1] == 12);
    EXPECT(!frame->calls->fifo_linger(frame, FEED));
}

static void run(DSPFrame *frame)
{
    const DSPFrameCalls *calls = frame->calls;
    uint64_t *runs = frame->instance;
    EXPECT(frame->size >= sizeof *frame && calls->size >= sizeof *calls);
    EXPECT(frame->restart == ((*runs)++ == 0));
    EXPECT(frame->rate == 48000 && frame->mode == 1 && *(const double *)frame->design == 8);
    EXPECT(calls->expected_ns(frame) >= 7000 && calls->elapsed_ns(frame) < UINT64_C(1) << 40);
    check_sections(frame);
    check_fifos(frame);
    calls->keep_design(frame, frame->design);
    calls->set_use_actual(frame);

    size_t bytes = 0;
    const char *mail = calls->receive(frame, &bytes);
    if (!mail)
        return;
    EXPECT(bytes == 2 && memcmp(mail, "hi", 2) == 0 && frame->number > 0);
    EXPECT(discards > 0 && discards < designs && teardowns > 0);
    const char *verdict = wrong ? wrong : "ok";
    calls->send(frame, verdict, strlen(verdict));
    calls->set_skip_count(frame, 1);
    calls->set_task_inactive(frame);
}

static void discard(void *data)
{
    EXPECT(*(const double *)data >= 1);
    discards++;
}

static void tear_down(void *instance)
{
    EXPECT(instance != NULL);
    teardowns++;
}

static const DSPModuleDescriptor member = {.abi = 1,
                                           .size = sizeof member,
                                           .name = "member",
                                           .summary = "Checks",
                                           .details = "All of it",
                                           .flags = DEMAND_CACHE | TABLE_OFF_CHIP | USE_ACTUAL_GPB |
                                                    SET_UP_AT_START,
                                           .min_channels = 2,
                                           .max_channels = 4,
                                           .mailbox = 2,
                                           .sections = sections,
                                           .parameters = parameters,
                                           .settings_size = sizeof(Settings),
                                           .vectors = vectors,
                                           .frame_ns = 100,
                                           .sample_ns = 1,
                                           .modes = 2,
                                           .latency = 3,
                                           .setup = set_up,
                                           .design = design,
                                           .run = run,
                                           .discard = discard,
                                           .teardown = tear_down,
                                           .context = &context};

static bool resolve(DSPResolution *resolution)
{
    EXPECT(resolution->size >= sizeof *resolution);
    resolution->descriptor = &member;
    memcpy(resolution->refusal, "no such member", sizeof "no such member");
    return strcmp(resolution->argument, "member") == 0;
}

static void release(const DSPModuleDescriptor *released)
{
    if (released != &member)
        abort();
}

__attribute__((visibility("default")))
const DSPModuleDescriptor rtm_module = {.abi = 1,
                                        .size = sizeof rtm_module,
                                        .name = "witness",
                                        .summary = "A family of one",
                                        .resolve = resolve,
                                        .release = release};
