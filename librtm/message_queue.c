#include "message_queue.h"

#include <inttypes.h>
#include <sys/eventfd.h>

enum {
    MOST_BYTES = 8 << 20
};

bool message_queue_init(MessageQueue *queue)
{
    *queue =
        (MessageQueue){.texts.type = cJSON_Array, .bell = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    return queue->bell >= 0;
}

void message_queue_free(MessageQueue *queue)
{
    cJSON_Delete(queue->texts.child);
    if (queue->bell >= 0)
        close(queue->bell);
}

size_t message_queue_length(const MessageQueue *queue)
{
    return queue->count + queue->overflowed;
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
    if (json && queue->bytes < MOST_BYTES &&
        cJSON_AddItemToArray(&queue->texts, cJSON_CreateString(json))) {
        queue->count++;
        queue->bytes += strlen(json);
    } else {
        queue->overflowed = true;
        queue->overflow_frame = frame;
    }
    free(json);
}

static cJSON *take_first(MessageQueue *queue)
{
    cJSON *entry = cJSON_DetachItemFromArray(&queue->texts, 0);
    queue->count--;
    queue->bytes -= strlen(entry->valuestring);
    return entry;
}

static cJSON *take_overflow(MessageQueue *queue)
{
    char json[192];
    snprintf(json, sizeof json,
             "{\"kind\":\"%s\",\"frame\":%" PRIu64
             ",\"text\":\"messages were lost: the program did not dispatch them in time\"}",
             message_names[kdspMessagesLostMessage], queue->overflow_frame);
    cJSON *entry = cJSON_CreateString(json);
    queue->overflowed = !entry;
    return entry;
}

cJSON *message_queue_pop(MessageQueue *queue)
{
    if (message_queue_length(queue) == 0)
        return NULL;
    cJSON *entry = queue->count ? take_first(queue) : take_overflow(queue);
    eventfd_t rings = 0;
    if (message_queue_length(queue) == 0)
        eventfd_read(queue->bell, &rings);
    return entry;
}
