#include "plan.h"

#include <json/json.h>

enum {
    BANDS_IN_EQ = 128,
    MAX_LINKS = 1 + PLAN_MAX_BANDS / BANDS_IN_EQ + PLAN_MAX_MODULES,
};

/* One link of the chain from "in" to "out". A delay or a convolver has no choice of channels, so
 * for only some of them it becomes a branch:
 *
 *     ---+--- the chosen channels ---> ID --------+---> ID_sum
 *        +--> ID_rest, which silences them -------+
 */
typedef struct Link {
    char id[32];
    const Step *branch; /* NULL if it is one module */
} Link;

typedef struct Printer {
    FILE *stream;
    Source *source;
    bool failed;
    Link links[MAX_LINKS];
    size_t link_count;
    size_t counts[STEP_KINDS];
    bool has_branches;
} Printer;

Band band_of_type(const char *type)
{
    return (Band){.type = type, .freq = NAN, .q = NAN, .octaves = NAN, .slope = NAN, .db = NAN};
}

/* What is printed next came from there. */
static void origin_mark(Printer *printer, const char *origin)
{
    printer->failed |= !source_add_origin(printer->source, (size_t)ftell(printer->stream), origin);
}

/* ---- Values ---- */

static void number_print(FILE *stream, const char *key, double value)
{
    if (!isnan(value))
        fprintf(stream, ", \"%s\": %.12g", key, value);
}

static void terms_print(FILE *stream, const char *key, const double *terms, size_t count)
{
    fprintf(stream, ", \"%s\": [", key);
    for (size_t i = 0; i < count; i++) {
        char text[32];
        json_spell_number(terms[i], text);
        fprintf(stream, "%s%s", i ? ", " : "", text);
    }
    fputc(']', stream);
}

static void channels_print(FILE *stream, uint64_t channels)
{
    const char *lead = "\"channels\": [";
    for (unsigned channel = 0; channel < kdspMaxChannels; channel++) {
        if (channels >> channel & 1) {
            fprintf(stream, "%s%u", lead, channel);
            lead = ", ";
        }
    }
    fputc(']', stream);
}

static void band_print(FILE *stream, const Band *band, uint64_t channels)
{
    fprintf(stream, "{\"type\": \"%s\"", band->type);
    number_print(stream, "freq", band->freq);
    number_print(stream, "q", band->q);
    number_print(stream, "octaves", band->octaves);
    number_print(stream, "slope", band->slope);
    number_print(stream, "db", band->db);
    if (band->terms) {
        terms_print(stream, "b", band->b, band->terms);
        terms_print(stream, "a", band->a, band->terms);
    }
    if (channels != ALL_CHANNELS) {
        fputs(", ", stream);
        channels_print(stream, channels);
    }
    fputc('}', stream);
}

/* ---- Modules ---- */

/* Prints as far as the module's `use`. */
static Link *link_begin(Printer *printer, const Step *step)
{
    static const struct {
        const char *id, *use;
    } modules[STEP_KINDS] = {
        [STEP_BAND] = {"eq", "eq"},
        [STEP_CURVE] = {"graphic", "graphic_eq"},
        [STEP_DELAY] = {"delay", "delay"},
        [STEP_RESPONSE] = {"convolver", "convolver"},
    };
    Link *link = &printer->links[printer->link_count++];
    size_t earlier = printer->counts[step->kind]++;
    /* With a precision of 0, the first one's 0 is not printed. */
    snprintf(link->id, sizeof link->id, "%s%.0zu", modules[step->kind].id,
             earlier ? earlier + 1 : 0);
    fputs(",\n    ", printer->stream);
    origin_mark(printer, step->kind == STEP_BAND ? printer->source->name : step->origin);
    fprintf(printer->stream, "{\"id\": \"%s\", \"use\": \"%s\"", link->id, modules[step->kind].use);
    return link;
}

static void bands_print(Printer *printer, const Plan *plan)
{
    size_t printed = 0;
    for (const Step *step = plan->steps; printed < plan->band_count; step++) {
        if (step->kind != STEP_BAND)
            continue;
        bool is_first = printed++ % BANDS_IN_EQ == 0;
        if (is_first)
            link_begin(printer, step);
        fputs(is_first ? ", \"set\": {\"bands\": [\n      " : ",\n      ", printer->stream);
        origin_mark(printer, step->origin);
        band_print(printer->stream, &step->band, step->channels);
        if (printed % BANDS_IN_EQ == 0 || printed == plan->band_count)
            fputs("\n    ]}}", printer->stream);
    }
}

