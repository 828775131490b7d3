#include "children.h"

#include "cable.h"
#include "engine.h"
#include "shelf.h"
#include "target.h"

DECLARE_WRAP(child_start);
DECLARE_WRAP(child_kill);
DECLARE_WRAP(child_free);

enum {
    MAX_CHILDREN = 6,
    MAX_GARBLES = 16,
};

typedef struct MockChild {
    Child child;
    Cable *cable;             /* NULL while this is unused */
    const Shelved *described; /* NULL for a DSP */
    int fatal_signal;
    Engine engine;
} MockChild;

typedef struct Garble {
    uint64_t reply;
    uint32_t word, value;
} Garble;

static MockChild children[MAX_CHILDREN];
static Garble garbles[MAX_GARBLES];
static size_t garble_count;
static uint64_t replies;

Child *WRAP(child_start)(uv_loop_t *loop, const ChildConfig *config, Problem *problem)
{
    MockChild *mock = children;
    while (mock < children + MAX_CHILDREN && mock->cable)
        mock++;
    require(mock < children + MAX_CHILDREN, "too many children");
    Cable *cable = cable_open();
    Channel *channel = channel_open(loop, cable->file, config->on_change, config->context);
    if (!channel) {
        cable_close(cable);
        problem_no_memory(problem);
        return NULL;
    }
    bool describes = strcmp(config->arguments[0], "--describe") == 0;
    *mock = (MockChild){
        .child = {.channel = channel, .on_change = config->on_change, .context = config->context},
        .cable = cable,
        .described = describes ? shelf_find(config->arguments[1]) : NULL};
    return &mock->child;
}

void WRAP(child_kill)(Child *child)
{
    ((MockChild *)child)->fatal_signal = SIGKILL;
}

void WRAP(child_free)(Child *child)
{
    MockChild *mock = (MockChild *)child;
    if (!mock)
        return;
    channel_close(child->channel);
    cable_close(mock->cable);
    mock->cable = NULL;
}

void children_crash(Child *child)
{
    ((MockChild *)child)->fatal_signal = SIGSEGV;
}

void children_garble(uint32_t skipped, uint32_t word, uint32_t value)
{
    if (garble_count < MAX_GARBLES && word < sizeof(Reply) / sizeof value)
        garbles[garble_count++] = (Garble){replies + skipped, word, value};
}

void children_stop_garbling(void)
{
    garble_count = 0;
}

static void send_reply(Channel *channel, Reply *reply)
{
    size_t bytes = sizeof reply->header + reply->header.bytes;
    for (const Garble *garble = garbles; garble < garbles + garble_count; garble++)
        if (garble->reply == replies)
            memcpy((char *)reply + garble->word * sizeof garble->value, &garble->value,
                   sizeof garble->value);
    replies++;
    /* An odd length is left as a lie, and any other is made true. */
    if (reply->header.bytes % 2 == 0 && reply->header.bytes <= sizeof *reply - sizeof reply->header)
        bytes = sizeof reply->header + reply->header.bytes;
    cable_say(channel, reply, bytes);
}

static bool obey_commands(MockChild *mock)
{
    Cable *cable = mock->cable;
    size_t done = 0;
    for (CommandHeader header; done < cable->count; done += sizeof header + header.bytes) {
        Reply reply;
        memcpy(&header, cable->heard + done, sizeof header);
        require(done + sizeof header + header.bytes <= cable->count, "a command is not whole");
        engine_obey(&mock->engine, header, cable->heard + done + sizeof header, &reply);
        send_reply(mock->child.channel, &reply);
    }
    cable_take(cable, done);
    return done > 0;
}

static bool attend(MockChild *mock)
{
    Child *child = &mock->child;
    if (mock->described && mock->described->text)
        cable_say(child->channel, mock->described->text, strlen(mock->described->text));
    child->signal = mock->fatal_signal;
    child->exited = mock->described || child->signal || mock->cable->shut || child->channel->ended;
    if (!child->exited && !obey_commands(mock))
        return false;
    child->on_change(child->context);
    return true;
}

bool children_attend(void)
{
    bool any = false;
    for (MockChild *mock = children; mock < children + MAX_CHILDREN; mock++)
        any |= mock->cable && !mock->child.exited && attend(mock);
    return any;
}

size_t children_count_instances(void)
{
    size_t count = 0;
    for (const MockChild *mock = children; mock < children + MAX_CHILDREN; mock++)
        count += mock->cable ? mock->engine.instance_count : 0;
    return count;
}
