#include "costs_file.h"

#include "base/state_file.h"
#include "manager/learned_costs.h"

enum {
    MAX_FILE_BYTES = 4 << 20,
    /* An appliance keeps this on flash. */
    WRITE_INTERVAL_MS = 60000,
};

static void name_processor(Manager *manager)
{
    uv_cpu_info_t *cores = NULL;
    int count = 0;
    bool known = uv_cpu_info(&cores, &count) == 0 && count > 0;
    learned_costs_name_processor(manager, known ? cores[count - 1].model : "unknown");
    if (cores)
        uv_free_cpu_info(cores, count);
}

void costs_file_open(CostsFile *file, uv_loop_t *loop, Manager *manager, const char *folder)
{
    *file = (CostsFile){.loop = loop, .manager = manager, .work.data = file};
    name_processor(manager);
    if (!folder)
        return;
    Problem problem = {0};
    snprintf(file->path, sizeof file->path, "%s/gpb.json", folder);
    size_t bytes = 0;
    char *text = state_file_read(file->path, MAX_FILE_BYTES, &bytes, &problem);
    if (text ? !learned_costs_parse(&manager->costs, text, bytes, &problem)
             : problem.code != kdspNoError)
        state_file_give_up(file->path, &problem, "costs are learned afresh");
    free(text);
}

static void write_text(uv_work_t *work)
{
    CostsFile *file = work->data;
    file->written = state_file_write(file->path, file->text, &file->problem);
}

static void on_written(uv_work_t *work, int status)
{
    (void)status;
    CostsFile *file = work->data;
    if (!file->written && !file->warned)
        fprintf(stderr, "rtmd: learned costs are not kept: %s\n", file->problem.text);
    file->warned = !file->written;
    free(file->text);
    file->text = NULL;
}

/* Whether there is something to write. */
static bool take_text(CostsFile *file)
{
    if (!*file->path || file->text)
        return false;
    file->text = learned_costs_take_text(file->manager);
    return file->text;
}

void costs_file_update(CostsFile *file)
{
    if (uv_now(file->loop) < file->next_write_ms || !take_text(file))
        return;
    file->next_write_ms = uv_now(file->loop) + WRITE_INTERVAL_MS;
    uv_queue_work(file->loop, &file->work, write_text, on_written);
}

void costs_file_close(CostsFile *file)
{
    while (file->text)
        uv_run(file->loop, UV_RUN_ONCE);
    if (take_text(file)) {
        write_text(&file->work);
        on_written(&file->work, 0);
    }
}
