#include "tab.h"

#include <endian.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 60,
};

Tab tab_open(void)
{
    Tab tab = {studio_connect(), .unread = cJSON_CreateArray(), .read = cJSON_CreateArray()};
    assert_int_equal(connection_ask(tab.connection, SOCKET_REQUEST).status, 101);
    return tab;
}

void tab_close(Tab *tab)
{
    close(tab->connection);
    cJSON_Delete(tab->unread);
    cJSON_Delete(tab->read);
    free(tab->samples);
}

/* ---- Sending ---- */

static char *json_requote(const char *json)
{
    char *text = strdup(json);
    for (char *quote = text; (quote = strchr(quote, '\''));)
        *quote = '"';
    return text;
}

void tab_send_header(const Tab *tab, uint8_t first_byte, uint64_t bytes)
{
    /* The length in its longest form, and a mask of zeros. */
    uint8_t header[14] = {first_byte, 0x80 | 127};
    uint64_t length = htobe64(bytes);
    memcpy(header + 2, &length, sizeof length);
    connection_write(tab->connection, header, sizeof header);
}

void tab_send_frame(const Tab *tab, uint8_t first_byte, const void *data, size_t bytes)
{
    tab_send_header(tab, first_byte, bytes);
    connection_write(tab->connection, data, bytes);
}

void tab_send_json(const Tab *tab, const char *json)
{
    char *text = json_requote(json);
    tab_send_frame(tab, FRAME_TEXT, text, strlen(text));
    free(text);
}

int tab_send(Tab *tab, const char *method, const char *params)
{
    char *json = NULL;
    int id = ++tab->last_id;
    assert_true(asprintf(&json, "{'id': %d, 'method': '%s', 'params': %s}", id, method, params) >
                0);
    tab_send_json(tab, json);
    free(json);
    return id;
}

/* ---- Receiving ---- */

static uint64_t number_read(const Tab *tab, size_t bytes)
{
    uint64_t number = 0;
    for (uint8_t byte = 0; bytes > 0; bytes--) {
        if (!connection_read(tab->connection, &byte, 1))
            fail_test("the server has hung up");
        number = number << 8 | byte;
    }
    return number;
}

static void sound_take(Tab *tab, const char *data, size_t bytes)
{
    assert_true(bytes > sizeof tab->probe && bytes % sizeof(float) == 0);
    size_t count = (bytes - sizeof tab->probe) / sizeof(float);
    memcpy(&tab->probe, data, sizeof tab->probe);
    tab->samples = reallocarray(tab->samples, tab->sample_count + count, sizeof(float));
    memcpy(tab->samples + tab->sample_count, data + sizeof tab->probe, count * sizeof(float));
    tab->sample_count += count;
}

void tab_receive(Tab *tab)
{
    uint64_t kind = number_read(tab, 1);
    size_t bytes = number_read(tab, 1);
    if (bytes >= 126)
        bytes = number_read(tab, bytes == 126 ? 2 : 8);
    char *data = calloc(bytes + 2, 1);
    assert_true(connection_read(tab->connection, data, bytes));
    if (kind == FRAME_BINARY)
        sound_take(tab, data, bytes);
    else if (kind == FRAME_CLOSE)
        tab->close_status = (unsigned)((uint8_t)data[0] << 8 | (uint8_t)data[1]);
    else if (kind != FRAME_TEXT ||
             !cJSON_AddItemToArray(tab->unread, cJSON_ParseWithOpts(data, NULL, true)))
        fail_test("this is not a frame of JSON: %s", data);
    free(data);
}

/* A status every so often must not make a wait endless. */
static void tab_receive_before(Tab *tab, time_t deadline, const char *awaited)
{
    if (time(NULL) > deadline)
        fail_test("no %s has come", awaited);
    tab_receive(tab);
}

/* With `news` NULL it finds an answer. */
static cJSON *unread_find(const Tab *tab, const char *news)
{
    for (cJSON *item = tab->unread->child; item; item = item->next) {
        const char *name = cJSON_GetStringValue(cJSON_GetObjectItem(item, "news"));
        if (news ? name && strcmp(name, news) == 0 : !name)
            return item;
    }
    return NULL;
}

static const cJSON *unread_take(Tab *tab, const char *news)
{
    time_t deadline = time(NULL) + PATIENCE_SECONDS;
    cJSON *item = NULL;
    while (!(item = unread_find(tab, news)))
        tab_receive_before(tab, deadline, news ? news : "answer");
    cJSON_AddItemToArray(tab->read, cJSON_DetachItemViaPointer(tab->unread, item));
    return item;
}

const cJSON *tab_await_answer(Tab *tab)
{
    return unread_take(tab, NULL);
}

const cJSON *tab_await_news(Tab *tab, const char *news)
{
    return json_at(unread_take(tab, news), "params");
}

bool tab_has_news(const Tab *tab, const char *news)
{
    return unread_find(tab, news);
}

void tab_await_samples(Tab *tab, size_t count)
{
    for (time_t deadline = time(NULL) + PATIENCE_SECONDS; tab->sample_count < count;)
        tab_receive_before(tab, deadline, "sound");
}

unsigned tab_await_close(Tab *tab)
{
    for (time_t deadline = time(NULL) + PATIENCE_SECONDS; !tab->close_status;)
        tab_receive_before(tab, deadline, "closing frame");
    return tab->close_status;
}

/* ---- Calls ---- */

static const cJSON *outcome_await(Tab *tab, const char *method, const char *params, const char *key)
{
    int id = tab_send(tab, method, params);
    const cJSON *answer = tab_await_answer(tab);
    assert_json_number(answer, "id", id);
    if (!cJSON_HasObjectItem(answer, key))
        fail_test("%s gave no %s: %s", method, key, cJSON_PrintUnformatted(answer));
    return json_at(answer, key);
}

const cJSON *tab_call(Tab *tab, const char *method, const char *params)
{
    return outcome_await(tab, method, params, "result");
}

const cJSON *tab_refused(Tab *tab, const char *method, const char *params, const char *name,
                         const char *part)
{
    const cJSON *refusal = outcome_await(tab, method, params, "error");
    assert_contains(json_at(refusal, "message")->valuestring, part);
    assert_json_text(refusal, "name", name);
    return refusal;
}

void assert_json(const cJSON *actual, const char *expected)
{
    char *text = json_requote(expected);
    cJSON *parsed = cJSON_Parse(text);
    if (!cJSON_Compare(actual, parsed, true))
        fail_test("%s is not %s", cJSON_PrintUnformatted(actual), text);
    cJSON_Delete(parsed);
    free(text);
}
