#include "random_task.h"

enum {
    ROW = 128
};

typedef float Planes[SHAPED_CHANNELS][ROW];

typedef struct Machine {
    const Graph *graph;
    Signals *signals;
    Planes mix;
    /* An output keeps its last frame until its module has run again, which is what a loop reads. */
    Planes sections[MOST_NODES][MOST_PORTS];
    Planes containers[MOST_NODES][MOST_PORTS];
    size_t read[MOST_NODES][MOST_PORTS];
} Machine;

static float *plane(Machine *machine, Terminal terminal, uint32_t offset)
{
    Planes *planes =
        terminal.node == MIX ? &machine->mix : &machine->sections[terminal.node][terminal.section];
    return (*planes)[terminal.channel + offset];
}

static void carry(Machine *machine, const Line *line)
{
    bool replaces = line->to.node == MIX && line->indirect;
    for (uint32_t c = 0; c < line->count; c++) {
        const float *from = plane(machine, line->from, c);
        float *to = plane(machine, line->to, c);
        for (size_t i = 0; i < SAMPLES; i++)
            to[i] = replaces ? from[i] : to[i] + from[i];
    }
}

static void carry_from(Machine *machine, int source, uint32_t section, int target)
{
    const Graph *graph = machine->graph;
    for (const Line *line = graph->lines; line < graph->lines + graph->line_count; line++)
        if (line->from.node == source && line->from.section == section && line->to.node == target)
            carry(machine, line);
}

static void gather_inputs(Machine *machine, int node)
{
    const Graph *graph = machine->graph;
    for (int source = 0; source < node; source++)
        for (uint32_t section = 0; section < MOST_PORTS; section++)
            carry_from(machine, source, section, node);
    for (const Line *line = graph->lines; line < graph->lines + graph->line_count; line++)
        if (line->to.node == node && (line->from.node == MIX || line->from.node >= node))
            carry(machine, line);
}

static void load_input(Machine *machine, int node, uint32_t s, uint32_t channels)
{
    const Signal *fifo = &machine->signals->fifos[node][s];
    size_t *read = &machine->read[node][s];
    memset(machine->sections[node][s], 0, sizeof(Planes));
    for (size_t i = 0; i < (size_t)SAMPLES * channels && *read < fifo->count; i++)
        machine->sections[node][s][i % channels][i / channels] = fifo->samples[(*read)++];
}

static void load(Machine *machine, int node, uint32_t s, uint32_t flags)
{
    if (flags & kdspClear || (flags & kdspAnyBank && !(flags & kdspLoad)))
        memset(machine->sections[node][s], 0, sizeof(Planes));
    else if (flags & kdspLoad)
        memcpy(machine->sections[node][s], machine->containers[node][s], sizeof(Planes));
}

static void save(Machine *machine, int node, uint32_t s, const ShapedSection *section)
{
    Signal *fifo = &machine->signals->fifos[node][s];
    if (section->flags & kdspSave)
        memcpy(machine->containers[node][s], machine->sections[node][s], sizeof(Planes));
    if (section->kind != kdspOutputSection)
        return;
    for (size_t i = 0;
         machine->graph->nodes[node].has_fifo[s] && i < (size_t)SAMPLES * section->channels; i++)
        fifo->samples[fifo->count++] =
            machine->sections[node][s][i % section->channels][i / section->channels];
    carry_from(machine, node, s, MIX);
}

static void run_node(Machine *machine, int node)
{
    const Shaped *shape = machine->graph->nodes[node].shape;
    ShapedMemory memory[MOST_PORTS] = {0};
    for (uint32_t s = 0; s < shape->count; s++)
        if (shape->sections[s].kind == kdspInputSection)
            load_input(machine, node, s, shape->sections[s].channels);
    gather_inputs(machine, node);
    for (uint32_t s = 0; s < shape->count; s++) {
        if (shape->sections[s].kind != kdspInputSection)
            load(machine, node, s, shape->sections[s].flags);
        memory[s] = (ShapedMemory){machine->sections[node][s][0], ROW, shape->sections[s].length};
    }
    shaped_compute(shape, memory, machine->graph->nodes[node].seed, SAMPLES);
    for (uint32_t s = 0; s < shape->count; s++)
        save(machine, node, s, &shape->sections[s]);
}

static void skip_node(Machine *machine, int node)
{
    const Shaped *shape = machine->graph->nodes[node].shape;
    for (uint32_t s = 0; s < shape->count; s++)
        if (shape->sections[s].kind == kdspOutputSection)
            memset(machine->sections[node][s], 0, sizeof(Planes));
}

void evaluate(const Graph *graph, Signals *signals)
{
    static Machine machine;
    memset(&machine, 0, sizeof machine);
    machine.graph = graph;
    machine.signals = signals;
    for (size_t frame = 0; frame < RUN_FRAMES; frame++) {
        float *mix = signals->mix.samples + frame * SAMPLES * MIX_CHANNELS;
        for (size_t i = 0; i < (size_t)SAMPLES * MIX_CHANNELS; i++)
            machine.mix[i % MIX_CHANNELS][i / MIX_CHANNELS] = mix[i];
        int to_skip = 0;
        for (int node = 0; node < (int)graph->node_count; node++) {
            if (to_skip == 0)
                run_node(&machine, node);
            else
                skip_node(&machine, node);
            to_skip = to_skip == 0 ? graph->nodes[node].skips[frame] : to_skip - 1;
        }
        for (size_t i = 0; i < (size_t)SAMPLES * MIX_CHANNELS; i++)
            mix[i] = machine.mix[i % MIX_CHANNELS][i / MIX_CHANNELS];
    }
}
