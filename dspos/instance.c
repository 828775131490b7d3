#include "instance.h"

#include "settings.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Hook {
    DSPSetup setup; /* first, so that a module's calls can find the rest */
    Arena *arena;
    DesignReply *reply;
} Hook;

static void lack_memory(DesignReply *reply)
{
    reply->error = kdspNotEnoughMemory;
    snprintf(reply->text, sizeof reply->text, "it needs more memory than this client has left");
}

static void *allocate(DSPSetup *setup, size_t bytes)
{
    Hook *hook = (Hook *)setup;
    void *memory = arena_allocate(hook->arena, bytes);
    if (!memory)
        lack_memory(hook->reply);
    return memory;
}

__attribute__((format(printf, 3, 0))) static void refuse(DSPSetup *setup, const char *parameter,
                                                         const char *format, va_list arguments)
{
    DesignReply *reply = ((Hook *)setup)->reply;
    reply->error = kdspBadParameter;
    snprintf(reply->parameter, sizeof reply->parameter, "%s", parameter ? parameter : "");
    vsnprintf(reply->text, sizeof reply->text, format, arguments);
}

__attribute__((format(printf, 2, 0))) static void warn(DSPSetup *setup, const char *format,
                                                       va_list arguments)
{
    DesignReply *reply = ((Hook *)setup)->reply;
    size_t used = strlen(reply->text);
    if (reply->error || used + 2 >= sizeof reply->text)
        return;
    if (used > 0)
        reply->text[used++] = '\n';
    vsnprintf(reply->text + used, sizeof reply->text - used, format, arguments);
}

static const DSPSetupCalls setup_calls = {sizeof setup_calls, allocate, refuse, warn};

static Hook hook_for(Instance *instance, Arena *arena, DesignReply *reply)
{
    const SetupCommand *request = &instance->request;
    DSPSetup setup = {.size = sizeof setup,
                      .calls = &setup_calls,
                      .rate = request->rate,
                      .frame_rate = request->frame_rate,
                      .scale = request->scale,
                      .channels = request->channels,
                      .mode = request->mode,
                      .sections = instance->shapes,
                      .context = instance->library->descriptor.context,
                      .gpb_given = request->gpb_given,
                      .first_channel = request->first_channel,
                      .all_channels =
                          request->all_channels ? request->all_channels : request->channels,
                      .instance = instance->runner.instance,
                      .gpb_ns = request->gpb_ns,
                      .latency = instance->library->descriptor.latency};
    return (Hook){setup, arena, reply};
}

static bool run_hook(Hook *hook, bool (*function)(DSPSetup *))
{
    DesignReply *reply = hook->reply;
    if (!hook->setup.settings) {
        if (!reply->error)
            lack_memory(reply);
        return false;
    }
    if (!function || function(&hook->setup)) {
        /* It has got by without what it could not allocate. */
        if (reply->error)
            *reply = (DesignReply){0};
        return true;
    }
    if (!reply->error) {
        reply->error = kdspBadParameter;
        snprintf(reply->text, sizeof reply->text, "it refused its settings and did not say why");
    }
    return false;
}

void instance_free_design(const Instance *instance, Design *design)
{
    const DSPModuleDescriptor *descriptor = &instance->library->descriptor;
    if (design->data && descriptor->design && descriptor->discard)
        descriptor->discard(design->data);
    arena_free(&design->arena);
    free(design);
}

void instance_abandon_design(Instance *instance)
{
    if (instance->waiting)
        instance_free_design(instance, instance->waiting);
    instance->waiting = NULL;
}

void instance_design(Instance *instance, const DesignCommand *request, const void *settings,
                     size_t bytes, DesignReply *reply)
{
    const DSPModuleDescriptor *descriptor = &instance->library->descriptor;
    instance_abandon_design(instance);
    Design *design = calloc(1, sizeof *design);
    if (!design) {
        lack_memory(reply);
        return;
    }
    design->arena.limit = request->memory_limit;
    Hook hook = hook_for(instance, &design->arena, reply);
    void *decoded = settings_decode(descriptor, settings, bytes, &design->arena, reply);
    hook.setup.settings = decoded;
    hook.setup.mode = request->mode;
    hook.setup.gpb_ns = request->gpb_ns;
    if (!run_hook(&hook, descriptor->design)) {
        instance_free_design(instance, design);
        return;
    }
    design->data = descriptor->design ? hook.setup.design : decoded;
    design->mode = request->mode;
    instance->waiting = design;
    reply->separable = instance->separable;
    reply->gpb_ns = hook.setup.gpb_ns;
    reply->latency = hook.setup.latency;
    reply->tail = hook.setup.tail;
    reply->setup_memory = instance->arena.bytes;
    reply->design_memory = design->arena.bytes;
}

