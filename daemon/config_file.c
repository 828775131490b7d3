#include "config_file.h"

#include "base/state_file.h"

#include <json/members.h>
#include <json/parser.h>

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    MAX_FILE_BYTES = 1 << 20
};

/* ---- Finding ---- */

/* As the XDG conventions ask, a folder that is not absolute is passed over. */
static bool find_in(const char *folder, size_t length, const char *below, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%.*s%s/rtmd.json", (int)length, folder, below);
    if (*folder != '/' || access(path, F_OK) != 0)
        *path = '\0';
    return *path;
}

static bool find_own(char path[PATH_MAX])
{
    const char *config = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    if (config && *config == '/')
        return find_in(config, strlen(config), "/rtm", path);
    return home && find_in(home, strlen(home), "/.config/rtm", path);
}

static bool find_shared(char path[PATH_MAX])
{
    const char *folders = getenv("XDG_CONFIG_DIRS");
    for (const char *rest = folders && *folders ? folders : "/etc/xdg"; *rest;) {
        size_t length = strcspn(rest, ":");
        if (find_in(rest, length, "/rtm", path))
            return true;
        rest += length + (rest[length] == ':');
    }
    return false;
}

bool config_file_find(const Options *options, char path[PATH_MAX])
{
    snprintf(path, PATH_MAX, "%s", options->config ? options->config : "");
    if (options->config || options->private_socket >= 0)
        return *path;
    if (options->system)
        return find_in(SYSTEM_CONFIG_DIR, strlen(SYSTEM_CONFIG_DIR), "", path);
    return find_own(path) || find_shared(path);
}

/* ---- One member ---- */

static DSPError member_set(const cJSON *member, const Option *option, Options *options,
                           const char *text)
{
    Problem problem;
    return option_set(option, options, text, &problem) ? kdspNoError
                                                       : node_fail(member, "it %s", problem.text);
}

/* The member's text is a path, after its first `lead` bytes. */
static DSPError path_read(const cJSON *member, const Option *option, Options *options, int lead)
{
    const char *text = member->valuestring;
    const char *path = text + lead;
    const char *file = node_of(member)->source->name;
    const char *slash = strrchr(file, '/');
    if (!*path)
        return node_fail(member, "the path is empty");
    if (*path == '~')
        return node_fail(member, "\"~\" is not expanded; write the path in full");
    char whole[PATH_MAX];
    int folder = slash && *path != '/' ? (int)(slash + 1 - file) : 0;
    if (snprintf(whole, sizeof whole, "%.*s%.*s%s", lead, text, folder, file, path) >= PATH_MAX)
        return node_fail(member, "a path may have at most %d bytes", PATH_MAX - 1);
    return member_set(member, option, options, whole);
}

static DSPError string_read(const cJSON *member, const Option *option, Options *options)
{
    const char *text = member->valuestring;
    const DeviceKind *device = option->kind == OPTION_DEVICE ? sound_kind_of(text) : NULL;
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ')
            return node_fail(member, "it may not hold a control character");
    if (option->kind == OPTION_PATH)
        return path_read(member, option, options, 0);
    if (device && device->takes_path)
        return path_read(member, option, options, (int)strlen(device->prefix));
    if (option->kind == OPTION_DEVICE && !device)
        return node_fail(member, "it must be " DEVICE_FORMS ", not \"%.40s\"", text);
    return member_set(member, option, options, text);
}

/* A layout as a list of positions, such as ["FL", "FR"]. */
static DSPError positions_read(const cJSON *member, const Option *option, Options *options)
{
    char text[2 * kdspLayoutSize] = "";
    for (const cJSON *item = member->child; item; item = item->next) {
        DSPError error = expect_type(item, cJSON_String);
        if (error)
            return error;
        size_t used = strlen(text);
        snprintf(text + used, sizeof text - used, "%s%s", used ? "," : "", item->valuestring);
    }
    return member_set(member, option, options, text);
}

static DSPError member_read(const cJSON *member, const Option *option, Options *options)
{
    if (option->command_line_only)
        return node_fail(member, "this is for the command line only, as --%s", option->name);
    if (option->kind == OPTION_FLAG)
        return cJSON_IsBool(member)
                   ? member_set(member, option, options, cJSON_IsTrue(member) ? "true" : "false")
                   : expect_type(member, cJSON_True);
    if (option->kind == OPTION_LAYOUT && cJSON_IsArray(member))
        return positions_read(member, option, options);
    bool takes_number = option->kind == OPTION_NUMBER || option->kind == OPTION_BYTES ||
                        option->kind == OPTION_TEXT;
    if (takes_number && cJSON_IsNumber(member)) {
        char number[32];
        json_spell_number(member->valuedouble, number);
        return member_set(member, option, options, number);
    }
    DSPError error =
        expect_type(member, option->kind == OPTION_NUMBER ? cJSON_Number : cJSON_String);
    return error ? error : string_read(member, option, options);
}

/* ---- The whole ---- */

static DSPError members_read(const cJSON *root, Options *options)
{
    Member members[OPTIONS_MOST] = {0};
    for (size_t i = 0; option_table[i].name; i++)
        members[i].key = option_table[i].name;
    /* The version comes first, since it explains any key that is not known. */
    DSPError error = expect_version(json_get(root, "version"));
    if (!error)
        error = expect_members(root, members);
    for (const Option *option = option_table; !error && option->name; option++) {
        const cJSON *member = json_get(root, option->name);
        if (member && strcmp(option->name, "version") != 0)
            error = member_read(member, option, options);
    }
    return error;
}

static bool text_read(const char *path, const char *text, size_t bytes, Options *options,
                      Problem *problem)
{
    Source source = {.problem = problem};
    cJSON *root = NULL;
    DSPError error = source_decode(&source, path, text, bytes);
    if (!error)
        error = parser_read(&source, "options, as in {\"version\": 1, \"rate\": 48000}", &root);
    if (!error)
        error = members_read(root, options);
    cJSON_Delete(root);
    source_free(&source);
    return !error;
}

static char *file_load(const char *path, size_t *bytes, Problem *problem)
{
    struct stat status;
    char *text = NULL;
    problem_set(problem, kdspBadArgument, "it is a folder, a pipe or a device, not a file");
    if (stat(path, &status) != 0)
        problem_set(problem, kdspBadArgument, "%s", strerror(errno));
    else if (S_ISREG(status.st_mode))
        text = state_file_read(path, MAX_FILE_BYTES, bytes, problem);
    if (!text)
        problem_locate(problem, "cannot read the config file %.800s", path);
    return text;
}

bool config_file_read(const char *path, Options *options, Problem *problem)
{
    size_t bytes = 0;
    char *text = file_load(path, &bytes, problem);
    bool read = text && text_read(path, text, bytes, options, problem);
    free(text);
    if (read)
        return true;
    /* The words may quote the file, and go to a terminal. */
    for (unsigned char *at = (unsigned char *)problem->text; *at; at++) {
        if (at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0)
            at[0] = at[1] = '?';
        else if (*at < ' ' || *at == 0x7F)
            *at = '?';
    }
    problem->code = kdspBadArgument;
    return false;
}
