#include "http.h"

#include "assets.h"
#include "bounds.h"
#include "page.h"

#include <sys/random.h>

enum {
    HANG_UP = -1, /* once what was written has gone out */
    CHUNK_BYTES = 32 << 10,
};

/* ---- Who is let in ---- */

typedef struct Verdict {
    unsigned status;    /* of HTTP; 0 if the request is let in */
    const char *reason; /* with a status */
    char path[256];     /* without one: what follows the token */
} Verdict;

bool guard_init(Guard *guard, int port)
{
    uint64_t bits[2];
    if (getrandom(bits, sizeof bits, 0) != sizeof bits)
        return false;
    snprintf(guard->prefix, sizeof guard->prefix, "/%016llx%016llx/", (unsigned long long)bits[0],
             (unsigned long long)bits[1]);
    /* Browsers leave out the default port. */
    snprintf(guard->host, sizeof guard->host, port == 80 ? "%s" : "%s:%d", GUARD_ADDRESS, port);
    snprintf(guard->origin, sizeof guard->origin, "http://%s", guard->host);
    return true;
}

static bool header_is(struct lws *wsi, enum lws_token_indexes header, const char *expected)
{
    char text[64];
    return lws_hdr_copy(wsi, text, sizeof text, header) > 0 && strcmp(text, expected) == 0;
}

/* Any Origin must be ours, and a WebSocket must have one. */
static Verdict guard_judge(const Guard *guard, struct lws *wsi, bool is_upgrade)
{
    Verdict verdict = {0};
    char target[sizeof verdict.path] = "";
    size_t length = strlen(guard->prefix);
    /* Another site can point a name of its own at this machine, but then that is the Host. */
    if (!header_is(wsi, WSI_TOKEN_HOST, guard->host))
        return (Verdict){HTTP_STATUS_FORBIDDEN, .reason = "The Host is not this server's."};
    if ((is_upgrade || lws_hdr_total_length(wsi, WSI_TOKEN_ORIGIN) > 0) &&
        !header_is(wsi, WSI_TOKEN_ORIGIN, guard->origin))
        return (Verdict){HTTP_STATUS_FORBIDDEN, .reason = "The Origin is not this server's."};
    if (lws_hdr_total_length(wsi, WSI_TOKEN_GET_URI) == 0)
        return (Verdict){HTTP_STATUS_METHOD_NOT_ALLOWED, .reason = "Only GET is served."};
    if (lws_hdr_copy(wsi, target, sizeof target, WSI_TOKEN_GET_URI) < 0 ||
        lws_timingsafe_bcmp(target, guard->prefix, (uint32_t)length) != 0)
        return (Verdict){HTTP_STATUS_FORBIDDEN,
                         .reason = "Open the whole address that rtm studio printed. It is new each "
                                   "time that rtm studio starts."};
    snprintf(verdict.path, sizeof verdict.path, "%s", target + length);
    return verdict;
}

/* ---- Answers ---- */

static bool bytes_write(struct lws *wsi, const char *bytes, size_t size, enum lws_write_protocol as)
{
    unsigned char buffer[LWS_PRE + CHUNK_BYTES];
    memcpy(buffer + LWS_PRE, bytes, size);
    return lws_write(wsi, buffer + LWS_PRE, size, as) >= 0;
}

static bool head_write(struct lws *wsi, const Guard *guard, unsigned status, const char *type,
                       size_t size)
{
    char head[1024];
    /* The graph editor places its nodes with style attributes. */
    snprintf(head, sizeof head,
             "HTTP/1.1 %u %s\r\n"
             "Content-Type: %s\r\n"
             "Content-Length: %zu\r\n"
             "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; "
             "style-src-attr 'unsafe-inline'; img-src 'self' data:; connect-src ws://%s; "
             "base-uri 'none'; form-action 'none'; frame-ancestors 'none'\r\n"
             "Cross-Origin-Opener-Policy: same-origin\r\n"
             "Cross-Origin-Resource-Policy: same-origin\r\n"
             "Referrer-Policy: no-referrer\r\n"
             "X-Content-Type-Options: nosniff\r\n"
             "Cache-Control: no-store\r\n"
             "Allow: GET\r\n"
             "Connection: close\r\n"
             "\r\n",
             status, status == HTTP_STATUS_OK ? "OK" : "Refused", type, size, guard->host);
    return bytes_write(wsi, head, strlen(head), LWS_WRITE_HTTP_HEADERS);
}

static int http_refuse(struct lws *wsi, const Guard *guard, unsigned status, const char *reason)
{
    if (head_write(wsi, guard, status, "text/plain; charset=utf-8", strlen(reason)))
        bytes_write(wsi, reason, strlen(reason), LWS_WRITE_HTTP_FINAL);
    return HANG_UP;
}

int http_answer(Download *download, struct lws *wsi, const Guard *guard)
{
    Verdict verdict = guard_judge(guard, wsi, false);
    if (verdict.status)
        return http_refuse(wsi, guard, verdict.status, verdict.reason);
    const Asset *asset = assets;
    while (asset->path && strcmp(asset->path, verdict.path) != 0)
        asset++;
    if (!asset->path)
        return http_refuse(wsi, guard, HTTP_STATUS_NOT_FOUND, "There is no such file.");
    if (!head_write(wsi, guard, HTTP_STATUS_OK, asset->type, asset->size))
        return HANG_UP;
    *download = (Download){asset->bytes, asset->size};
    lws_callback_on_writable(wsi);
    return 0;
}

int http_continue(Download *download, struct lws *wsi)
{
    size_t size = download->size < CHUNK_BYTES ? download->size : CHUNK_BYTES;
    if (size == 0 || !bytes_write(wsi, download->bytes, size, LWS_WRITE_HTTP))
        return HANG_UP;
    download->bytes += size;
    download->size -= size;
    lws_callback_on_writable(wsi);
    return 0;
}

int http_confirm_upgrade(struct lws *wsi, const Guard *guard, const char *protocol)
{
    Verdict verdict = guard_judge(guard, wsi, true);
    if (verdict.status)
        return http_refuse(wsi, guard, verdict.status, verdict.reason);
    if (strcasecmp(protocol, "websocket") != 0 || strcmp(verdict.path, "socket") != 0)
        return http_refuse(wsi, guard, HTTP_STATUS_NOT_FOUND, "There is no such socket.");
    if (pages_count() >= MOST_PAGES)
        return http_refuse(wsi, guard, HTTP_STATUS_SERVICE_UNAVAILABLE,
                           "Too many pages are open; close one.");
    return 0;
}
