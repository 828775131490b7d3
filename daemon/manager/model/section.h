/* What a section is: its size, its kind, its wires and its end of a FIFO. */
#pragma once

#include "model.h"

enum {
    FIFO_WORD = 4 /* the DSP moves whole words of this many bytes */
};

static inline size_t section_stride(const Section *section)
{
    return DSPChannelStride(section->is.type, section->shape.length);
}

static inline size_t section_bytes(const Section *section)
{
    return section->shape.channels * section_stride(section);
}

static inline bool section_is_itb(const Section *section)
{
    return section->is.kind == kdspITBSection;
}

/* One of the two ITBs of standard sound. */
static inline bool section_is_sound(const Section *section)
{
    return section_is_itb(section) && section->itb.opener->standard;
}

static inline bool section_is_fifo(const Section *section)
{
    return section->is.kind == kdspInputFIFOSection || section->is.kind == kdspOutputFIFOSection;
}

static inline bool section_is_output(const Section *section)
{
    return section->is.kind == kdspOutputSection || section->is.kind == kdspOutputFIFOSection;
}

static inline bool section_is_input(const Section *section)
{
    return section->is.kind == kdspInputSection || section->is.kind == kdspInputFIFOSection;
}

static inline Task *section_task(const Section *section)
{
    return section->module ? section->module->task : section->itb.opener;
}

/* NULL if it has none of that kind. */
static inline const Section *module_first_section(const Module *module, DSPSectionKind kind)
{
    EACH_SECTION (section, module)
        if (section->is.kind == kind)
            return section;
    return NULL;
}

/* Visits every section of a task's modules: for (Section *s = NULL; task_next_section(t, &s);) */
static inline bool task_next_section(const Task *task, Section **section)
{
    Module *module = *section ? (*section)->module : NULL;
    if (module && ++*section < module->sections + module->type->section_count)
        return true;
    while ((module = task_module_after(task, module))) {
        *section = module->sections;
        if (module->type->section_count > 0)
            return true;
    }
    return false;
}

/* Its name, as "module.section" or "ITB n", for messages. */
typedef struct SectionLabel {
    char text[2 * kdspNameSize];
} SectionLabel;

SectionLabel section_label(const Section *section);

bool section_check_shape(const SectionType *section, Shape shape, Problem *problem);

/* Whether the wire leads back to the same or an earlier module. */
bool wire_is_loop(const Section *section, const Wire *wire);
bool section_feeds_loop(const Section *section);

/* How the frame program describes the section's end of it. */
End fifo_end(const Fifo *fifo, const Section *section);
/* Bytes that one run of the section moves, at most. */
size_t fifo_block_bytes(const Section *section);
/* The same, rounded up to whole samples that fill whole words. */
size_t fifo_wanted_bytes(const Section *section);
