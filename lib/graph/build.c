/* The order of a build, and the modules that it has the host load. */
#include "module_name.h"
#include "vertex.h"

enum {
    MOST_ROUNDS = 4,
};

/* The steps below return kdspNotEnoughMemory without describing it. */
static DSPError memory_describe(const DSPTaskFile *file, DSPError error)
{
    return error == kdspNotEnoughMemory ? source_fail_for_memory(&file->source) : error;
}

static DSPError build_begin(Build *build)
{
    const Graph *graph = build->graph;
    build->vertices = calloc(graph->count, sizeof(Vertex));
    build->pairs = calloc(graph->wire_count + 1, sizeof(PortPair));
    if (!build->vertices || !build->pairs)
        return kdspNotEnoughMemory;
    build->in = vertex_of(build, graph->in);
    build->out = vertex_of(build, graph->out);

    DSPError error = build_check(build);
    if (!error)
        widths_want(build);
    return error;
}

DSPError build_open(const DSPTaskFile *file, const BuildSite *site, const BuildHost *host,
                    Build **build)
{
    *build = malloc(sizeof **build);
    if (*build)
        **build =
            (Build){file, &file->graph, *site, *host, site_rate(site), .frame = site_frame(site)};
    return memory_describe(file, *build ? build_begin(*build) : kdspNotEnoughMemory);
}

static void load_clear(ModuleLoad *load)
{
    free(load->use);
    cJSON_Delete(load->values);
    *load = (ModuleLoad){0};
}

void build_free(Build *build)
{
    if (!build)
        return;
    for (size_t i = 0; build->vertices && i < build->graph->count; i++)
        free(build->vertices[i].ports);
    load_clear(&build->load);
    free(build->vertices);
    free(build->pairs);
    free(build->passes);
    free(build);
}

/* ---- The `pass` modules that are added where wires need a section to meet in ---- */

static Pass *pass_add(Build *build, size_t *count, uint32_t channels, const cJSON *place)
{
    Pass *pass = &build->passes[build->pass_count++];
    *pass = (Pass){(*count)++, .channels = channels, .place = place};
    return pass;
}

/* The id of a feed has a space, which no id in a file can have. */
static void feeds_plan(Build *build, Vertex *vertex, size_t *count)
{
    EACH_PORT (port, vertex) {
        if (!port->gathered)
            continue;
        Pass *pass = pass_add(build, count, port->channels, vertex->entry->json);
        snprintf(pass->id, sizeof pass->id, "feed %zu", *count);
        pass->rate = port->rate == build->rate ? 0 : port->rate;
        port->terminal = (Terminal){pass->index, "in"};
    }
    vertex->index = (*count)++;
    EACH_PORT (port, vertex)
        if (!port->gathered)
            port->terminal = (Terminal){vertex->index, port->name};
}

/* "out" may be written over "in" as soon as its module has run, so no later one may read "in". */
static bool out_is_one_section(const Build *build)
{
    const Graph *graph = build->graph;
    const GraphWire *last = graph->out->inputs;
    if (last->next_input || last->from.count || last->to.count || last->from.entry == graph->in ||
        ports_of(build, last)->from->kind != kdspOutputSection)
        return false;
    for (const GraphWire *wire = graph->in->outputs; wire; wire = wire->next_output)
        if (wire->to.entry->step > last->from.entry->step)
            return false;
    return true;
}

static void out_plan(Build *build, size_t *count)
{
    const GraphWire *wire = build->graph->out->inputs;
    Port *out = build->out->ports;
    out->channels = width_of_out(build);
    if (out_is_one_section(build)) {
        build->output = ports_of(build, wire)->from->terminal;
    } else {
        Pass *pass = pass_add(build, count, out->channels, wire->json);
        strcpy(pass->id, "out");
        out->terminal = (Terminal){pass->index, "in"};
        build->output = (Terminal){pass->index, "out"};
    }

    /* To replace all of the signal with fewer channels, the open inputs of a pass are the silence.
     */
    DSPPatchPoint point = build->site.point;
    build->is_widened = point_writes(point) && point != kdspPlayPoint && out->channels > 1 &&
                        out->channels < build->site.channels;
    if (build->is_widened)
        pass_add(build, count, build->site.channels, width_find_widest(build)->json);
}

/* Once the channels are final: lists the passes, and gives each port its terminal. */
static DSPError passes_plan(Build *build)
{
    const Graph *graph = build->graph;
    size_t most = 2;
    for (size_t i = 0; i < graph->modules; i++)
        EACH_PORT (port, &build->vertices[i])
            most += port->gathered;
    build->passes = calloc(most, sizeof(Pass));
    if (!build->passes)
        return kdspNotEnoughMemory;

    size_t count = 0;
    for (size_t i = 0; i < graph->modules; i++)
        feeds_plan(build, vertex_of(build, graph->order[i]), &count);
    if (build->out->ports->wires)
        out_plan(build, &count);
    return kdspNoError;
}

