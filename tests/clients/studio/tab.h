/* What a page in a browser's tab does with its WebSocket. In all JSON here, ' stands for ". */
#pragma once

#include "studio.h"

#define SOCKET_REQUEST "GET /TOKEN/socket HTTP/1.1\r\nHost: HOST\r\nOrigin: http://HOST\r\n" UPGRADE

/* The first byte of a frame. */
enum {
    FRAME_FINAL = 0x80,
    FRAME_TEXT = FRAME_FINAL | 1,
    FRAME_BINARY = FRAME_FINAL | 2,
    FRAME_CLOSE = FRAME_FINAL | 8,
};

typedef struct Tab {
    int connection;
    int last_id;
    cJSON *unread; /* answers and news, in order */
    cJSON *read;   /* they last until the tab closes */
    /* All the sound that has come, and the probe that it last came from. */
    float *samples;
    size_t sample_count;
    uint32_t probe;
    unsigned close_status; /* 0 while it is open */
} Tab;

Tab tab_open(void);
void tab_close(Tab *tab);

/* A frame is its header and then its contents, which need no masking. */
void tab_send_header(const Tab *tab, uint8_t first_byte, uint64_t bytes);
void tab_send_frame(const Tab *tab, uint8_t first_byte, const void *data, size_t bytes);
void tab_send_json(const Tab *tab, const char *json);

/* Sends a call, and gives its id. */
int tab_send(Tab *tab, const char *method, const char *params);

/* Reads one frame. */
void tab_receive(Tab *tab);

/* Waits for the next answer, to whichever call. */
const cJSON *tab_await_answer(Tab *tab);

/* The call must succeed. Gives its result. */
const cJSON *tab_call(Tab *tab, const char *method, const char *params);

/* It must be refused with the error `name`, in words that hold `part`. Gives the refusal. */
const cJSON *tab_refused(Tab *tab, const char *method, const char *params, const char *name,
                         const char *part);

/* Waits for the next such news, and gives its params. */
const cJSON *tab_await_news(Tab *tab, const char *news);

/* Whether such news has come, and is unread. */
bool tab_has_news(const Tab *tab, const char *news);

/* Waits until it has this many samples. */
void tab_await_samples(Tab *tab, size_t count);

/* Waits for the server to close it, and gives the status. */
unsigned tab_await_close(Tab *tab);

void assert_json(const cJSON *actual, const char *expected);
