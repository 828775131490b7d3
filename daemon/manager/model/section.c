#include "section.h"

SectionLabel section_label(const Section *section)
{
    SectionLabel label;
    if (section->module)
        snprintf(label.text, sizeof label.text, "%s.%s", section->module->id, section->is.name);
    else
        snprintf(label.text, sizeof label.text, "%s", section->is.name);
    return label;
}

bool section_check_shape(const SectionType *section, Shape shape, Problem *problem)
{
    if (shape.channels < 1 || shape.channels > kdspMaxChannels || shape.length < 1)
        return problem_set(
            problem, kdspBadModule,
            "section %s has %u channels of length %u, and needs 1 to %d of at least 1",
            section->name, shape.channels, shape.length, kdspMaxChannels);
    if (shape.channels * DSPChannelStride(section->type, shape.length) > MAX_SECTION_BYTES)
        return problem_set(problem, kdspNotEnoughMemory,
                           "section %s is larger than the limit, %d MiB", section->name,
                           MAX_SECTION_BYTES >> 20);
    return true;
}

bool wire_is_loop(const Section *section, const Wire *wire)
{
    const Section *from = wire->outgoing ? section : wire->other;
    const Section *to = wire->outgoing ? wire->other : section;
    return from->module && to->module && from->module->index >= to->module->index;
}

bool section_feeds_loop(const Section *section)
{
    EACH_WIRE (wire, section)
        if (section->is.kind == kdspOutputSection && wire_is_loop(section, wire))
            return true;
    return false;
}

size_t fifo_block_bytes(const Section *section)
{
    return (size_t)section->shape.channels * section->shape.length *
           DSPDataTypeSize(section->is.type);
}

static size_t granule_of(const Section *section)
{
    size_t sample = section->shape.channels * DSPDataTypeSize(section->is.type);
    return sample % FIFO_WORD == 0 ? sample : sample % 2 == 0 ? 2 * sample : FIFO_WORD * sample;
}

size_t fifo_wanted_bytes(const Section *section)
{
    size_t granule = granule_of(section);
    return (fifo_block_bytes(section) + granule - 1) / granule * granule;
}

End fifo_end(const Fifo *fifo, const Section *section)
{
    End end = {.block = fifo->block->slot,
               .size = (uint32_t)fifo->size,
               .fifo = fifo->object.handle,
               .granule = (uint32_t)granule_of(section),
               .wanted = (uint32_t)fifo_wanted_bytes(section),
               .reader = END_WRITER,
               .linked = fifo->next != NULL,
               .step = section->module->index,
               .floats = section->is.type == kdspFloat32};
    const Task *task = section->module->task;
    for (unsigned i = 0; i < FIFO_READERS; i++) {
        const Section *reader = fifo->readers[i];
        end.reader = reader == section ? (uint8_t)i : end.reader;
        end.feeds |= reader && section == fifo->writer;
        end.inside |= reader && fifo->writer && reader->module->task == task &&
                      fifo->writer->module->task == task;
    }
    return end;
}
