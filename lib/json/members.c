#include "members.h"

#include "advice.h"
#include "node.h"

#include <wire/protocol.h>

enum {
    MOST_KEYS = 64
};

typedef enum FaultKind {
    FAULT_NONE,
    FAULT_UNKNOWN,
    FAULT_REPEATED,
    FAULT_MISSING,
    FAULT_TYPE,
    FAULT_VALUE,
} FaultKind;

typedef struct Fault {
    FaultKind kind;
    const cJSON *item;    /* NULL if it is missing */
    const Member *member; /* with no key, if the item's is not known */
} Fault;

static const struct {
    int json_type;
    const char *noun;
} types[] = {
    [MEMBER_ANY] = {cJSON_Invalid, "given"},
    [MEMBER_BOOLEAN] = {cJSON_True, "true or false"},
    [MEMBER_LIST] = {cJSON_Array, "a list"},
    [MEMBER_OBJECT] = {cJSON_Object, "an object"},
    [MEMBER_TEXT] = {cJSON_String, "a string"},
    [MEMBER_FILLED] = {cJSON_String, "a string that is not empty"},
    [MEMBER_NAME] = {cJSON_String, "a string"},
    [MEMBER_CHOICE] = {cJSON_String, "a string"},
    [MEMBER_NUMBER] = {cJSON_Number, "a number"},
    [MEMBER_WHOLE] = {cJSON_Number, "a whole number"},
    [MEMBER_POSITIVE] = {cJSON_Number, "a number"},
};

/* ---- Finding the fault ---- */

static int type_of(const cJSON *value)
{
    return cJSON_IsBool(value) ? cJSON_True
                               : value->type & ~(cJSON_IsReference | cJSON_StringIsConst);
}

static bool is_name(const char *text)
{
    for (const char *at = text; *at; at++)
        if ((unsigned char)*at < ' ')
            return false;
    return *text && strlen(text) < kdspNameSize;
}

static bool allows(const Member *member, const cJSON *item)
{
    double number = item->valuedouble;
    switch (member->type) {
    case MEMBER_FILLED:
        return *item->valuestring;
    case MEMBER_NAME:
        return is_name(item->valuestring);
    case MEMBER_CHOICE:
        return protocol_lookup(member->choices, item->valuestring) >= 0;
    case MEMBER_NUMBER:
        return number >= member->least && number <= member->most;
    case MEMBER_WHOLE:
        return number >= member->least && number <= member->most && number == floor(number);
    case MEMBER_POSITIVE:
        return number > 0 && number <= member->most;
    default:
        return true;
    }
}

static Fault find_bad_key(const cJSON *object, const Member *members)
{
    const cJSON *item = NULL;
    cJSON_ArrayForEach (item, object) {
        const Member *member = members;
        while (member->key && strcmp(member->key, item->string) != 0)
            member++;
        if (!member->key || json_get(object, member->key) != item)
            return (Fault){member->key ? FAULT_REPEATED : FAULT_UNKNOWN, item, member};
    }
    return (Fault){.kind = FAULT_NONE};
}

static Fault find_bad_value(const cJSON *object, const Member *member)
{
    const cJSON *item = json_get(object, member->key);
    if (!item)
        return (Fault){member->required ? FAULT_MISSING : FAULT_NONE, NULL, member};
    if (member->type != MEMBER_ANY && type_of(item) != types[member->type].json_type)
        return (Fault){FAULT_TYPE, item, member};
    return (Fault){allows(member, item) ? FAULT_NONE : FAULT_VALUE, item, member};
}

/* The keys come first, since a misspelt one explains one that is missing. */
static Fault find_fault(const cJSON *object, const Member *members)
{
    Fault fault = find_bad_key(object, members);
    for (const Member *member = members; fault.kind == FAULT_NONE && member->key; member++)
        fault = find_bad_value(object, member);
    return fault;
}

/* ---- Words ---- */

/* What follows "must be". */
static Advice word_demand(const Member *member)
{
    Advice demand;
    char *text = demand.text;
    const char *noun = types[member->type].noun;
    if (member->type == MEMBER_NAME)
        snprintf(text, sizeof demand, "from 1 to %d bytes long, with no control character",
                 kdspNameSize - 1);
    else if (member->type == MEMBER_POSITIVE)
        snprintf(text, sizeof demand, "above 0, and at most %.16g", member->most);
    else if (types[member->type].json_type != cJSON_Number || isinf(member->most))
        snprintf(text, sizeof demand, "%s", noun);
    else if (member->least == member->most)
        snprintf(text, sizeof demand, "the number %g", member->least);
    else
        snprintf(text, sizeof demand, "%s from %.16g to %.16g", noun, member->least, member->most);
    return demand;
}

static Advice advise_key(const char *wrong, const Member *members)
{
    const char *keys[MOST_KEYS + 1] = {0};
    for (size_t i = 0; i < MOST_KEYS && members[i].key; i++)
        keys[i] = members[i].key;
    return *keys ? advice_for_name(wrong, keys) : (Advice){"there may be none"};
}

