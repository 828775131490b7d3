/* Biquads in series, as a skewed pipeline.
 *
 * A recursion cannot be vectorised along time, so the lanes hold sections instead. In step t,
 * section k filters sample t - k, which section k - 1 finished in the step before. Sections are
 * dealt out to the vectors ("rows") like cards:
 *
 *     row 0:  0  3  6   9      Each row's input is then the last output of the row above, as it
 *     row 1:  1  4  7  10      stands. Only row 0 needs a shuffle: it takes the bottom row's
 *     row 2:  2  5  8  11      output, moved along one place, and the new sample.
 *
 * A place holds a pair of channels. Wide vectors can also take two pairs abreast, in half as many
 * places, which leaves fewer lanes empty and more rows to overlap.
 *
 * The pipeline fills and drains within each call, so it adds no latency. Meanwhile a mask holds
 * the state of the sections that have no sample to work on. */
#include "vector.h"

enum {
    /* More rows hide more of the recursion's latency, until too few of them fit the registers. */
    MAX_ROWS = 5,
    MAX_ABREAST = PAIR_LANES >= 4 ? 2 : 1,
};

typedef struct Row {
    Doubles b0, b1, b2, a1, a2;
    Doubles s1, s2;
    Doubles y;
    Doubles skew; /* each section's k */
} Row;

/* One trip through the samples. `rows` and `abreast` are constants wherever it is inlined. */
typedef struct Pass {
    size_t rows, abreast;
    Biquad *sections;
    size_t count;
    size_t stride; /* from one pair's sections to the next one's */
    Pair *samples;
    size_t length;
} Pass;

/* Fills the lanes that are left over. */
static const Biquad identity = {.b0 = {{1, 1}}};
static const Pair silence;

