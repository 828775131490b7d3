#include "guard.h"

#include <sys/random.h>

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

Verdict guard_judge(const Guard *guard, struct lws *wsi, bool is_upgrade)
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
