/* Who is let in, and what is served. */
#include "tab.h"

#include <netinet/in.h>
#include <stdio.h>
#include <unistd.h>

#define GET(PATH) "GET " PATH " HTTP/1.1\r\nHost: HOST\r\n"
#define OUR_ORIGIN "Origin: http://HOST\r\n"
#define assert_status(STATUS, REQUEST) assert_int_equal(studio_ask(REQUEST).status, STATUS)

/* `file` is what the page's build made. */
static void assert_serves(const char *request, const char *file, const char *type)
{
    size_t bytes = 0;
    char *expected = scratch_read(file, &bytes);
    char *body = malloc(bytes + 1);
    char length[64];
    snprintf(length, sizeof length, "Content-Length: %zu\r\n", bytes);
    int connection = studio_connect();
    Response response = connection_ask(connection, request);
    assert_int_equal(response.status, 200);
    assert_contains(response.head, type);
    assert_contains(response.head, length);
    assert_true(connection_read(connection, body, bytes));
    assert_memory_equal(body, expected, bytes);
    assert_false(connection_read(connection, body, 1));
    close(connection);
    free(body);
    free(expected);
}

static void it_serves_the_four_assets_whole(void **state)
{
    (void)state;
    assert_int_equal(symlink(BUILD_DIR "/clients/studio/page/dist", "dist"), 0);
    assert_serves(GET("/TOKEN/"), "dist/index.html", "text/html");
    assert_serves(GET("/TOKEN/studio.js") OUR_ORIGIN, "dist/studio.js", "text/javascript");
    assert_serves(GET("/TOKEN/studio.css"), "dist/studio.css", "text/css");
    assert_serves(GET("/TOKEN/icon.svg"), "dist/icon.svg", "image/svg+xml");
}

static void every_response_confines_the_browser(void **state)
{
    (void)state;
    static const char *const requests[] = {GET("/TOKEN/"), GET("/TOKEN/none"), GET("/")};
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        Response response = studio_ask(requests[i]);
        assert_contains(response.head, "Policy: default-src 'none'; script-src 'self';");
        assert_contains(response.head, "frame-ancestors 'none'");
        assert_contains(response.head, "Referrer-Policy: no-referrer\r\n");
        assert_contains(response.head, "X-Content-Type-Options: nosniff\r\n");
        assert_contains(response.head, "Cache-Control: no-store\r\n");
        assert_null(strstr(response.head, studio.token));
    }
}

static void a_request_without_the_token_is_refused(void **state)
{
    (void)state;
    assert_status(403, GET("/"));
    assert_status(403, GET("/studio.js"));
    assert_status(403, GET("/?TOKEN"));
    assert_status(403, GET("/socket") OUR_ORIGIN UPGRADE);
}

static void a_wrong_token_is_refused(void **state)
{
    (void)state;
    assert_status(403, GET("/TOKEN0/"));
    assert_int_equal(strlen(studio.token), 32);
    for (char *digit = studio.token; *digit; digit++) {
        char right = *digit;
        *digit = right == '0' ? '1' : '0';
        assert_status(403, GET("/TOKEN/"));
        assert_status(403, SOCKET_REQUEST);
        *digit = right;
    }
    assert_status(101, SOCKET_REQUEST);
    studio.token[31] = '\0';
    assert_status(403, GET("/TOKEN/"));
}

static void a_foreign_origin_is_refused(void **state)
{
    (void)state;
    static const char *const origins[] = {"http://example.invalid", "null", "https://HOST",
                                          "http://127.0.0.1", "http://HOST.example.invalid"};
    for (size_t i = 0; i < sizeof origins / sizeof *origins; i++) {
        char request[512];
        snprintf(request, sizeof request, GET("/TOKEN/") "Origin: %s\r\n", origins[i]);
        assert_status(403, request);
        snprintf(request, sizeof request, GET("/TOKEN/socket") "Origin: %s\r\n" UPGRADE,
                 origins[i]);
        assert_status(403, request);
    }
    assert_status(403, GET("/TOKEN/socket") UPGRADE);
    assert_status(403, SOCKET_REQUEST "Origin: http://example.invalid\r\n");
}

static void a_foreign_host_is_refused(void **state)
{
    (void)state;
    static const char *const hosts[] = {"Host: example.invalid\r\n", "Host: 127.0.0.1\r\n",
                                        "Host: HOST.example.invalid\r\n",
                                        "Host: HOST\r\nHost: example.invalid\r\n", ""};
    for (size_t i = 0; i < sizeof hosts / sizeof *hosts; i++) {
        char request[512];
        snprintf(request, sizeof request, "GET /TOKEN/ HTTP/1.1\r\n%s", hosts[i]);
        assert_status(403, request);
        snprintf(request, sizeof request, "GET /TOKEN/socket HTTP/1.1\r\n%s" OUR_ORIGIN UPGRADE,
                 hosts[i]);
        assert_status(403, request);
    }
}

