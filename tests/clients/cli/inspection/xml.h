/* A strict reader of the XML that a chart needs: elements, attributes and numeric references. */
#pragma once

/* Fails the test unless the document is well-formed. Gives its text, with references resolved and a
 * newline in place of each tag, to be freed with free(). */
char *xml_read_text(const char *document);
