#include "builder.h"

#include "fifo.h"
#include "kept.h"
#include "module.h"
#include "task.h"

#include <graph/module_name.h>
#include <wire/protocol.h>

/* ---- Reading, and finding the modules' types ---- */

static const cJSON *first_module(const Builder *builder)
{
    const cJSON *json = builder->file.root ? builder->file.root : builder->kept;
    return cJSON_GetArrayItem(json_get(json, "modules"), 0);
}

static bool want_type_of(Builder *builder, const cJSON *module)
{
    free(builder->use);
    builder->module = module;
    builder->use =
        module_name_resolve(module ? json_text(module, "use") : "pass", builder->file.folder);
    return builder->use || problem_no_memory(builder->problem);
}

static Builder *builder_new(Manager *manager, const cJSON *kept, Problem *problem)
{
    Builder *builder = or_no_memory(malloc(sizeof *builder), problem);
    if (builder)
        *builder = (Builder){manager, problem, .kept = kept};
    return builder;
}

/* Takes `text` over. NULL means that memory ran out. */
static bool read_file(Builder *builder, char *text)
{
    builder->file.source = (Source){builder->problem, .text = text, .is_copy = true};
    return or_no_memory(text, builder->problem) && !task_file_read(&builder->file) &&
           want_type_of(builder, first_module(builder));
}

bool builder_from_file(Builder **builder, Manager *manager, const char *text, const char *folder,
                       Problem *problem)
{
    *builder = builder_new(manager, NULL, problem);
    if (!*builder)
        return false;
    (*builder)->file.folder = folder ? strdup(folder) : NULL;
    return read_file(*builder, folder && !(*builder)->file.folder ? NULL : strdup(text));
}

bool builder_from_kept(Builder **builder, Manager *manager, const cJSON *kept, Problem *problem)
{
    const cJSON *file = json_get(kept, "file");
    *builder = builder_new(manager, kept, problem);
    return *builder && (file ? read_file(*builder, json_print(file))
                             : want_type_of(*builder, first_module(*builder)));
}

void builder_free(Builder *builder)
{
    if (!builder)
        return;
    build_free(builder->build);
    for (size_t i = 0; i < builder->types.count; i++)
        builder->types.items[i]->users--;
    task_file_free(&builder->file);
    free(builder->types.items);
    free(builder->use);
    free(builder);
}

const char *builder_wanted_use(const Builder *builder)
{
    return builder->use;
}

bool builder_add_type(Builder *builder, ModuleType *type)
{
    const cJSON *module = builder->module;
    if (!type && module && builder->file.root)
        node_locate(json_get(module, "use"), builder->problem);
    /* Most files do without `pass`, so its lack is no error yet. */
    if (!type && module)
        return false;
    if (type && !ARRAY_APPEND(&builder->types, type))
        return problem_no_memory(builder->problem);
    if (type)
        type->users++;
    if (module)
        return want_type_of(builder, module->next);
    free(builder->use);
    builder->use = NULL;
    builder->module = first_module(builder);
    return true;
}

/* ---- What lib/graph asks of its host ---- */

Task *builder_task(const Builder *builder)
{
    return handles_find(&builder->manager->handles, builder->task, OBJECT_TASK);
}

static Module *module_at(const Builder *builder, size_t index)
{
    return builder_task(builder)->modules.items[builder->first + index];
}

static Section *section_at(const Builder *builder, Terminal terminal)
{
    if (terminal.section)
        return module_find_section(module_at(builder, terminal.module), terminal.section,
                                   builder->problem);
    Section *signal = handles_find(&builder->manager->handles, builder->signal, OBJECT_SECTION);
    if (!signal)
        problem_set(builder->problem, kdspBadHandle, "the input has been disposed of");
    return signal;
}

static const cJSON *describe(void *context, size_t entry)
{
    const Builder *builder = context;
    return builder->types.items[entry]->description;
}

static uint32_t count_channels(void *context, Terminal terminal)
{
    return section_at(context, terminal)->shape.channels;
}

/* Either section is NULL if it was not found. */
static bool join(const Builder *builder, Section *from, Section *to, const Junction *junction)
{
    return from && to &&
           join_sections(builder->manager, from, junction->from_channel, to, junction->to_channel,
                         junction->count, junction->how, builder->problem);
}

static bool connect_terminals(void *context, const Junction *junction)
{
    return join(context, section_at(context, junction->from), section_at(context, junction->to),
                junction);
}

bool builder_begin(Builder *builder, Task *task, Section *input, DSPPatchPoint point,
                   uint32_t scale, double rate)
{
    const Manager *manager = builder->manager;
    if (point != kdspNoPoint)
        input = point < kdspPlayPoint ? manager->sound_input : manager->sound_output;
    builder->task = task->object.handle;
    builder->first = task->modules.count;
    builder->signal = input ? input->object.handle : 0;
    builder->site = (BuildSite){manager->gear.rate,
                                manager->gear.frame,
                                scale,
                                rate,
                                input ? input->shape.channels : manager->gear.channels,
                                input ? input->is.type : kdspFloat32,
                                !input,
                                point};
    BuildHost host = {builder, describe, count_channels, connect_terminals};
    return !builder->file.root ||
           !build_open(&builder->file, &builder->site, &host, &builder->build);
}

/* ---- Loading ---- */

/* A task that is detached is anyone's to change, even while it is being built. */
static bool is_intact(const Builder *builder)
{
    const Task *task = builder_task(builder);
    return task && task->modules.count == builder->first + builder->count &&
           task->standing.list == kdspNoList;
}

