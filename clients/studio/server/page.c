#include "page.h"

#include "bounds.h"

#include <pthread.h>
#include <sys/eventfd.h>

typedef struct Inbox {
    STAILQ_HEAD(, Call) calls;
    int bell; /* rung for each call, and on closing */
} Inbox;

struct Page {
    struct lws_context *_Atomic context; /* NULL once it has closed */
    _Atomic int holders;
    Inbox inboxes[WORKER_COUNT];
    _Atomic size_t waiting_calls, waiting_bytes;
    STAILQ_HEAD(, Packet) packets;
    _Atomic size_t unsent_bytes;
};

/* For all pages. It is held only to move pointers; what is atomic is read without it. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t page_ended = PTHREAD_COND_INITIALIZER;
static _Atomic size_t page_count;

/* ---- Lifetime ---- */

Page *page_open(struct lws_context *context)
{
    Page *page = memory_require(malloc(sizeof *page));
    *page = (Page){.context = context, .holders = 1};
    STAILQ_INIT(&page->packets);
    bool whole = true;
    for (Inbox *inbox = page->inboxes; inbox < page->inboxes + WORKER_COUNT; inbox++) {
        STAILQ_INIT(&inbox->calls);
        inbox->bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK | EFD_SEMAPHORE);
        whole &= inbox->bell >= 0;
    }
    page_count++;
    if (whole)
        return page;
    page_release(page);
    return NULL;
}

bool page_start_worker(Page *page, void *(*run)(void *page))
{
    pthread_t thread;
    page->holders++;
    bool started = pthread_create(&thread, NULL, run, page) == 0;
    if (started)
        pthread_detach(thread);
    else
        page->holders--;
    return started;
}

void page_close(Page *page)
{
    pthread_mutex_lock(&lock);
    page->context = NULL;
    pthread_mutex_unlock(&lock);
    for (Worker worker = 0; worker < WORKER_COUNT; worker++)
        eventfd_write(page->inboxes[worker].bell, 1);
    page_release(page);
}

static void page_free(Page *page)
{
    for (Worker worker = 0; worker < WORKER_COUNT; worker++) {
        for (Call *call = NULL; (call = page_take_call(page, worker));)
            call_free(call);
        if (page->inboxes[worker].bell >= 0)
            close(page->inboxes[worker].bell);
    }
    for (Packet *packet = NULL; (packet = page_take_packet(page));)
        free(packet);
    free(page);
    pthread_mutex_lock(&lock);
    page_count--;
    pthread_cond_signal(&page_ended);
    pthread_mutex_unlock(&lock);
}

void page_release(Page *page)
{
    if (--page->holders == 0)
        page_free(page);
}

size_t pages_count(void)
{
    return page_count;
}

void pages_await_end(int seconds)
{
    struct timespec deadline = {.tv_sec = time(NULL) + seconds};
    pthread_mutex_lock(&lock);
    while (page_count > 0 && pthread_cond_timedwait(&page_ended, &lock, &deadline) == 0)
        continue;
    pthread_mutex_unlock(&lock);
}

/* ---- Calls ---- */

void page_submit(Page *page, Worker worker, Call *call)
{
    pthread_mutex_lock(&lock);
    STAILQ_INSERT_TAIL(&page->inboxes[worker].calls, call, entry);
    page->waiting_calls++;
    page->waiting_bytes += call->size;
    pthread_mutex_unlock(&lock);
    eventfd_write(page->inboxes[worker].bell, 1);
}

bool page_is_congested(Page *page)
{
    return page->waiting_calls >= MOST_WAITING_CALLS || page->waiting_bytes >= MOST_CALL_BYTES ||
           page_is_behind(page);
}

bool page_wait(Page *page, Worker worker, int descriptor, int timeout_ms)
{
    Inbox *inbox = &page->inboxes[worker];
    eventfd_t ring = 0;
    poll((struct pollfd[]){{inbox->bell, POLLIN, 0}, {descriptor, POLLIN, 0}}, 2, timeout_ms);
    eventfd_read(inbox->bell, &ring);
    return page->context;
}

Call *page_take_call(Page *page, Worker worker)
{
    Inbox *inbox = &page->inboxes[worker];
    pthread_mutex_lock(&lock);
    Call *call = STAILQ_FIRST(&inbox->calls);
    if (call) {
        STAILQ_REMOVE_HEAD(&inbox->calls, entry);
        page->waiting_calls--;
        page->waiting_bytes -= call->size;
    }
    pthread_mutex_unlock(&lock);
    return call;
}

/* ---- Packets ---- */

Packet *packet_new(size_t size, bool is_binary)
{
    Packet *packet = memory_require(malloc(sizeof *packet + LWS_PRE + size));
    packet->is_binary = is_binary;
    packet->size = size;
    return packet;
}

void page_send(Page *page, Packet *packet)
{
    pthread_mutex_lock(&lock);
    STAILQ_INSERT_TAIL(&page->packets, packet, entry);
    page->unsent_bytes += packet->size;
    if (page->context)
        lws_cancel_service(page->context);
    pthread_mutex_unlock(&lock);
}

void page_send_text(Page *page, char *text)
{
    /* A browser hangs up on what is not UTF-8, such as a file's name or a clipped message. */
    json_mend_utf8(text);
    Packet *packet = packet_new(strlen(text), false);
    memcpy(packet_contents(packet), text, packet->size);
    free(text);
    page_send(page, packet);
}

void page_answer(Page *page, Call *call)
{
    cJSON *answer = memory_require(cJSON_CreateObject());
    cJSON_AddItemToObjectCS(answer, "id",
                            call->id ? cJSON_Duplicate(call->id, false) : cJSON_CreateNull());
    cJSON_AddItemReferenceToObject(answer, call->error ? "error" : "result",
                                   call->error ? call->error : call->result);
    page_send_text(page, memory_require(json_print_and_delete(answer)));
    call_free(call);
}

Packet *page_take_packet(Page *page)
{
    pthread_mutex_lock(&lock);
    Packet *packet = STAILQ_FIRST(&page->packets);
    if (packet) {
        STAILQ_REMOVE_HEAD(&page->packets, entry);
        page->unsent_bytes -= packet->size;
    }
    pthread_mutex_unlock(&lock);
    return packet;
}

bool page_is_behind(Page *page)
{
    return page->unsent_bytes > MOST_UNSENT_BYTES;
}
