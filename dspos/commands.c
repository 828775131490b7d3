#include "commands.h"

#include "frame/guard.h"
#include "pending_changes.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>

typedef struct Command {
    CommandHeader header;
    char *body;
    int file;       /* or -1 */
    bool file_lost; /* the kernel drops it if the process has no descriptor to spare */
} Command;

typedef struct Reply {
    CommandHeader header;
    union {
        HelloReply hello;
        uint32_t error;
        struct {
            DesignReply designed;
            ReplyShape shapes[MAX_SECTIONS];
        };
    };
} Reply;

/* Each returns false only if the DSP cannot go on. */
typedef bool Handler(Service *service, const Command *command, Reply *reply);

static uint32_t slot_in(const Command *command)
{
    return *(const uint32_t *)command->body;
}

static bool hello(Service *service, const Command *command, Reply *reply)
{
    (void)command;
    reply->hello = service->hello;
    reply->header.bytes = sizeof reply->hello;
    return true;
}

static bool setup(Service *service, const Command *command, Reply *reply)
{
    const SetupCommand *request = (const SetupCommand *)command->body;
    const char *path = (const char *)(request + 1);
    size_t bytes = command->header.bytes - sizeof *request - request->path_bytes;
    DesignReply *designed = &reply->designed;
    *designed = (DesignReply){0};
    reply->header.bytes = sizeof *designed;

    Library *library =
        library_open(&service->libraries,
                     (LibraryName){request->library, command->file, path, path + strlen(path) + 1},
                     designed->text, sizeof designed->text);
    if (!library) {
        designed->error = kdspBadModule;
        return true;
    }
    Instance *instance =
        instance_new(library, request, path + request->path_bytes, bytes, designed);
    if (!instance) {
        library_close(&service->libraries, library);
        return true;
    }
    service->tables.runners[request->instance] = &instance->runner;
    memory_touch(&service->shared->modules[request->instance], sizeof(ModuleMeter));
    for (uint32_t i = 0; i < instance->runner.section_count && i < MAX_SECTIONS; i++) {
        reply->shapes[i] = (ReplyShape){instance->shapes[i].channels, instance->shapes[i].length};
        reply->header.bytes += sizeof(ReplyShape);
    }
    return true;
}

static bool design(Service *service, const Command *command, Reply *reply)
{
    const DesignCommand *request = (const DesignCommand *)command->body;
    reply->designed = (DesignReply){0};
    reply->header.bytes = sizeof reply->designed;
    instance_design(service_instance(service, request->instance), request, request + 1,
                    command->header.bytes - sizeof *request, &reply->designed);
    return true;
}

static bool abandon(Service *service, const Command *command, Reply *reply)
{
    (void)reply;
    Instance *instance = service_instance(service, slot_in(command));
    if (instance)
        instance_abandon_design(instance);
    return true;
}

static bool teardown(Service *service, const Command *command, Reply *reply)
{
    (void)reply;
    Instance *instance = service_instance(service, slot_in(command));
    if (instance) {
        Library *library = instance->library;
        pending_changes_recall(service, slot_in(command));
        instance_free(instance);
        library_close(&service->libraries, library);
    }
    service->tables.runners[slot_in(command)] = NULL;
    return true;
}

static void fill_block(const Service *service, const BlockCommand *request, char *block)
{
    const Instance *instance =
        request->instance == NO_INSTANCE ? NULL : service_instance(service, request->instance);
    const DSPSectionShape *shape = instance ? &instance->shapes[request->section] : NULL;
    if (!shape || !shape->initial)
        return;
    size_t element = DSPDataTypeSize(instance->library->descriptor.sections[request->section].type);
    size_t length = request->length < shape->length ? request->length : shape->length;
    for (size_t channel = 0; channel < shape->channels; channel++)
        memcpy(block + channel * request->stride,
               (const char *)shape->initial + channel * shape->length * element, length * element);
}