static size_t divide_up(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

/* Steps from a sample's going in to its coming out. */
ALWAYS_INLINE size_t lag(Pass pass)
{
    return pass.rows * (PAIR_LANES / pass.abreast) - 1;
}

ALWAYS_INLINE size_t skew_at(Pass pass, size_t r, size_t lane)
{
    return r + lane / pass.abreast * pass.rows;
}

ALWAYS_INLINE Biquad *section_at(Pass pass, size_t k, size_t lane)
{
    return &pass.sections[lane % pass.abreast * pass.stride + k];
}

ALWAYS_INLINE Row row_load(Pass pass, size_t r)
{
    Row row = {0};
    UNROLLED
    for (size_t i = 1; i <= PAIR_LANES; i++) {
        size_t lane = PAIR_LANES - i;
        size_t k = skew_at(pass, r, lane);
        const Biquad *section = k < pass.count ? section_at(pass, k, lane) : &identity;
        row.b0 = doubles_push(row.b0, &section->b0);
        row.b1 = doubles_push(row.b1, &section->b1);
        row.b2 = doubles_push(row.b2, &section->b2);
        row.a1 = doubles_push(row.a1, &section->a1);
        row.a2 = doubles_push(row.a2, &section->a2);
        row.s1 = doubles_push(row.s1, &section->s1);
        row.s2 = doubles_push(row.s2, &section->s2);
        row.skew = doubles_push(row.skew, &(Pair){{(double)k, (double)k}});
    }
    return row;
}

ALWAYS_INLINE void row_save(Pass pass, size_t r, const Row *row)
{
    UNROLLED
    for (size_t lane = 0; lane < PAIR_LANES; lane++) {
        size_t k = skew_at(pass, r, lane);
        if (k < pass.count) {
            section_at(pass, k, lane)->s1 = (Pair){{row->s1[2 * lane], row->s1[2 * lane + 1]}};
            section_at(pass, k, lane)->s2 = (Pair){{row->s2[2 * lane], row->s2[2 * lane + 1]}};
        }
    }
}

ALWAYS_INLINE Mask row_busy(const Row *row, size_t t, size_t length)
{
    return (Mask)(row->skew <= (double)t) & (Mask)(row->skew > (double)t - (double)length);
}

ALWAYS_INLINE void row_filter(Row *row, Doubles x, Mask busy)
{
    Doubles y = doubles_fma(row->b0, x, row->s1);
    Doubles s1 = doubles_fma(-row->a1, y, doubles_fma(row->b1, x, row->s2));
    Doubles s2 = doubles_fma(-row->a2, y, row->b2 * x);
    row->y = y;
    row->s1 = doubles_select(busy, s1, row->s1);
    row->s2 = doubles_select(busy, s2, row->s2);
}

/* Row 0's input, from the bottom row's output. */
ALWAYS_INLINE Doubles take_sample(Pass pass, Doubles bottom, size_t t)
{
    if (pass.abreast == 2)
        bottom = doubles_push(bottom, t < pass.length ? &pass.samples[pass.length + t] : &silence);
    return doubles_push(bottom, t < pass.length ? &pass.samples[t] : &silence);
}

ALWAYS_INLINE void give_sample(Pass pass, Doubles bottom, size_t t)
{
    if (pass.abreast == 2) {
        doubles_store_last(&pass.samples[pass.length + t], bottom);
        bottom = doubles_push(bottom, &silence);
    }
    doubles_store_last(&pass.samples[t], bottom);
}

/* Going upwards lets each row read the one above before it changes. Unless the pipeline is `full`
 * some sections idle, and what they put out reaches only other idle sections. */
ALWAYS_INLINE void step(Pass pass, Row *row, size_t t, bool full)
{
    Doubles entering = take_sample(pass, row[pass.rows - 1].y, t);
    UNROLLED
    for (size_t i = 1; i <= pass.rows; i++) {
        size_t r = pass.rows - i;
        Mask busy = full ? ~(Mask){0} : row_busy(&row[r], t, pass.length);
        row_filter(&row[r], r > 0 ? row[r - 1].y : entering, busy);
    }
    if (full || t >= lag(pass))
        give_sample(pass, row[pass.rows - 1].y, t - lag(pass));
}

ALWAYS_INLINE void run_rows(Pass pass, size_t rows)
{
    Row row[MAX_ROWS];
    pass.rows = rows;
    UNROLLED
    for (size_t r = 0; r < rows; r++)
        row[r] = row_load(pass, r);

    size_t t = 0;
    for (; t < lag(pass); t++)
        step(pass, row, t, false);
    for (; t < pass.length; t++)
        step(pass, row, t, true);
    for (; t < pass.length + lag(pass); t++)
        step(pass, row, t, false);

    UNROLLED
    for (size_t r = 0; r < rows; r++)
        row_save(pass, r, &row[r]);
}

/* Makes one copy of the pipeline for each number of rows. */
ALWAYS_INLINE void run_pass(Pass pass, size_t rows)
{
    if (rows == 1)
        run_rows(pass, 1);
    else if (rows == 2)
        run_rows(pass, 2);
    else if (rows == 3)
        run_rows(pass, 3);
    else if (rows == 4)
        run_rows(pass, 4);
    else
        run_rows(pass, MAX_ROWS);
}

/* A long cascade takes passes of about equal size, since a short pass would only wait on itself. */
ALWAYS_INLINE void run_abreast(size_t abreast, Biquad *sections, size_t count, Pair *samples,
                               size_t length)
{
    size_t places = PAIR_LANES / abreast;
    Pass pass = {.abreast = abreast, .stride = count, .samples = samples, .length = length};
    for (size_t done = 0; done < count; done += pass.count) {
        size_t rows_left = divide_up(count - done, places);
        size_t rows = divide_up(rows_left, divide_up(rows_left, MAX_ROWS));
        pass.sections = sections + done;
        pass.count = rows == rows_left ? count - done : rows * places;
        run_pass(pass, rows);
    }
}

void KERNEL(cascade)(Biquad *sections, size_t count, Pair *samples, size_t length, size_t pairs)
{
    size_t p = 0;
    for (; p + MAX_ABREAST <= pairs; p += MAX_ABREAST)
        run_abreast(MAX_ABREAST, sections + p * count, count, samples + p * length, length);
    if (MAX_ABREAST > 1 && p < pairs)
        run_abreast(1, sections + p * count, count, samples + p * length, length);
}

double KERNEL(cascade_ns)(size_t count, size_t length)
{
    size_t rows = divide_up(count, PAIR_LANES);
    size_t steps = length + (size_t)2 * MAX_ROWS * PAIR_LANES; /* with filling and loading */
    return (double)steps * (4 + 1.5 * (double)rows);
}