/* ---- What to load next ---- */

/* Asks for the load at `rate`, or with 0 at the task's rate. */
static DSPError load_set_clock(Build *build, double rate)
{
    const BuildSite *site = &build->site;
    double scale = rate > 0 ? build->frame * rate / build->rate : site->scale;
    if (scale != floor(scale)) {
        problem_set(build->file->source.problem, kdspNoScalingVector,
                    "a frame of %.0f samples at %.0f Hz is no whole number of samples at %.0f Hz; "
                    "choose another rate, or another --frame",
                    build->frame, build->rate, rate);
        return kdspNoScalingVector;
    }
    /* Only a task with a clock of its own passes that on to a module with a rate. */
    if (rate == 0 || (site->scale && site->rate > 0))
        build->load.scale = (uint32_t)fmin(scale, UINT32_MAX);
    build->load.rate = rate > 0 ? rate : site->rate;
    return kdspNoError;
}

static DSPError load_vertex(Build *build, const Vertex *vertex, uint32_t channels)
{
    const GraphEntry *entry = vertex->entry;
    ModuleLoad *load = &build->load;
    *load = (ModuleLoad){build->step,
                         vertex->channels > 0,
                         entry,
                         module_name_resolve(entry->use, build->file->folder),
                         entry->id,
                         .channels = channels,
                         .gpb_us = entry->gpb_us};
    if (entry->set)
        load->values = settings_copy(vertex, build->file->folder);
    if (!load->use || (entry->set && !load->values))
        return kdspNotEnoughMemory;
    return load_set_clock(build, entry->rate);
}

static DSPError load_pass(Build *build, const Pass *pass)
{
    build->load = (ModuleLoad){pass->index, .use = strdup("pass"),
                               .id = *pass->id ? pass->id : NULL, .channels = pass->channels};
    return build->load.use ? load_set_clock(build, pass->rate) : kdspNotEnoughMemory;
}

/* What a module gives out is known only once it is loaded, which is too late for a generator or a
 * loop that runs before it. So there are further rounds, which load again each module whose
 * channels have changed, until a round changes nothing. */
static DSPError load_choose(Build *build)
{
    const Graph *graph = build->graph;
    while (!build->passes) {
        for (; build->step < graph->modules; build->step++) {
            Vertex *vertex = vertex_of(build, graph->order[build->step]);
            uint32_t channels = width_choose(build, vertex);
            if (channels != vertex->channels)
                return load_vertex(build, vertex, channels);
        }
        if (!build->has_changed || ++build->round == MOST_ROUNDS) {
            if (passes_plan(build))
                return kdspNotEnoughMemory;
        } else {
            widths_want(build);
            build->step = 0;
            build->has_changed = false;
        }
    }
    if (build->passes_loaded < build->pass_count)
        return load_pass(build, &build->passes[build->passes_loaded]);
    return kdspNoError;
}

DSPError build_next(Build *build, const ModuleLoad **load)
{
    DSPError error = build->load.use ? kdspNoError : load_choose(build);
    *load = build->load.use ? &build->load : NULL;
    return memory_describe(build->file, error);
}

/* Only an output's channels are asked for. Modules leave their inputs as declared, and if one does
 * not, the host refuses the wire. */
static void vertex_loaded(Build *build, Vertex *vertex)
{
    vertex->channels = build->load.channels;
    EACH_PORT (port, vertex) {
        if (port->wires && port_is_input(port))
            port->channels = port->declared ? port->declared : vertex->channels;
        else if (port->wires)
            port->channels = build->host.count_channels(build->host.context,
                                                        (Terminal){build->step, port->name});
    }
    build->has_changed = true;
    build->step++;
}

void build_loaded(Build *build)
{
    if (build->load.entry)
        vertex_loaded(build, vertex_of(build, build->load.entry));
    else
        build->passes_loaded++;
    load_clear(&build->load);
}

void build_blame_load(Build *build)
{
    Problem *problem = build->file->source.problem;
    const GraphEntry *entry = build->load.entry;
    if (entry && problem->code == kdspBadParameter)
        settings_blame(vertex_of(build, entry), problem);
    else if (entry)
        node_locate(json_get(entry->json, problem->code == kdspNoScalingVector && entry->rate > 0
                                              ? "rate"
                                              : "use"),
                    problem);
    else if (build->load.use)
        node_locate(build->passes[build->passes_loaded].place, problem);
}
