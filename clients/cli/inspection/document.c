#include "document.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static Status document_check(const Document *document, int error)
{
    if (error)
        return report_error(STATUS_FAILED, "%s: cannot write it: %s", document->name,
                            strerror(error));
    return STATUS_DONE;
}

Status document_open(Document *document, const char *path)
{
    *document = (Document){.name = strcmp(path, "-") == 0 ? "stdout" : path};
    int error = temporary_file_open_or_stream(&document->temporary, path);
    if (error)
        return document_check(document, error);
    /* The temporary file closes its own descriptor. */
    document->stream = fdopen(dup(document->temporary.descriptor), "w");
    return document_check(document, document->stream ? 0 : errno);
}

Status document_flush(Document *document)
{
    if (fflush(document->stream) != 0)
        return document_check(document, errno);
    return document_check(document, ferror(document->stream) ? EIO : 0);
}

Status document_finish(Document *document)
{
    Status status = document_flush(document);
    return status ? status
                  : document_check(document, temporary_file_commit(&document->temporary, true));
}

void document_close(Document *document)
{
    if (document->stream)
        fclose(document->stream);
    if (document->name)
        temporary_file_close(&document->temporary);
}

const char *path_extension(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}
