#include "xml.h"

#include "support/test.h"

#include <stdbool.h>
#include <stdio.h>

static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-";

typedef struct Xml {
    const char *at;
    char *end; /* of the text so far */
} Xml;

static bool xml_accept(Xml *xml, const char *text)
{
    bool found = strncmp(xml->at, text, strlen(text)) == 0;
    xml->at += found ? strlen(text) : 0;
    return found;
}

static void xml_expect(Xml *xml, const char *text)
{
    if (!xml_accept(xml, text))
        fail_test("expected %s at: %.60s", text, xml->at);
}

static int xml_skip_name(Xml *xml)
{
    size_t length = strspn(xml->at, letters);
    if (!length)
        fail_test("expected a name at: %.60s", xml->at);
    xml->at += length;
    return (int)length;
}

static void xml_read_character(Xml *xml)
{
    if (*xml->at != '&') {
        assert_true((unsigned char)*xml->at >= ' ' || *xml->at == '\n');
        *xml->end++ = *xml->at++;
        return;
    }
    char *rest = NULL;
    xml_expect(xml, "&#");
    int base = xml_accept(xml, "x") ? 16 : 10;
    long code = strtol(xml->at, &rest, base);
    assert_true(code >= ' ');
    *xml->end++ = (char)(code < 0x80 ? code : '?');
    xml->at = rest;
    xml_expect(xml, ";");
}

static void xml_read_element(Xml *xml)
{
    char closing[64];
    xml_expect(xml, "<");
    const char *name = xml->at;
    snprintf(closing, sizeof closing, "</%.*s>", xml_skip_name(xml), name);
    while (xml_accept(xml, " ")) {
        xml_skip_name(xml);
        xml_expect(xml, "=\"");
        xml->at += strcspn(xml->at, "<&\"");
        xml_expect(xml, "\"");
    }
    if (xml_accept(xml, "/>"))
        return;
    xml_expect(xml, ">");
    *xml->end++ = '\n';
    while (!xml_accept(xml, closing)) {
        if (*xml->at == '<')
            xml_read_element(xml);
        else
            xml_read_character(xml);
    }
    *xml->end++ = '\n';
}

char *xml_read_text(const char *document)
{
    char *text = calloc(strlen(document) + 1, 1);
    if (!text)
        fail_test("out of memory");
    Xml xml = {document, text};
    xml_expect(&xml, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml_read_element(&xml);
    assert_string_equal(xml.at, "\n");
    return text;
}
