/* A doubly linked list whose links lie inside its members. */
#pragma once

#include <stddef.h>

typedef struct Link {
    struct Link *next, *previous;
} Link;

/* Zeroed, it is empty. */
typedef struct List {
    Link *first, *last;
    size_t count;
} List;

static inline void *list_member(const Link *link, size_t offset)
{
    return link ? (char *)link - offset : NULL;
}

/* The TYPE whose MEMBER is LINK, or NULL. */
#define LIST_MEMBER(LINK, TYPE, MEMBER) ((TYPE *)list_member((LINK), offsetof(TYPE, MEMBER)))

/* The body must not remove ITEM. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define LIST_EACH(TYPE, ITEM, LIST, MEMBER)                           \
    for (TYPE *ITEM = LIST_MEMBER((LIST)->first, TYPE, MEMBER); ITEM; \
         ITEM = LIST_MEMBER(ITEM->MEMBER.next, TYPE, MEMBER))
// NOLINTEND(bugprone-macro-parentheses)

/* With `before` NULL, appends. */
static inline void list_insert(List *list, Link *link, Link *before)
{
    link->next = before;
    link->previous = before ? before->previous : list->last;
    *(link->previous ? &link->previous->next : &list->first) = link;
    *(before ? &before->previous : &list->last) = link;
    list->count++;
}

static inline void list_remove(List *list, Link *link)
{
    if (link->previous)
        link->previous->next = link->next;
    if (link->next)
        link->next->previous = link->previous;
    if (list->first == link)
        list->first = link->next;
    if (list->last == link)
        list->last = link->previous;
    *link = (Link){0};
    list->count--;
}

static inline void list_move(List *from, List *to, Link *link, Link *before)
{
    list_remove(from, link);
    list_insert(to, link, before);
}
