/* Random task files give the same bits on 1, 2 and 4 DSPs, while their parameters change.
 * $RTM_GRAPHS gives how many of each width. */
#include "desk.h"
#include "sketch.h"
#include "support/harness.h"

#include <stdio.h>

enum {
    USUAL_GRAPHS = 12,
    LENGTH = 700,
    DESKS = 3,
};

/* How many of the graphs were mapped in each way. */
typedef struct Tally {
    unsigned long by_channels, pipelined, with_loops, on_all;
} Tally;

/* One playing of a sketch. Its copy draws the same changes on every desk. */
typedef struct Take {
    Sketch sketch;
    const Desk *desk;
    Tally *tally;
    bool counted;
} Take;

static bool sketch_has_loop(const Sketch *sketch)
{
    for (int i = 0; i < sketch->strand_count; i++)
        if (sketch->strands[i].delayed)
            return true;
    return false;
}

static void parts_count(Tally *tally, const cJSON *parts)
{
    bool by_channels = false;
    uint64_t stages = 0;
    const cJSON *part = NULL;
    const cJSON *shard = NULL;
    cJSON_ArrayForEach (part, parts) {
        cJSON_ArrayForEach (shard, json_at(part, "modules")) {
            by_channels |= json_at(shard, "first_channel")->valueint > 0;
            stages |= UINT64_C(1) << json_at(part, "stage")->valueint;
        }
    }
    tally->by_channels += by_channels;
    /* Two stages may be only DSP 0 and another, side by side. */
    tally->pipelined += __builtin_popcountll(stages) > 2;
}

static void mapping_count(Take *take, DSPTask *task)
{
    char *text = NULL;
    DSPTaskInfo info = {DSP_SIZED(DSPTaskInfo)};
    assert_call(DSPGetTaskInfo(task, &info));
    assert_call(DSPCall(take->desk->device, "status", NULL, &text));
    cJSON *status = cJSON_Parse(text);
    const cJSON *listed = NULL;
    cJSON_ArrayForEach (listed, json_at(status, "tasks"))
        if (strcmp(json_at(listed, "name")->valuestring, info.name) == 0)
            parts_count(take->tally, json_at(listed, "parts"));
    int dsps = __builtin_popcountll(info.dsps);
    take->tally->on_all += dsps == take->sketch.split;
    take->tally->with_loops += dsps > 1 && sketch_has_loop(&take->sketch);
    take->counted = true;
    cJSON_Delete(status);
    free(text);
}

static void change_draw(Sketch *sketch, const Part *part, cJSON *values)
{
    static const struct {
        const char *name;
        int least, most;
    } knobs[ROLE_OUT] = {
        [ROLE_GAIN] = {"db", -12, -1},
        [ROLE_DELAY] = {"samples", 1, 70},
        [ROLE_MIXER] = {"routes.0.db", -12, 0},
        [ROLE_TONE] = {"freq", 200, 5000},
    };
    char path[32];
    if (!knobs[part->role].name || sketch_draw(sketch, 0, 1))
        return;
    snprintf(path, sizeof path, "%s.%s", part->id, knobs[part->role].name);
    cJSON_AddNumberToObject(values, path,
                            sketch_draw(sketch, knobs[part->role].least, knobs[part->role].most));
}

/* Some changes come so close together that the last has not yet reached every stage. */
static size_t parameters_change(DSPTask *task, void *context)
{
    Take *take = context;
    Sketch *sketch = &take->sketch;
    if (!take->counted)
        mapping_count(take, task);
    cJSON *values = cJSON_CreateObject();
    for (int i = 1; i < sketch->part_count - 1; i++)
        change_draw(sketch, &sketch->parts[i], values);
    char *text = cJSON_PrintUnformatted(values);
    if (values->child)
        assert_call(DSPSetTaskParameters(task, text));
    cJSON_free(text);
    cJSON_Delete(values);
    return (size_t)(sketch_draw(sketch, 0, 1) ? 1 : sketch_draw(sketch, 2, 12));
}

static Clip sketch_play(const Sketch *sketch, Desk desk, int dsps, Tally *tally)
{
    Take take = {.sketch = *sketch, .desk = &desk, .tally = tally};
    take.sketch.split = dsps;
    sketch_write(&take.sketch, "t.json");
    desk.hand = parameters_change;
    desk.context = &take;
    Clip in = clip_noise(desk.width, LENGTH);
    Clip out = desk_play(&desk, "t.json", &in);
    clip_free(&in);
    return out;
}

static void sketch_compare(const Sketch *sketch, const Desk *desks, Tally *tallies)
{
    Clip wanted = sketch_play(sketch, desks[0], 1, &tallies[0]);
    for (int i = 1; i < DESKS; i++) {
        Clip out = sketch_play(sketch, desks[i], 1 << i, &tallies[i]);
        for (size_t k = 0; k < out.channels * LENGTH; k++)
            if (out.samples[k] != wanted.samples[k])
                fail_test("sample %zu of channel %zu of %zu is %.9g, not %.9g, for %s",
                          k / out.channels, k % out.channels, out.channels, out.samples[k],
                          wanted.samples[k], scratch_read("t.json", NULL));
        clip_free(&out);
    }
    clip_free(&wanted);
}

static void width_try(uint32_t width, unsigned long count, Tally *tallies)
{
    Desk desks[DESKS];
    for (uint32_t i = 0; i < DESKS; i++)
        desks[i] = desk_open(width, 7 + 9 * width, 1U << i);
    for (unsigned long seed = 1; seed <= count; seed++) {
        Sketch sketch = sketch_new(seed * MOST_WIDTH + width, (int)width, (int)desks->frame);
        for (int i = 1; i < sketch.part_count - 1; i++)
            sketch.parts[i].gpb_us = sketch_draw(&sketch, 20, 400);
        if (sketch_find_delays(&sketch))
            sketch_compare(&sketch, desks, tallies);
    }
    for (int i = 0; i < DESKS; i++)
        desk_close(&desks[i]);
}

static void random_files_give_the_same_bits_however_they_are_split(void **state)
{
    (void)state;
    const char *asked = getenv("RTM_GRAPHS");
    unsigned long count = asked ? strtoul(asked, NULL, 10) : USUAL_GRAPHS;
    Tally tallies[DESKS] = {0};
    for (uint32_t width = 1; width <= MOST_WIDTH; width++)
        width_try(width, count, tallies);
    for (const Tally *tally = tallies + 1; tally < tallies + DESKS; tally++) {
        print_message("by channels %lu, pipelined %lu, with loops %lu, on all DSPs %lu\n",
                      tally->by_channels, tally->pipelined, tally->with_loops, tally->on_all);
        assert_true(tally->by_channels >= count / 4);
        assert_true(tally->pipelined >= count / 4);
        assert_true(tally->with_loops >= count / 4);
        assert_true(tally->on_all >= count / 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cli_test(random_files_give_the_same_bits_however_they_are_split),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
