/* A text file that appears only when it is whole. */
#pragma once

#include "common/terminal/report.h"

#include <file/temporary_file.h>

#include <stdio.h>

typedef struct Document {
    const char *name;
    TemporaryFile temporary;
    FILE *stream;
} Document;

/* "-" is stdout. The document must stay where it is. */
Status document_open(Document *document, const char *path);

/* Fails if anything so far could not be written. */
Status document_flush(Document *document);

Status document_finish(Document *document);

/* Discards one that was not finished. A zeroed Document is allowed. */
void document_close(Document *document);

/* The extension of a file's name with its dot, or "". */
const char *path_extension(const char *path);
