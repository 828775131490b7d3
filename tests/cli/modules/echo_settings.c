/* Repeats its rate and file parameters in a warning, and puts out silence. */
#include <rtm/module.h>

typedef struct Item {
    const char *file;
} Item;

typedef struct Settings {
    const char *file, *text;
    DSPList items;
} Settings;

static const DSPSectionDescriptor sections[] = {DSP_INPUT("in"), DSP_PRB_OUTPUT("out"), DSP_END};

static const DSPParameterDescriptor fields[] = {DSP_FILE(Item, file, "A file"), DSP_END};

static const DSPParameterDescriptor parameters[] = {
    DSP_FILE(Settings, file, "A file"),
    DSP_TEXT(Settings, text, 100, "Not a file"),
    DSP_LIST(Settings, items, Item, fields, 1, "Files"),
    DSP_END,
};

static bool design(DSPSetup *setup)
{
    const Settings *settings = setup->settings;
    const Item *item = settings->items.items;
    DSPWarn(setup, "rate=%g file=%s text=%s item=%s;", setup->rate, settings->file, settings->text,
            settings->items.count ? item->file : "");
    return true;
}

static void run(DSPFrame *frame)
{
    (void)frame;
}

DSP_MODULE(.name = "echo_settings", .summary = "Repeats its settings", .sections = sections,
           .parameters = parameters, .settings_size = sizeof(Settings), .frame_ns = 1000,
           .design = design, .run = run);
