/* An export's text, line by line. */
#ifndef RTM_GRAPH_IMPORT_LINE_H
#define RTM_GRAPH_IMPORT_LINE_H

#include <stdbool.h>

typedef struct Lines {
    const char *next;
    char *written; /* the present line in UTF-8, for file names */
    char *plain;   /* the same with ASCII's spaces and minus, and nothing between thousands */
} Lines;

/* A byte of `text` that is not UTF-8 is taken as Latin-1. False if memory ran out; the lines must
 * be closed even then. */
bool lines_open(Lines *lines, const char *text);
void lines_close(Lines *lines);

/* False after the last. A line ends with LF, CR or both. */
bool lines_next(Lines *lines);

#endif