/* half.json is in the server's current folder. */
static void no_other_path_is_served(void **state)
{
    (void)state;
    assert_status(404, GET("/TOKEN/half.json"));
    assert_status(404, GET("/TOKEN/index.html"));
    assert_status(404, GET("/TOKEN/studio.js.map"));
    assert_status(404, GET("/TOKEN/socket"));
    assert_status(404, GET("/TOKEN/..\\half.json"));
    assert_status(403, GET("/TOKEN/../half.json"));
    assert_status(403, GET("/TOKEN/%2e%2e%2fhalf.json"));
    assert_status(403, GET("/TOKEN/../studio.js"));
    assert_status(404, GET("/TOKEN/studio.js") OUR_ORIGIN UPGRADE);
    char request[512];
    snprintf(request, sizeof request, GET("/TOKEN/%s"), scratch_path("half.json"));
    assert_status(404, request);
}

static void no_other_method_or_protocol_is_served(void **state)
{
    (void)state;
    assert_status(405, "POST /TOKEN/ HTTP/1.1\r\nHost: HOST\r\nContent-Length: 0\r\n");
    assert_status(405, "OPTIONS /TOKEN/ HTTP/1.1\r\nHost: HOST\r\n");
    assert_status(404, GET("/TOKEN/socket") OUR_ORIGIN "Connection: Upgrade\r\nUpgrade: h2c\r\n");
}

static void what_is_not_http_loses_only_its_connection(void **state)
{
    (void)state;
    static char long_request[40000];
    snprintf(long_request, sizeof long_request, GET("/TOKEN/") "Cookie: %039000d\r\n", 0);
    assert_int_not_equal(studio_ask(long_request).status, 200);
    assert_int_not_equal(studio_ask("\x16\x03\x01 \x1b[2J nonsense\r\n").status, 200);
    assert_status(200, GET("/TOKEN/"));
}

/* Counts the sockets in a table of the kernel's that listen on the studio's port, at an address
 * that ends in `address`. */
static int listeners_count(const char *table, const char *address)
{
    char local[64];
    char line[512];
    int count = 0;
    snprintf(local, sizeof local, "%s:%04X 00000000", address, studio.port);
    FILE *stream = fopen(table, "r");
    while (stream && fgets(line, sizeof line, stream))
        count += strstr(line, local) && strstr(line, ":0000 0A ");
    if (stream)
        fclose(stream);
    return count;
}

static void it_listens_on_loopback_only(void **state)
{
    (void)state;
    assert_memory_equal(studio.host, "127.0.0.1:", 10);
    assert_int_equal(listeners_count("/proc/net/tcp", " 0100007F"), 1);
    assert_int_equal(listeners_count("/proc/net/tcp", " 00000000"), 0);
    assert_int_equal(listeners_count("/proc/net/tcp6", "00000000"), 0);
}

/* The kernel hands out ports from 32768 up, so any connection may take one of those while it is
 * free. */
static unsigned low_port_find(void)
{
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    unsigned port = 20000 + (unsigned)getpid() % 10000;
    int trial = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    do {
        assert_true(++port < 32768);
        address.sin_port = htons((uint16_t)port);
    } while (bind(trial, (const struct sockaddr *)&address, sizeof address) != 0);
    close(trial);
    return port;
}

static void a_chosen_port_is_used_with_a_new_token(void **state)
{
    (void)state;
    char port[16];
    snprintf(port, sizeof port, "%u", low_port_find());
    studio_stop(&studio);
    studio_start(&studio, RTM_ARGV("studio", "--port", port));
    assert_string_equal(strchr(studio.host, ':') + 1, port);
    Studio first = studio;
    rtm_fails(1, "it is in use", "studio", "--port", port);
    rtm_fails(2, "--port", "studio", "--port", "65536");
    const char *const *twice =
        ARGV((BUILD_DIR "/clients/studio/rtm-studio"), "--port", "0", "--port", port);
    const char *said = expect_exit(1, twice)->err.text;
    assert_contains(said, "--port is given twice");
    assert_contains(said, "it is in use");
    studio_stop(&studio);
    studio_start(&studio, RTM_ARGV("studio", "--port", port));
    assert_string_equal(studio.host, first.host);
    assert_string_not_equal(studio.token, first.token);
    assert_status(200, GET("/TOKEN/"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        studio_test(it_serves_the_four_assets_whole),
        studio_test(every_response_confines_the_browser),
        studio_test(a_request_without_the_token_is_refused),
        studio_test(a_wrong_token_is_refused),
        studio_test(a_foreign_origin_is_refused),
        studio_test(a_foreign_host_is_refused),
        studio_test(no_other_path_is_served),
        studio_test(no_other_method_or_protocol_is_served),
        studio_test(what_is_not_http_loses_only_its_connection),
        studio_test(it_listens_on_loopback_only),
        studio_test(a_chosen_port_is_used_with_a_new_token),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