static bool draft_module(Builder *builder, size_t type, const ModuleRequest *request,
                         Drafts *drafts)
{
    if (type >= builder->types.count)
        return problem_set(builder->problem, kdspModuleNotFound,
                           "this needs the module `pass`, which rtmd cannot load");
    return module_draft_load(builder->manager, builder_task(builder), builder->types.items[type],
                             request, drafts, builder->problem);
}

static bool draft_from_file(Builder *builder, Drafts *drafts)
{
    if (build_next(builder->build, &builder->load))
        return false;
    const ModuleLoad *load = builder->load;
    if (!load)
        return true;
    /* After a reset of the DSP the same load is drafted again. */
    if (load->replaces && load->index < builder->count &&
        strcmp(module_at(builder, load->index)->id, load->id) == 0) {
        module_unload(builder->manager, module_at(builder, load->index));
        builder->count--;
    }
    const Graph *graph = &builder->file.graph;
    ModuleRequest request = {.use = load->use,
                             .id = load->id,
                             .values = load->values,
                             .channels = load->channels,
                             .scale = load->scale,
                             .rate = load->rate,
                             .gpb_us = load->gpb_us};
    return draft_module(builder,
                        load->entry ? (size_t)(load->entry - graph->entries) : graph->modules,
                        &request, drafts);
}

static bool draft_from_list(Builder *builder, Drafts *drafts)
{
    const cJSON *json = builder->module;
    ModuleRequest request = {.use = json_text(json, "use"),
                             .id = json_text(json, "id"),
                             .values = json_get(json, "set"),
                             .channels = json_u32(json, "channels"),
                             .scale = json_u32(json, "scale"),
                             .frame = json_u32(json, "frame"),
                             .mode = json_u32(json, "mode"),
                             .rate = json_number(json, "rate", 0),
                             .gpb_us = json_number(json, "gpb_us", 0)};
    return !json || draft_module(builder, builder->count, &request, drafts);
}

bool builder_draft(Builder *builder, Drafts *drafts)
{
    if (!is_intact(builder))
        return problem_set(builder->problem, kdspWrongState,
                           "another client changed the task while it was being built");
    return builder->build ? draft_from_file(builder, drafts) : draft_from_list(builder, drafts);
}

bool builder_adopt(Builder *builder, Drafts *drafts)
{
    Manager *manager = builder->manager;
    Module *module = drafts->items[0].module;
    if (!module_adopt_load(manager, drafts, builder->problem))
        return false;
    builder->count++;
    if (builder->build) {
        module->is_unlisted = !builder->load->entry;
        module_move(module, builder->first + builder->load->index);
        build_loaded(builder->build);
        return true;
    }
    const cJSON *json = builder->module;
    builder->module = json->next;
    return module_set_skip_count(manager, module, json_int(json, "skip_count"), builder->problem) &&
           module_set_counted(manager, module, json_boolean(json, "counted", true),
                              builder->problem);
}

/* ---- Connecting ---- */

static Section *section_named(const Builder *builder, const char *name)
{
    if (strcmp(name, "input") == 0 || strcmp(name, "mix") == 0)
        return *name == 'i' ? builder->manager->sound_input : builder->manager->sound_output;
    size_t length = strcspn(name, ".");
    Module *module = module_find(builder_task(builder), name, length, builder->problem);
    return module ? module_find_section(module, name + length + (name[length] == '.'),
                                        builder->problem)
                  : NULL;
}

static bool connect_listed(const Builder *builder, const cJSON *json)
{
    Section *from = section_named(builder, json_text(json, "from"));
    Section *to = from ? section_named(builder, json_text(json, "to")) : NULL;
    int how = protocol_lookup(connection_names, json_text(json, "connection"));
    if (to && how < 0 && !section_is_fifo(from) && !section_is_fifo(to))
        return problem_set(builder->problem, kdspBadConnection, "a connection is of no known kind");
    Junction junction = {.how = (DSPConnection)how,
                         json_u32(json, "from_channel"),
                         json_u32(json, "to_channel"),
                         json_u32(json, "channels")};
    return join(builder, from, to, &junction);
}

static bool outline_give(const Builder *builder, const cJSON *outline)
{
    Task *task = builder_task(builder);
    char *text = outline_print(builder->manager, task, outline, builder->problem);
    outline_put(builder->manager, task, text);
    return text;
}

/* A task file cannot say that its modules have a clock of their own. */
static bool file_note(Builder *builder)
{
    const BuildSite *site = &builder->site;
    Task *task = builder_task(builder);
    if (!*builder->file.info.name)
        snprintf(builder->file.info.name, sizeof builder->file.info.name, "%s", task->name);
    cJSON *outline = task_file_make_strict(&builder->file, false);
    bool given = outline ? outline_give(builder, outline) : problem_no_memory(builder->problem);
    cJSON_Delete(outline);
    return given && (site->scale || site->rate > 0 ||
                     kept_note_built(builder->manager, task, site->point, builder->problem));
}

static bool connect_list(const Builder *builder)
{
    const cJSON *outline = json_get(builder->kept, "outline");
    const cJSON *connection = NULL;
    cJSON_ArrayForEach (connection, json_get(builder->kept, "connections"))
        if (!connect_listed(builder, connection))
            return false;
    return !outline || outline_give(builder, outline);
}

bool builder_connect(Builder *builder)
{
    Terminal output;
    if (!builder->build)
        return connect_list(builder);
    if (build_connect(builder->build, &output))
        return false;
    builder->output = output.section ? section_at(builder, output) : NULL;
    return builder->site.point == kdspNoPoint || file_note(builder);
}

void builder_undo(Builder *builder)
{
    if (builder->build)
        build_blame_load(builder->build);
    task_file_blame(&builder->file, builder->problem);
    for (; builder->count > 0 && is_intact(builder); builder->count--)
        module_unload(builder->manager, module_at(builder, builder->count - 1));
}
