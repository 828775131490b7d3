#include "task_file.h"

DSPError contents_read(DSPTaskFile *file)
{
    DSPError error = header_read(file);
    if (!error)
        error = entries_read(file);
    if (!error)
        error = wires_read(file);
    if (!error)
        error = layout_check(file);
    if (!error)
        error = loops_delay(&file->graph);
    return error ? error : order_choose(&file->graph);
}

void contents_free(DSPTaskFile *file)
{
    graph_free(&file->graph);
}
