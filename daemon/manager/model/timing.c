#include "timing.h"

enum {
    MAX_ARRIVAL = 1 << 30
};

/* An output that leads to a module of the same task. */
typedef struct Feed {
    const Section *source;
    bool by_fifo, loops;
    size_t section, way; /* where the walk goes on: each input's wires, and then its FIFO */
} Feed;

/* Visits a module's feeds. Start with zeros. */
static bool next_feed(const Module *module, Feed *feed)
{
    for (; feed->section < module->type->section_count; feed->section++, feed->way = 0) {
        const Section *input = &module->sections[feed->section];
        while (section_is_input(input) && feed->way < input->wires.count + (input->fifo != NULL)) {
            size_t way = feed->way++;
            feed->by_fifo = way == input->wires.count;
            feed->source = feed->by_fifo ? input->fifo->writer : input->wires.items[way].other;
            const Module *writer = feed->source ? feed->source->module : NULL;
            if (writer && writer->task == module->task) {
                feed->loops = writer->index >= module->index;
                return true;
            }
        }
    }
    return false;
}

static double rate_of(const Section *output)
{
    const Module *module = output->module;
    double rate = module->instance.rate;
    return section_is_fifo(output)
               ? json_fifo_rate(module->type->description, module->design.values, rate)
               : rate;
}

/* ---- Arrivals, in each module's own samples ---- */

double timing_ready_at(const Section *source)
{
    const Module *module = source->module;
    return module ? fmin(module->arrival + module->design.latency, MAX_ARRIVAL) : 0;
}

/* A FIFO can join two rates. */
static double arrival_by_fifo(const Section *source, const Module *reader)
{
    const Module *writer = source->module;
    double seconds =
        writer->arrival / writer->instance.rate + writer->design.latency / rate_of(source);
    return fmin(seconds * reader->instance.rate, MAX_ARRIVAL);
}

void timing_find_arrivals(Task *task)
{
    EACH_MODULE (module, task) {
        module->arrival = 0;
        for (Feed feed = {0}; next_feed(module, &feed);)
            if (!feed.loops)
                module->arrival =
                    fmax(module->arrival, feed.by_fifo ? arrival_by_fifo(feed.source, module)
                                                       : timing_ready_at(feed.source));
    }
}

/* ---- Whole paths, at one rate ---- */

/* Of all the paths up to a module's outputs. */
typedef struct Path {
    double latency, tail;
} Path;

/* A module counts its latency and tail in samples of its first output. */
static double counting_rate(const Module *module)
{
    EACH_SECTION (section, module)
        if (section_is_output(section))
            return rate_of(section);
    return module->instance.rate;
}

static Path path_through(const Module *module, const Path *paths, double rate, uint32_t frame,
                         bool with_loops)
{
    Path path = {0, 0};
    double loop_end = 0;
    for (Feed feed = {0}; next_feed(module, &feed);) {
        Path source = paths[feed.source->module->index];
        if (!feed.loops)
            path = (Path){fmax(path.latency, source.latency), fmax(path.tail, source.tail)};
        else if (with_loops)
            loop_end = fmax(loop_end, source.latency + source.tail + frame);
    }
    double own_rate = counting_rate(module);
    return (Path){path.latency + module->design.latency * rate / own_rate,
                  fmax(path.tail, loop_end - path.latency) + module->design.tail * rate / own_rate};
}

/* How long a loop rings depends on its gain, which nothing declares. The second turn here allows
 * for the sound going round once more. */
bool timing_between(const Task *task, const Section *in, const Section *out, double rate,
                    uint32_t frame, PathTiming *timing, Problem *problem)
{
    Path *paths = calloc(task->modules.count + 1, sizeof *paths);
    if (!paths)
        return problem_no_memory(problem);
    size_t first = in && in->module && in->module->task == task ? in->module->index + 1 : 0;
    for (int turn = 0; turn < 2; turn++)
        for (size_t i = first; i < task->modules.count; i++)
            paths[i] = path_through(task->modules.items[i], paths, rate, frame, turn > 0);
    Path whole = out && out != in && out->module ? paths[out->module->index] : (Path){0, 0};
    *timing = (PathTiming){(uint32_t)fmin(round(whole.latency), UINT32_MAX),
                           (uint32_t)fmin(ceil(whole.tail), UINT32_MAX)};
    free(paths);
    return true;
}
