#include "player.h"

#include <signal.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>

static bool has_ended(const Player *player)
{
    siginfo_t ended = {0};
    assert_int_equal(waitid(P_PID, (id_t)player->process.pid, &ended, WEXITED | WNOHANG | WNOWAIT),
                     0);
    return ended.si_pid != 0;
}

/* Keys need no newline on it. */
static int terminal_open(void)
{
    struct termios mode;
    int terminal = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(terminal >= 0 && unlockpt(terminal) == 0 && tcgetattr(terminal, &mode) == 0);
    cfmakeraw(&mode);
    assert_int_equal(tcsetattr(terminal, TCSANOW, &mode), 0);
    return terminal;
}

void player_turn(Player *player, const char *awaited)
{
    if (has_ended(player)) {
        int status = process_finish(&player->process);
        fail_test("it ended with %d before %s: %s", status, awaited, player->process.err.text);
    }
    audience_turn(player->audience, awaited);
}

static void socket_connect(Player *player)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX, .sun_path = "control"};
    player->control = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    while (connect(player->control, (const struct sockaddr *)&address, sizeof address) < 0)
        player_turn(player, "its socket");
}

static void environment_set(void)
{
    char configuration[1024];
    snprintf(configuration, sizeof configuration,
             "bind_to_address \"%s\"\n"
             "zeroconf_enabled \"no\"\n"
             "audio_output {\n type \"alsa\"\n name \"rtm\"\n device \"rtm\"\n"
             " mixer_type \"hardware\"\n mixer_device \"rtm\"\n mixer_control \"Master\"\n}\n",
             scratch_path("control"));
    scratch_write("mpd.conf", configuration);
    /* PortAudio 19.6 fails an assertion of its own if every PCM can be opened. */
    scratch_write("alsa.conf",
                  "<" BUILD_DIR "/clients/alsa/uninstalled.conf>\npcm.absent { type hw }");
    setenv("ALSA_CONFIG_PATH", scratch_path("alsa.conf"), 1);
    setenv("GST_REGISTRY", BUILD_DIR "/tests/clients/alsa/players/gstreamer.registry", 1);
    setenv("JACK_DEFAULT_SERVER", "rtm-test-none", 1);
    setenv("JACK_NO_START_SERVER", "1", 1);
}

static void queue_add(Player *player, const char *track)
{
    char command[1024];
    snprintf(command, sizeof command, "add \"file://%s\"\n", scratch_path(track));
    player_ask(player, command);
}

void player_start(Player *player, const PlayerKind *kind, Audience *audience, const char *first,
                  const char *second)
{
    char line[1024];
    *player = (Player){
        .kind = kind, .audience = audience, .control = kind->has_socket ? -1 : terminal_open()};
    environment_set();
    snprintf(line, sizeof line, "exec %s <%s >/dev/null", kind->line,
             kind->has_socket ? "/dev/null" : ptsname(player->control));
    process_start(&player->process, ARGV("sh", "-c", line, "sh", first, second));
    if (!kind->is_server)
        return;
    socket_connect(player);
    queue_add(player, first);
    if (second)
        queue_add(player, second);
    player_ask(player, "play\n");
}

void player_send(Player *player, const char *text)
{
    if (player->control < 0)
        socket_connect(player);
    assert_int_equal(write(player->control, text, strlen(text)), strlen(text));
}

const char *player_ask(Player *player, const char *command)
{
    static char answer[4096];
    size_t used = 0;
    player_send(player, command);
    for (answer[0] = '\0'; used < 3 || strcmp(answer + used - 3, "OK\n") != 0;) {
        ssize_t got = recv(player->control, answer + used, sizeof answer - 1 - used, MSG_DONTWAIT);
        used += got > 0 ? (size_t)got : 0;
        answer[used] = '\0';
        if (got == 0 || strstr(answer, "ACK ") || strstr(answer, "error:"))
            fail_test("MPD answered %s with: %s", command, answer);
        audience_turn(player->audience, "MPD's answer");
    }
    return answer;
}

void player_quit(Player *player)
{
    if (player->kind->quit)
        player_send(player, player->kind->quit);
    else
        kill(player->process.pid, SIGTERM);
}

void player_finish(Player *player)
{
    while (!has_ended(player))
        audience_turn(player->audience, "the player's end");
    int status = process_finish(&player->process);
    if (status != 0 || strstr(player->process.err.text, "rtm: "))
        fail_test("it ended with %d: %s", status, player->process.err.text);
    process_free(&player->process);
    if (player->control >= 0)
        close(player->control);
}