static void curve_print(Printer *printer, const Step *step)
{
    FILE *stream = printer->stream;
    link_begin(printer, step);
    fputs(", \"set\": {", stream);
    if (step->channels != ALL_CHANNELS) {
        channels_print(stream, step->channels);
        fputs(", ", stream);
    }
    fputs("\"points\": [", stream);
    for (size_t i = 0; i < step->curve.count; i++)
        fprintf(stream, "%s\n      {\"freq\": %.12g, \"db\": %.12g}", i ? "," : "",
                step->curve.points[i].freq, step->curve.points[i].db);
    fputs("\n    ]}}", stream);
}

static void branch_complete(Printer *printer, Link *link, const Step *step)
{
    Band silence = band_of_type("raw");
    silence.terms = 1;
    silence.a[0] = 1;
    fprintf(printer->stream, ",\n    {\"id\": \"%s_rest\", \"use\": \"eq\", \"set\": {\"bands\": [",
            link->id);
    band_print(printer->stream, &silence, step->channels);
    fprintf(printer->stream, "]}},\n    {\"id\": \"%s_sum\", \"use\": \"gain\"}", link->id);
    link->branch = step;
    printer->has_branches = true;
}

static void effect_print(Printer *printer, const Step *step)
{
    FILE *stream = printer->stream;
    Link *link = link_begin(printer, step);
    if (step->channels != ALL_CHANNELS)
        fprintf(stream, ", \"channels\": %d", __builtin_popcountll(step->channels));
    if (step->kind == STEP_DELAY) {
        fprintf(stream, ", \"set\": {\"%s\": %.12g}}", step->delay.unit, step->delay.length);
    } else {
        char *path = json_print_and_delete(cJSON_CreateString(step->response));
        printer->failed |= !path;
        fprintf(stream, ", \"set\": {\"file\": %s}}", path ? path : "");
        free(path);
    }
    if (step->channels != ALL_CHANNELS)
        branch_complete(printer, link, step);
}

/* ---- Wires ---- */

static void branch_wire(Printer *printer, const char *from, const Link *link)
{
    const char *id = link->id;
    origin_mark(printer, link->branch->origin);
    fprintf(printer->stream, "    [\"%s\", \"%s_rest\"], [\"%s_rest\", \"%s_sum\"],\n", from, id,
            id, id);
    for (unsigned outer = 0, inner = 0; outer < kdspMaxChannels; outer++) {
        if (link->branch->channels >> outer & 1) {
            fprintf(printer->stream,
                    "    [\"%s[%u]\", \"%s[%u]\"], [\"%s[%u]\", \"%s_sum[%u]\"],\n", from, outer,
                    id, inner, id, inner, id, outer);
            inner++;
        }
    }
}

static void wires_print(Printer *printer)
{
    char from[sizeof(Link) + sizeof "_sum"] = "in";
    fputs(",\n  \"wires\": [\n", printer->stream);
    for (size_t i = 0; i < printer->link_count; i++) {
        const Link *link = &printer->links[i];
        if (link->branch)
            branch_wire(printer, from, link);
        else
            fprintf(printer->stream, "    [\"%s\", \"%s\"],\n", from, link->id);
        snprintf(from, sizeof from, "%s%s", link->id, link->branch ? "_sum" : "");
    }
    fprintf(printer->stream, "    [\"%s\", \"out\"]\n  ]", from);
}

/* ---- The whole ---- */

/* There is a `pre` even at 0 dB, so that the level can be tuned. */
static void task_print(Printer *printer, const Plan *plan)
{
    origin_mark(printer, printer->source->name);
    fprintf(printer->stream,
            "{\n  \"version\": 1,\n  \"modules\": [\n"
            "    {\"id\": \"pre\", \"use\": \"gain\", \"set\": {\"db\": %.12g}}",
            round(plan->preamp_db * 1e9) / 1e9 + 0.0);
    printer->links[printer->link_count++] = (Link){.id = "pre"};
    bands_print(printer, plan);
    for (size_t i = 0; i < plan->count; i++) {
        const Step *step = &plan->steps[i];
        if (step->kind == STEP_CURVE)
            curve_print(printer, step);
        else if (step->kind != STEP_BAND)
            effect_print(printer, step);
    }
    fputs("\n  ]", printer->stream);
    if (printer->has_branches)
        wires_print(printer);
    fputs("\n}\n", printer->stream);
}

bool plan_print(const Plan *plan, Source *source)
{
    char *text = NULL;
    size_t length = 0;
    Printer printer = {.stream = open_memstream(&text, &length), .source = source};
    if (!printer.stream)
        return false;
    task_print(&printer, plan);
    printer.failed |= ferror(printer.stream) != 0;
    printer.failed |= fclose(printer.stream) != 0;
    free(source->text);
    source->text = text;
    return !printer.failed;
}

void plan_free(Plan *plan)
{
    for (size_t i = 0; i < plan->count; i++) {
        free(plan->steps[i].origin);
        free(plan->steps[i].curve.points);
        free(plan->steps[i].response);
    }
    free(plan->steps);
}
