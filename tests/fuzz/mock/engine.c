#include "engine.h"

#include "shelf.h"
#include "target.h"

#include <json/json.h>

enum {
    REFUSED_SETTING = 13
};

static void design(const char *settings, const char *end, double gpb_ns, Reply *reply)
{
    double first = 0;
    if (settings < end)
        memcpy(&first, settings, sizeof first);
    reply->header.bytes = sizeof reply->designed;
    reply->designed = (DesignReply){.latency = first > 0 && first < 1e6 ? (uint32_t)first : 0,
                                    .separable = true,
                                    .gpb_ns = gpb_ns};
    reply->designed.gpb_ns += reply->designed.latency;
    if (first == REFUSED_SETTING)
        reply->designed = (DesignReply){kdspBadParameter, .parameter = "lag", .text = "unlucky"};
}

static bool is_scalable(const cJSON *section)
{
    const cJSON *flag = NULL;
    cJSON_ArrayForEach (flag, json_get(section, "flags")) {
        if (cJSON_IsString(flag) && strcmp(flag->valuestring, "scalable") == 0)
            return true;
    }
    return false;
}

static void set_up(const char *body, const char *end, Reply *reply)
{
    SetupCommand setup;
    memcpy(&setup, body, sizeof setup);
    require(setup.channels > 0 && setup.first_channel + setup.channels <= setup.all_channels,
            "%u channels from %u", setup.channels, setup.first_channel);
    design(body + sizeof setup + setup.path_bytes, end, setup.gpb_ns, reply);
    reply->designed.setup_memory = 100ULL * setup.channels;
    ReplyShape *shape = reply->shapes;
    const cJSON *section = NULL;
    cJSON_ArrayForEach (section,
                        json_get(shelf_find(body + sizeof setup)->description, "sections")) {
        uint32_t channels = (uint32_t)json_count(section, "channels");
        uint64_t length = json_count(section, "length") * (is_scalable(section) ? setup.scale : 1);
        *shape++ = (ReplyShape){channels ? channels : setup.channels, (uint32_t)length};
        reply->header.bytes += (uint32_t)sizeof *shape;
    }
}

static void redesign(const char *body, const char *end, Reply *reply)
{
    DesignCommand wanted;
    memcpy(&wanted, body, sizeof wanted);
    design(body + sizeof wanted, end, wanted.gpb_ns, reply);
}

static void keep_books(Engine *engine, CommandKind kind, uint32_t slot)
{
    require(slot < ENGINE_SLOTS, "%u", slot);
    if (kind == COMMAND_SETUP) {
        require(!engine->instances[slot], "instance %u is set up twice", slot);
        engine->instances[slot] = true;
        engine->instance_count++;
    } else if (kind == COMMAND_DESIGN) {
        require(engine->instances[slot], "instance %u is designed, and absent", slot);
    } else if (kind == COMMAND_TEARDOWN) {
        engine->instance_count -= engine->instances[slot];
        engine->instances[slot] = false;
    } else if (kind == COMMAND_BLOCK || kind == COMMAND_FREE_BLOCK) {
        require(engine->blocks[slot] == (kind == COMMAND_FREE_BLOCK), "block %u", slot);
        engine->blocks[slot] = kind == COMMAND_BLOCK;
    }
}

void engine_obey(Engine *engine, CommandHeader header, const char *body, Reply *reply)
{
    uint32_t first_word = 0;
    require(header.kind < COMMAND_KIND_COUNT, "%u", header.kind);
    memcpy(&first_word, body, header.kind == COMMAND_HELLO ? 0 : sizeof first_word);
    keep_books(engine, header.kind, first_word);
    *reply = (Reply){.header.kind = header.kind};
    if (header.kind == COMMAND_HELLO) {
        memcpy(&reply->designed, &(HelloReply){true, true}, sizeof(HelloReply));
        reply->header.bytes = sizeof(HelloReply);
    } else if (header.kind == COMMAND_SETUP) {
        set_up(body, body + header.bytes, reply);
    } else if (header.kind == COMMAND_DESIGN) {
        redesign(body, body + header.bytes, reply);
    } else if (header.kind == COMMAND_COMMIT) {
        reply->header.bytes = sizeof(uint32_t);
    }
}
