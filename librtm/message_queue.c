#include "message_queue.h"

#include <json/json.h>
#include <wire/protocol.h>

#include <inttypes.h>
#include <sys/eventfd.h>

enum {
    MOST_BYTES = 8 << 20
};

bool message_queue_init(MessageQueue *queue)
{
    *queue = (MessageQueue){.bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    return queue->bell >= 0;
}

void message_queue_free(MessageQueue *queue)
{
    while (queue->first)
        free(message_queue_pop(queue));
    if (queue->bell >= 0)
        close(queue->bell);
}

size_t message_queue_length(const MessageQueue *queue)
{
    return queue->count + queue->overflowed;
}

static QueuedMessage *new_entry(const char *json)
{
    size_t size = strlen(json) + 1;
    QueuedMessage *entry = malloc(sizeof *entry + size);
    if (entry) {
        entry->next = NULL;
        memcpy(entry->json, json, size);
    }
    return entry;
}

static bool append(MessageQueue *queue, const char *json)
{
    QueuedMessage *entry = queue->bytes < MOST_BYTES ? new_entry(json) : NULL;
    if (!entry)
        return false;
    *(queue->first ? &queue->last->next : &queue->first) = entry;
    queue->last = entry;
    queue->count++;
    queue->bytes += strlen(json);
    return true;
}

void message_queue_push(MessageQueue *queue, cJSON *message)
{
    if (queue->overflowed) {
        cJSON_Delete(message);
        return;
    }
    if (queue->count == 0)
        eventfd_write(queue->bell, 1);
    uint64_t frame = json_count(message, "frame");
    char *json = json_print_and_delete(message);
    if (!json || !append(queue, json)) {
        queue->overflowed = true;
        queue->overflow_frame = frame;
    }
    free(json);
}

static QueuedMessage *take_first(MessageQueue *queue)
{
    QueuedMessage *entry = queue->first;
    queue->first = entry->next;
    queue->count--;
    queue->bytes -= strlen(entry->json);
    return entry;
}

static QueuedMessage *take_overflow(MessageQueue *queue)
{
    char json[192];
    snprintf(json, sizeof json,
             "{\"kind\":\"%s\",\"frame\":%" PRIu64
             ",\"text\":\"messages were lost: the program did not dispatch them in time\"}",
             message_names[kdspMessagesLostMessage], queue->overflow_frame);
    QueuedMessage *entry = new_entry(json);
    queue->overflowed = !entry;
    return entry;
}

QueuedMessage *message_queue_pop(MessageQueue *queue)
{
    if (message_queue_length(queue) == 0)
        return NULL;
    QueuedMessage *entry = queue->first ? take_first(queue) : take_overflow(queue);
    eventfd_t rings = 0;
    if (message_queue_length(queue) == 0)
        eventfd_read(queue->bell, &rings);
    return entry;
}
