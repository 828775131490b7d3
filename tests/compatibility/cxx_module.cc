/* Every macro of the module API must compile as C++20. */
#include <rtm/module.h>

namespace {

struct Item {
    double level;
};

struct Settings {
    double number;
    int32_t integer, choice;
    bool boolean;
    const char *text, *file;
    DSPList numbers, list;
};

const char *const choices[] = {"one", "two", nullptr};
const DSPParameterDescriptor fields[] = {DSP_NUMBER(Item, level, "dB", 0, 1, 0, "Level"), DSP_END};

const DSPParameterDescriptor parameters[] = {
    DSP_NUMBER(Settings, number, "Hz", 1, 2, 1, "A number", .flags = kdspFixedParameter),
    DSP_INTEGER(Settings, integer, nullptr, 0, 9, 0, "An integer"),
    DSP_CHOICE(Settings, choice, choices, 0, "A choice"),
    DSP_BOOLEAN(Settings, boolean, true, "A boolean"),
    DSP_TEXT(Settings, text, 8, "A text"),
    DSP_FILE(Settings, file, "A file"),
    DSP_NUMBERS(Settings, numbers, nullptr, 0, 1, 4, "Numbers"),
    DSP_LIST(Settings, list, Item, fields, 4, "A list"),
    DSP_END,
};

const DSPSectionDescriptor sections[] = {
    DSP_INPUT("in"),       DSP_OUTPUT("out"),        DSP_IN_PLACE_OUTPUT("same"),
    DSP_PRB_OUTPUT("sum"), DSP_STATE("state", Item), DSP_SHARED("shared", Item),
    DSP_END,
};

} // namespace

DSP_MODULE(.name = "cxx", .sections = sections, .parameters = parameters,
           .settings_size = sizeof(Settings), .run = [](DSPFrame *) {});
