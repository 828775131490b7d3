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
 * The pipeline fills and drains within each call, so it adds no latency. Meanwhile a mask holds
 * the state of the sections that have no sample to work on. */
#include "vector.h"

/* More rows hide more of the recursion's latency, until they no longer fit the registers. */
enum {
    MAX_ROWS = 4
};

typedef struct Row {
    Doubles b0, b1, b2, a1, a2;
    Doubles s1, s2;
    Doubles y;
    Doubles skew; /* each section's k */
} Row;

/* Fills the lanes that are left over. */
static const Biquad identity = {.b0 = {{1, 1}}};

static size_t divide_up(size_t a, size_t b)
{
    return (a + b - 1) / b;
}

ALWAYS_INLINE Row row_load(const Biquad *sections, size_t count, size_t first, size_t rows)
{
    Row row = {0};
    UNROLLED
    for (size_t place = 1; place <= PAIR_LANES; place++) {
        size_t k = first + (PAIR_LANES - place) * rows;
        const Biquad *section = k < count ? &sections[k] : &identity;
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

ALWAYS_INLINE void row_save(const Row *row, Biquad *sections, size_t count, size_t first,
                            size_t rows)
{
    UNROLLED
    for (size_t place = 0; place < PAIR_LANES; place++) {
        size_t k = first + place * rows;
        if (k < count) {
            sections[k].s1 = (Pair){{row->s1[2 * place], row->s1[2 * place + 1]}};
            sections[k].s2 = (Pair){{row->s2[2 * place], row->s2[2 * place + 1]}};
        }
    }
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

/* Step t while the pipeline is full. Going upwards lets each row read the one above unchanged. */
ALWAYS_INLINE void step_full(Row *row, size_t rows, Pair *samples, size_t t)
{
    const Mask all = ~(Mask){0};
    Doubles entering = doubles_push(row[rows - 1].y, &samples[t]);
    UNROLLED
    for (size_t r = rows - 1; r > 0; r--)
        row_filter(&row[r], row[r - 1].y, all);
    row_filter(&row[0], entering, all);
    doubles_store_last(&samples[t - (rows * PAIR_LANES - 1)], row[rows - 1].y);
}

ALWAYS_INLINE Mask row_busy(const Row *row, size_t t, size_t length)
{
    return (Mask)(row->skew <= (double)t) & (Mask)(row->skew > (double)t - (double)length);
}

/* Step t while it fills or drains. What an idle section puts out reaches only idle sections. */
ALWAYS_INLINE void step_partial(Row *row, size_t rows, Pair *samples, size_t t, size_t length)
{
    size_t lag = rows * PAIR_LANES - 1;
    Doubles entering = doubles_push(row[rows - 1].y, t < length ? &samples[t] : &identity.s1);
    UNROLLED
    for (size_t r = rows - 1; r > 0; r--)
        row_filter(&row[r], row[r - 1].y, row_busy(&row[r], t, length));
    row_filter(&row[0], entering, row_busy(&row[0], t, length));
    if (t >= lag)
        doubles_store_last(&samples[t - lag], row[rows - 1].y);
}

ALWAYS_INLINE void pipeline(size_t rows, Biquad *sections, size_t count, Pair *samples,
                            size_t length)
{
    Row row[MAX_ROWS];
    UNROLLED
    for (size_t r = 0; r < rows; r++)
        row[r] = row_load(sections, count, r, rows);

    size_t lag = rows * PAIR_LANES - 1;
    size_t t = 0;
    for (; t < lag; t++)
        step_partial(row, rows, samples, t, length);
    for (; t < length; t++)
        step_full(row, rows, samples, t);
    for (; t < length + lag; t++)
        step_partial(row, rows, samples, t, length);

    UNROLLED
    for (size_t r = 0; r < rows; r++)
        row_save(&row[r], sections, count, r, rows);
}

/* One copy of the pipeline for each number of rows. */
static void pass(Biquad *sections, size_t count, Pair *samples, size_t length)
{
    switch (divide_up(count, PAIR_LANES)) {
    case 1:
        pipeline(1, sections, count, samples, length);
        break;
    case 2:
        pipeline(2, sections, count, samples, length);
        break;
    case 3:
        pipeline(3, sections, count, samples, length);
        break;
    default:
        pipeline(MAX_ROWS, sections, count, samples, length);
        break;
    }
}

/* A long cascade takes passes of about equal size, since a short pass would only wait on itself. */
void KERNEL(cascade)(Biquad *sections, size_t count, Pair *samples, size_t length)
{
    while (count > 0) {
        size_t rows = divide_up(count, PAIR_LANES);
        size_t passes = divide_up(rows, MAX_ROWS);
        size_t taken = passes == 1 ? count : divide_up(rows, passes) * PAIR_LANES;
        pass(sections, taken, samples, length);
        sections += taken;
        count -= taken;
    }
}

double KERNEL(cascade_ns)(size_t count, size_t length)
{
    size_t rows = divide_up(count, PAIR_LANES);
    size_t steps = length + (size_t)2 * MAX_ROWS * PAIR_LANES; /* with filling and loading */
    return (double)steps * (4 + 2 * (double)rows);
}
