/* One open page: the queues between its WebSocket and its two threads.
 *
 *     socket.c ──calls──▶ live.c     the running daemon, and the news
 *     (main thread)   └─▶ offline.c  files and estimates, which may be slow
 *              ◀──packets── both
 *
 * So a slider never waits for an estimate, and the server never waits for rtmd. Each of the three
 * holds the page, and the last to let go frees it. */
#pragma once

#include "call.h"

#include <libwebsockets.h>

typedef struct Page Page;

/* One message for the page. Free it with free(). */
typedef struct Packet {
    STAILQ_ENTRY(Packet) entry;
    bool is_binary;
    size_t size;
    unsigned char room[]; /* LWS_PRE bytes for the frame's header, and the contents */
} Packet;

Packet *packet_new(size_t size, bool is_binary);

static inline unsigned char *packet_contents(Packet *packet)
{
    return packet->room + LWS_PRE;
}

/* ---- For the main thread ---- */

/* The caller holds it. Each packet interrupts the service of `context`. NULL if descriptors ran
 * out. */
Page *page_open(struct lws_context *context);

/* Starts a thread that holds the page, and is given it. */
bool page_start_worker(Page *page, void *(*run)(void *page));

/* Tells the workers to end, and lets go. */
void page_close(Page *page);

/* Takes the call over. */
void page_submit(Page *page, Worker worker, Call *call);

/* Whether it should be read no further for now. */
bool page_is_congested(Page *page);

/* NULL if none waits. */
Packet *page_take_packet(Page *page);

/* Those whose workers are still ending count too. */
size_t pages_count(void);

/* Waits until there is none, or the time is up. */
void pages_await_end(int seconds);

/* ---- For the workers ---- */

/* Waits for a call, for `descriptor` or for the timeout; either may be -1. False if the page has
 * closed. */
bool page_wait(Page *page, Worker worker, int descriptor, int timeout_ms);

/* NULL if none waits. */
Call *page_take_call(Page *page, Worker worker);

/* Takes the packet over. */
void page_send(Page *page, Packet *packet);

/* Takes `text` over. */
void page_send_text(Page *page, char *text);

/* Sends the result or the error, and frees the call. */
void page_answer(Page *page, Call *call);

/* Whether it has not read what it was sent. */
bool page_is_behind(Page *page);

void page_release(Page *page);
