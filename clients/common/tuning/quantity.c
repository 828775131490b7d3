#include "quantity.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define TYPOGRAPHIC_MINUS "\u2212"

/* A multiple of a base unit, by a power of ten. */
typedef struct Unit {
    const char *name, *base;
    int power;
} Unit;

static Unit unit_find(const char *name)
{
    static const Unit multiples[] = {
        {"kHz", "Hz", 3}, {"k", "Hz", 3}, {"ms", "s", -3}, {"us", "s", -6}, {"\u00b5s", "s", -6},
    };
    for (size_t i = 0; i < sizeof multiples / sizeof *multiples; i++)
        if (strcasecmp(name, multiples[i].name) == 0)
            return multiples[i];
    return (Unit){name, name, 0};
}

/* A number's parts. The unit moves the exponent, and so 1.1 kHz is 1100 Hz exactly. */
typedef struct Numeral {
    bool negative;
    const char *digits;
    int length;
    double exponent;
    const char *suffix;
} Numeral;

static const char *sign_read(const char *text, bool *negative)
{
    bool typographic = strncmp(text, TYPOGRAPHIC_MINUS, strlen(TYPOGRAPHIC_MINUS)) == 0;
    *negative = typographic || *text == '-';
    return text + (typographic ? strlen(TYPOGRAPHIC_MINUS) : *text == '-' || *text == '+');
}

static bool numeral_read(const char *text, Numeral *numeral)
{
    text = sign_read(text + strspn(text, " \t"), &numeral->negative);
    size_t whole = strspn(text, DIGITS);
    size_t fraction = text[whole] == '.' ? strspn(text + whole + 1, DIGITS) : 0;
    numeral->digits = text;
    numeral->length = (int)(whole + (text[whole] == '.') + fraction);
    text += numeral->length;
    if ((*text == 'e' || *text == 'E') &&
        isdigit((unsigned char)text[1 + (text[1] == '-' || text[1] == '+')])) {
        char *end = NULL;
        numeral->exponent = (double)strtol(text + 1, &end, 10);
        text = end;
    }
    numeral->suffix = text + strspn(text, " \t");
    return whole + fraction > 0 && !strpbrk(numeral->suffix, DIGITS ".");
}

bool quantity_read(const char *text, const char *unit, double *number, Problem *problem)
{
    Numeral numeral = {0};
    const char *comma = strchr(text, ',');
    if (comma && isdigit((unsigned char)comma[1]))
        return refuse(problem,
                      "\"%.100s\" has a decimal comma, or one between thousands; write 1.5 for 1,5 "
                      "and 1000 for 1,000",
                      text);
    if (!numeral_read(text, &numeral))
        return refuse(problem, "\"%.100s\" is not a number such as -6, 0.5 or 1e3", text);

    Unit wanted = unit_find(unit);
    Unit given = *numeral.suffix ? unit_find(numeral.suffix) : wanted;
    if (strcasecmp(given.base, wanted.base) != 0)
        return refuse(problem, "\"%.100s\" has the wrong unit; give %s%s", text,
                      *unit ? "it in " : "a plain number", unit);
    char *scaled = string_new("%s%.*se%.0f", numeral.negative ? "-" : "", numeral.length,
                              numeral.digits, numeral.exponent + given.power - wanted.power);
    *number = strtod(scaled, NULL);
    free(scaled);
    return isfinite(*number) || refuse(problem, "\"%.100s\" is too large", text);
}
