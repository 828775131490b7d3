/* A strict reader of the XML that a chart needs: elements, attributes and numeric references. */
#ifndef RTM_TESTS_XML_H
#define RTM_TESTS_XML_H

/* Fails the test unless the document is well-formed. Gives its text, with references resolved and a
 * newline in place of each tag, to be freed with free(). */
char *xml_read_text(const char *document);

#endif
