#include "contents.h"

#include <stdlib.h>

DSPError contents_read(DSPTaskFile *file)
{
    DSPError error = header_read(file);
    if (!error)
        error = entries_read(file);
    if (!error)
        error = wires_read(file);
    if (!error)
        entries_fill_empty(file);
    return error;
}

void contents_free(DSPTaskFile *file)
{
    free(file->entries);
}
