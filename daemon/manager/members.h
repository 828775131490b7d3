/* What an object in one of rtmd's own files may hold. A member that is misspelt, repeated or of the
 * wrong type would otherwise be read as if it were absent. */
#ifndef RTM_DAEMON_MEMBERS_H
#define RTM_DAEMON_MEMBERS_H

#include <wire/problem.h>

#include <cJSON.h>

typedef enum MemberType {
    MEMBER_TEXT,
    MEMBER_BOOLEAN,
    MEMBER_LIST,
    MEMBER_OBJECT,
    MEMBER_NUMBER,
    MEMBER_WHOLE,
} MemberType;

typedef struct Member {
    const char *key;
    MemberType type;
    bool required;
    double least, most; /* of a number */
} Member;

/* The value that a file's text holds. Else NULL, and the problem gives the line. */
cJSON *members_parse(const char *text, size_t bytes, Problem *problem);

/* `members` end with no key. The problem is kdspBadArgument. */
bool members_check(const cJSON *object, const Member *members, Problem *problem);

#endif
