#include "members.h"

#include <json/json.h>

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

static bool has_type(const cJSON *item, const Member *member)
{
    switch (member->type) {
    case MEMBER_TEXT:
        return cJSON_IsString(item);
    case MEMBER_BOOLEAN:
        return cJSON_IsBool(item);
    case MEMBER_LIST:
        return cJSON_IsArray(item);
    case MEMBER_OBJECT:
        return cJSON_IsObject(item);
    default:
        return cJSON_IsNumber(item) && item->valuedouble >= member->least &&
               item->valuedouble <= member->most &&
               (member->type == MEMBER_NUMBER || item->valuedouble == floor(item->valuedouble));
    }
}

static bool refuse_type(const Member *member, Problem *problem)
{
    static const char *const types[] = {"a string",  "true or false", "a list",
                                        "an object", "a number",      "a whole number"};
    if (member->type < MEMBER_NUMBER)
        return problem_set(problem, kdspBadArgument, "\"%s\" must be %s", member->key,
                           types[member->type]);
    if (member->least == member->most)
        return problem_set(problem, kdspBadArgument, "\"%s\" must be the number %g", member->key,
                           member->least);
    return problem_set(problem, kdspBadArgument, "\"%s\" must be %s from %.16g to %.16g",
                       member->key, types[member->type], member->least, member->most);
}

static bool check_item(const cJSON *object, const cJSON *item, const Member *member,
                       Problem *problem)
{
    while (member->key && strcmp(member->key, item->string) != 0)
        member++;
    if (!member->key) {
        /* Only so much of it is sure to be harmless on a terminal. */
        size_t plain = strspn(item->string, " -_0123456789abcdefghijklmnopqrstuvwxyz"
                                            "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
        return problem_set(problem, kdspBadArgument, "the key \"%.*s%s\" is not known",
                           plain < 40 ? (int)plain : 40, item->string,
                           plain > 40 || item->string[plain] ? "..." : "");
    }
    if (json_get(object, member->key) != item)
        return problem_set(problem, kdspBadArgument, "\"%s\" is given twice", member->key);
    return has_type(item, member) || refuse_type(member, problem);
}

bool members_check(const cJSON *object, const Member *members, Problem *problem)
{
    if (!cJSON_IsObject(object))
        return problem_set(problem, kdspBadArgument, "it must be an object");
    for (const cJSON *item = object->child; item; item = item->next)
        if (!check_item(object, item, members, problem))
            return false;
    for (const Member *member = members; member->key; member++)
        if (member->required && !json_get(object, member->key))
            return problem_set(problem, kdspBadArgument, "\"%s\" is missing", member->key);
    return true;
}
