/* What an object may hold, as a table. Without a check, a member that is misspelt, repeated or of
 * the wrong type would be read as if it were absent. After it, read the members with json.h. */
#pragma once

#include "json.h"

#include <wire/problem.h>

typedef enum MemberType {
    MEMBER_ANY,
    MEMBER_BOOLEAN,
    MEMBER_LIST,
    MEMBER_OBJECT,
    MEMBER_TEXT,
    MEMBER_FILLED,   /* a string that is not empty */
    MEMBER_NAME,     /* that also fits kdspNameSize, and has no control character */
    MEMBER_CHOICE,   /* a string among `choices` */
    MEMBER_NUMBER,   /* from `least` to `most` */
    MEMBER_WHOLE,    /* the same, with no fraction */
    MEMBER_POSITIVE, /* above 0, up to `most` */
} MemberType;

/* A table of these ends with no key. */
typedef struct Member {
    const char *key;
    MemberType type;
    bool required;
    double least, most;
    const char *const *choices; /* which end with NULL */
} Member;

/* The problem is kdspBadArgument, and names the member. */
bool members_check(const cJSON *object, const Member *members, Problem *problem);

/* The same in two steps, for a request's params, which are an object or NULL: first the keys, as
 * in " task name ", and then each member when it is wanted. The problem is RPC_INVALID_PARAMS,
 * but for a bad value of the right type. */
bool members_check_keys(const cJSON *params, const char *keys, Problem *problem);
bool members_check_one(const cJSON *params, const Member *member, Problem *problem);

/* Parses a file that a program wrote. A problem is kdspBadArgument, and gives the line. */
cJSON *members_parse(const char *text, size_t bytes, Problem *problem);

/* ---- For a tree from parser_read. Each error points at its place, as node_fail's do. A value that
 * is NULL was not written, and passes. ---- */

DSPError expect_members(const cJSON *object, const Member *members);

/* `type` is cJSON's, with cJSON_True for any boolean. */
DSPError expect_type(const cJSON *value, int type);

/* The version of a format that has had only one. */
DSPError expect_version(const cJSON *version);