static bool is_kept(const KeptDesigns *kept, const Design *design)
{
    for (unsigned i = 0; i < kept->count; i++)
        if (kept->designs[i] == design->data)
            return true;
    return false;
}

Design *instance_take_design(Instance *instance)
{
    Design *design = instance->waiting;
    instance->waiting = NULL;
    return design;
}

void instance_adopt_design(Instance *instance, Design *newest, const KeptDesigns *kept)
{
    newest->older = instance->designs;
    instance->designs = newest;
    for (Design **link = &instance->designs->older; *link;) {
        Design *design = *link;
        if (is_kept(kept, design)) {
            link = &design->older;
        } else {
            *link = design->older;
            instance_free_design(instance, design);
        }
    }
}

static bool shape_sections(Instance *instance)
{
    Runner *runner = &instance->runner;
    const DSPSectionDescriptor *sections = runner->sections;
    while (sections && sections[runner->section_count].name)
        runner->section_count++;
    instance->shapes =
        arena_allocate(&instance->arena, runner->section_count * sizeof *instance->shapes);
    for (uint32_t i = 0; sections && instance->shapes && i < runner->section_count; i++) {
        const DSPSectionDescriptor *section = &sections[i];
        uint64_t length = section->length;
        if (section->flags & kdspScalable)
            length *= instance->request.scale;
        instance->shapes[i] = (DSPSectionShape){
            .channels = section->channels ? section->channels : instance->request.channels,
            .length = length < UINT32_MAX ? (uint32_t)length : UINT32_MAX,
            .initial = section->initial};
    }
    return instance->shapes;
}

static bool set_up(Instance *instance, const void *settings, size_t bytes, DesignReply *reply)
{
    const DSPModuleDescriptor *descriptor = &instance->library->descriptor;
    Runner *runner = &instance->runner;
    runner->run = descriptor->run;
    runner->sections = descriptor->sections;
    runner->rate = instance->request.rate;
    runner->mailbox_size = descriptor->mailbox;
    runner->mailbox = arena_allocate(&instance->arena, descriptor->mailbox * sizeof(Mail));
    if (!runner->mailbox || !shape_sections(instance)) {
        lack_memory(reply);
        return false;
    }
    if (!descriptor->setup)
        return true;
    Hook hook = hook_for(instance, &instance->arena, reply);
    hook.setup.settings = settings_decode(descriptor, settings, bytes, &instance->arena, reply);
    instance->set_up = run_hook(&hook, descriptor->setup);
    runner->instance = hook.setup.instance;
    instance->separable = hook.setup.separable;
    return instance->set_up;
}

Instance *instance_new(Library *library, const SetupCommand *request, const void *settings,
                       size_t bytes, DesignReply *reply)
{
    Instance *instance = memory_new(sizeof *instance);
    if (!instance) {
        lack_memory(reply);
        return NULL;
    }
    instance->library = library;
    instance->request = *request;
    instance->arena.limit = request->memory_limit;
    if (set_up(instance, settings, bytes, reply)) {
        DesignCommand first = {request->instance, request->mode, request->gpb_ns,
                               request->memory_limit - instance->arena.bytes};
        instance_design(instance, &first, settings, bytes, reply);
    }
    if (!instance->waiting) {
        instance_free(instance);
        return NULL;
    }
    instance->runner.design = instance->waiting->data;
    instance->runner.mode = request->mode;
    instance_adopt_design(instance, instance_take_design(instance), &instance->runner.kept);
    return instance;
}

void instance_free(Instance *instance)
{
    instance_abandon_design(instance);
    while (instance->designs) {
        Design *older = instance->designs->older;
        instance_free_design(instance, instance->designs);
        instance->designs = older;
    }
    if (instance->set_up && instance->library->descriptor.teardown)
        instance->library->descriptor.teardown(instance->runner.instance);
    free(instance->runner.switches);
    arena_free(&instance->arena);
    free(instance);
}
