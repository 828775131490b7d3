#include "options.h"

#include "config_file.h"

#include <wire/protocol.h>

#include <getopt.h>

enum {
    CACHE_UNIT = 256,
    USUAL_CHANNELS = 2,
    FIRST_KEY = 256, /* getopt's answer for the table's first option; it is no character */
};

void options_print_help(void)
{
    puts("usage: rtmd [OPTION]...\nRuns the DSP, and serves the applications that use it.\n");
    for (const Option *option = option_table; option->name; option++) {
        char usage[32];
        snprintf(usage, sizeof usage, "%s %s", option->name,
                 option->argument ? option->argument : "");
        if (option->help)
            printf("  --%-16s %s\n", usage, option->help);
    }
}

/* A script may rely on the last one winning, as in `rtmd $DEFAULTS --rate 44100`. */
static void note_value(const Option *option, const char **earlier, const char *value)
{
    if (*earlier && strcmp(*earlier, value) != 0)
        fprintf(stderr, "rtmd: --%s is given twice; using %s, not %s\n", option->name, value,
                *earlier);
    *earlier = value;
}

static bool take(Options *options, int key, const char *word, Problem *problem)
{
    options->help |= key == 'h';
    if (key < FIRST_KEY)
        return key == 'h' || problem_set(problem, kdspBadArgument,
                                         key == ':' ? "%.40s needs a value"
                                                    : "unknown option %.40s; see rtmd --help",
                                         word);
    const Option *option = &option_table[key - FIRST_KEY];
    Problem cause;
    return option_set(option, options, option->argument ? optarg : "true", &cause) ||
           problem_set(problem, cause.code, "--%s %.900s", option->name, cause.text);
}

static bool read_command_line(Options *options, int argc, char **argv, bool warns, Problem *problem)
{
    const char *values[OPTIONS_MOST] = {0};
    struct option known[OPTIONS_MOST] = {0};
    for (int i = 0; option_table[i].name; i++)
        known[i] = (struct option){option_table[i].name, option_table[i].argument != NULL, NULL,
                                   FIRST_KEY + i};
    /* The rest are still read after an error, so that a private client can be told of it. */
    Problem later;
    bool valid = true;
    opterr = optind = 0;
    for (int key = 0; (key = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
        valid = take(options, key, argv[optind - 1], valid ? problem : &later) && valid;
        if (valid && warns && key >= FIRST_KEY && known[key - FIRST_KEY].has_arg)
            note_value(&option_table[key - FIRST_KEY], &values[key - FIRST_KEY], optarg);
    }
    if (valid && optind < argc)
        return problem_set(problem, kdspBadArgument,
                           "unexpected argument \"%.40s\"; see rtmd --help", argv[optind]);
    return valid;
}

static void channels_settle(Options *options)
{
    SoundConfig *sound = &options->sound;
    uint32_t channels = sound->channels ? sound->channels : USUAL_CHANNELS;
    LayoutText why;
    if (options->layout)
        layout_parse(&sound->layout, options->layout, channels, &why);
    if (!sound->channels)
        sound->channels = options->layout ? sound->layout.channels : channels;
}

/* `config` is the file that was read, or "". */
static bool check_together(const Options *options, const char *config, Problem *problem)
{
    const char *fault = NULL;
    if (options->unlimited && !options->sound.stepped)
        fault = "--no-admission needs --clock stepped";
    else if (options->layout && options->sound.layout.channels != options->sound.channels)
        fault = "--layout must have a position for each of --channels: write NA for a channel that "
                "has none, as in FL,FR,NA,NA";
    else if (!options->system && (options->group || options->files))
        fault = options->group ? "--group needs --system" : "--files needs --system";
    return !fault || problem_set(problem, kdspBadArgument, "%s%s%.800s", fault,
                                 *config ? "; see the command line and " : "", config);
}

static void add_system_defaults(Options *options)
{
    options->socket = options->socket ? options->socket : protocol_system_socket();
    options->state_dir = options->state_dir ? options->state_dir : SYSTEM_STATE_DIR;
    options->group = options->group ? options->group : SYSTEM_GROUP;
    options->files = options->files ? options->files : SYSTEM_CONFIG_DIR;
}

bool options_parse(Options *options, int argc, char **argv, Problem *problem)
{
    *options =
        (Options){.sound = {.output = "alsa:default", .input = "null", .rate = 48000, .frame = 240},
                  .dsps = 1,
                  .cache = 256 << 10,
                  .private_socket = -1};
    if (!read_command_line(options, argc, argv, true, problem))
        return false;
    if (options->help || options->version)
        return true;
    /* The command line says which file to read, and is then read again so that it wins. */
    char config[PATH_MAX];
    if (config_file_find(options, config) &&
        !(config_file_read(config, options, problem) &&
          read_command_line(options, argc, argv, false, problem)))
        return false;
    if (options->system)
        add_system_defaults(options);
    options->cache -= options->cache % CACHE_UNIT;
    channels_settle(options);
    return check_together(options, config, problem);
}

void options_free(Options *options)
{
    for (size_t i = 0; i < OPTIONS_MOST; i++)
        free(options->copies[i]);
}