static bool refuse_key(const char *key, const Member *members, int code, Problem *problem)
{
    /* Only so much of it is sure to be harmless on a terminal. */
    size_t plain = strspn(key, " -_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return problem_set(problem, code, "the key \"%.*s%s\" is not known; %s",
                       plain < 40 ? (int)plain : 40, key, plain > 40 || key[plain] ? "..." : "",
                       advise_key(key, members).text);
}

static bool refuse_value(const cJSON *item, const Member *member, Problem *problem)
{
    if (member->type == MEMBER_CHOICE)
        return problem_set(problem, kdspBadArgument, "\"%s\" cannot be \"%.40s\"; %s", member->key,
                           item->valuestring,
                           advice_for_name(item->valuestring, member->choices).text);
    problem_set(problem, kdspBadArgument, "\"%s\" must be %s", member->key,
                word_demand(member).text);
    if (cJSON_IsNumber(item))
        problem_set(problem, kdspBadArgument, "%s, not %.16g", problem->text, item->valuedouble);
    return false;
}

static bool pass_or_refuse(Fault fault, const Member *members, int code, Problem *problem)
{
    const Member *member = fault.member;
    switch (fault.kind) {
    case FAULT_NONE:
        return true;
    case FAULT_UNKNOWN:
        return refuse_key(fault.item->string, members, code, problem);
    case FAULT_REPEATED:
        return problem_set(problem, code, "\"%s\" is given twice", member->key);
    case FAULT_MISSING:
        return problem_set(problem, code, "\"%s\" is missing; it must be %s", member->key,
                           word_demand(member).text);
    case FAULT_TYPE:
        return problem_set(problem, code, "\"%s\" must be %s", member->key,
                           word_demand(member).text);
    default:
        return refuse_value(fault.item, member, problem);
    }
}

bool members_check(const cJSON *object, const Member *members, Problem *problem)
{
    return cJSON_IsObject(object)
               ? pass_or_refuse(find_fault(object, members), members, kdspBadArgument, problem)
               : problem_set(problem, kdspBadArgument, "it must be an object");
}

bool members_check_keys(const cJSON *params, const char *keys, Problem *problem)
{
    char words[256];
    char *rest = NULL;
    Member members[sizeof words / 2 + 1];
    snprintf(words, sizeof words, "%s", keys);
    for (size_t i = 0; i == 0 || members[i - 1].key; i++)
        members[i] = (Member){.key = strtok_r(i ? NULL : words, " ", &rest)};
    return pass_or_refuse(find_bad_key(params, members), members, RPC_INVALID_PARAMS, problem);
}

bool members_check_one(const cJSON *params, const Member *member, Problem *problem)
{
    return pass_or_refuse(find_bad_value(params, member), member, RPC_INVALID_PARAMS, problem);
}

cJSON *members_parse(const char *text, size_t bytes, Problem *problem)
{
    JsonFault fault;
    cJSON *json = json_parse_checked(text, bytes, &fault);
    if (json || (!fault.detail && !problem_no_memory(problem)))
        return json;
    size_t line = 1;
    for (size_t i = 0; i < fault.offset; i++)
        line += text[i] == '\n';
    problem_set(problem, kdspBadArgument, "it is not strict JSON in UTF-8, at line %zu%s", line,
                fault.detail);
    return NULL;
}

/* ---- The same faults, at their places in a text ---- */

static const char *const type_names[] = {
    [cJSON_True] = "a boolean",  [cJSON_NULL] = "null",          [cJSON_Number] = "a number",
    [cJSON_String] = "a string", [cJSON_Array] = "a list [...]", [cJSON_Object] = "an object {...}",
};

DSPError expect_type(const cJSON *value, int type)
{
    if (!value || type_of(value) == type)
        return kdspNoError;
    return node_fail(value, "expected %s, but found %s", type_names[type],
                     type_names[type_of(value)]);
}

DSPError expect_version(const cJSON *version)
{
    if (!cJSON_IsNumber(version))
        return expect_type(version, cJSON_Number);
    if (version->valuedouble != 1)
        return node_fail(version, "this rtm reads only version 1; a later one needs a newer rtm");
    return kdspNoError;
}

DSPError expect_members(const cJSON *object, const Member *members)
{
    if (!cJSON_IsObject(object))
        return expect_type(object, cJSON_Object);
    Fault fault = find_fault(object, members);
    const cJSON *item = fault.item;
    const Member *member = fault.member;
    char cause[sizeof(Advice) + 16];
    switch (fault.kind) {
    case FAULT_UNKNOWN:
        snprintf(cause, sizeof cause, "unknown key; %s", advise_key(item->string, members).text);
        return node_fail_at(item, node_of(item)->key_offset, kdspBadTaskFile, cause);
    case FAULT_MISSING:
        return node_fail(object, "\"%s\" is missing", member->key);
    case FAULT_TYPE:
        return expect_type(item, types[member->type].json_type);
    case FAULT_VALUE:
        if (member->type == MEMBER_CHOICE)
            return node_fail(item, "\"%.64s\" is not known; %s", item->valuestring,
                             advice_for_name(item->valuestring, member->choices).text);
        return node_fail(item, "it must be %s", word_demand(member).text);
    default: /* The parser refuses a key that is repeated. */
        return kdspNoError;
    }
}