static bool new_block(Service *service, const Command *command, Reply *reply)
{
    (void)reply;
    const BlockCommand *request = (const BlockCommand *)command->body;
    bool shared = command->file >= 0;
    char *block =
        shared ? memory_map(command->file, request->bytes, true) : memory_new(request->bytes);
    service->tables.blocks[request->block] = block;
    service->mapped_bytes[request->block] = shared ? request->bytes : 0;
    if (block)
        fill_block(service, request, block);
    return block;
}

static bool free_block(Service *service, const Command *command, Reply *reply)
{
    (void)reply;
    uint32_t slot = slot_in(command);
    if (service->mapped_bytes[slot])
        munmap(service->tables.blocks[slot], service->mapped_bytes[slot]);
    else
        free(service->tables.blocks[slot]);
    service->tables.blocks[slot] = NULL;
    return true;
}

static bool commit(Service *service, const Command *command, Reply *reply)
{
    DSPError result = kdspNoError;
    bool able = pending_changes_commit(service, (const CommitCommand *)command->body, command->file,
                                       &result);
    reply->error = result;
    reply->header.bytes = sizeof reply->error;
    return able;
}

static Handler *const handlers[COMMAND_KIND_COUNT] = {
    [COMMAND_HELLO] = hello,           [COMMAND_SETUP] = setup,       [COMMAND_DESIGN] = design,
    [COMMAND_ABANDON] = abandon,       [COMMAND_TEARDOWN] = teardown, [COMMAND_BLOCK] = new_block,
    [COMMAND_FREE_BLOCK] = free_block, [COMMAND_COMMIT] = commit,
};

static bool handle(Service *service, const Command *command, Reply *reply)
{
    bool runs_hooks =
        command->header.kind == COMMAND_SETUP || command->header.kind == COMMAND_DESIGN;
    char name[24];
    if (runs_hooks) {
        snprintf(name, sizeof name, GUARD_HOOK_NAME "%u", slot_in(command));
        prctl(PR_SET_NAME, name);
    }
    atomic_store(&service->shared->in_hook, command->header.kind != COMMAND_COMMIT);
    bool able = handlers[command->header.kind](service, command, reply);
    atomic_store(&service->shared->in_hook, false);
    if (runs_hooks)
        prctl(PR_SET_NAME, "rtm-dsp");
    return able;
}

static bool receive(void *data, size_t bytes, Command *command)
{
    for (size_t done = 0; done < bytes;) {
        alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
        struct iovec part = {(char *)data + done, bytes - done};
        struct msghdr message = {.msg_iov = &part,
                                 .msg_iovlen = 1,
                                 .msg_control = control,
                                 .msg_controllen = sizeof control};
        ssize_t got = recvmsg(INHERITED_SOCKET_FD, &message, MSG_CMSG_CLOEXEC);
        if (got < 0 && errno == EINTR)
            continue;
        if (got <= 0)
            return false;
        if (CMSG_FIRSTHDR(&message))
            memcpy(&command->file, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof command->file);
        command->file_lost |= (message.msg_flags & MSG_CTRUNC) != 0;
        done += (size_t)got;
    }
    return true;
}

static bool send_reply(const Reply *reply)
{
    size_t bytes = sizeof reply->header + reply->header.bytes;
    for (size_t done = 0; done < bytes;) {
        ssize_t sent = write(INHERITED_SOCKET_FD, (const char *)reply + done, bytes - done);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

bool commands_serve(Service *service)
{
    for (;;) {
        Command command = {.file = -1};
        if (!receive(&command.header, sizeof command.header, &command))
            return true;
        command.body = calloc(command.header.bytes + 1, 1);
        if (!command.body)
            return false;
        bool whole = receive(command.body, command.header.bytes, &command);

        Reply reply;
        reply.header = (CommandHeader){command.header.kind, 0};
        bool able = !whole || (!command.file_lost && handle(service, &command, &reply));
        free(command.body);
        if (command.file >= 0)
            close(command.file);
        if (!able || !whole || !send_reply(&reply))
            return able;
    }
}
