/* A doubly linked list whose links lie inside its members. */
#ifndef RTM_DAEMON_CHAIN_H
#define RTM_DAEMON_CHAIN_H

#include <stdbool.h>
#include <stddef.h>

typedef struct Link {
    struct Link *next, *previous;
} Link;

/* Zeroed, it is empty. */
typedef struct Chain {
    Link *first, *last;
    size_t count;
} Chain;

static inline void *chain_member(const Link *link, size_t offset)
{
    return link ? (char *)link - offset : NULL;
}

/* The TYPE whose MEMBER is LINK, or NULL. */
#define CHAIN_MEMBER(LINK, TYPE, MEMBER) ((TYPE *)chain_member((LINK), offsetof(TYPE, MEMBER)))

/* The body must not remove ITEM. */
// NOLINTBEGIN(bugprone-macro-parentheses)
#define CHAIN_EACH(TYPE, ITEM, CHAIN, MEMBER)                           \
    for (TYPE *ITEM = CHAIN_MEMBER((CHAIN)->first, TYPE, MEMBER); ITEM; \
         ITEM = CHAIN_MEMBER(ITEM->MEMBER.next, TYPE, MEMBER))
// NOLINTEND(bugprone-macro-parentheses)

/* With `before` NULL, appends. */
static inline void chain_insert(Chain *chain, Link *link, Link *before)
{
    link->next = before;
    link->previous = before ? before->previous : chain->last;
    *(link->previous ? &link->previous->next : &chain->first) = link;
    *(before ? &before->previous : &chain->last) = link;
    chain->count++;
}

static inline void chain_remove(Chain *chain, Link *link)
{
    if (link->previous)
        link->previous->next = link->next;
    if (link->next)
        link->next->previous = link->previous;
    if (chain->first == link)
        chain->first = link->next;
    if (chain->last == link)
        chain->last = link->previous;
    *link = (Link){0};
    chain->count--;
}

static inline void chain_move(Chain *from, Chain *to, Link *link, Link *before)
{
    chain_remove(from, link);
    chain_insert(to, link, before);
}

#endif
