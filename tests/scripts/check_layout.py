#!/usr/bin/env python3
"""usage: check_layout.py CHECK_LAYOUT

A tiny project that keeps the rules passes. Each breach that is then planted in it is reported.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

MODEL = """
typedef struct List { int count; } List;
typedef struct Gear { int rate; } Gear;
typedef struct Task { int cuts, peaks[2]; char name[8]; List itbs; Gear gear; } Task;
void task_stop(Task *task);
void task_count(int *count);
"""

SOUND = {
    "include/rtm/rtm.h": "void DSPOpen(void);",
    "librtm/call.h": "",
    "librtm/call.c": "void DSPOpen(void) {} void call_send(void) {}",
    "lib/wire/protocol.h": "",
    "lib/json/file.c": "#include <stdio.h>\nvoid json_show(void) { getchar(); }",
    "clients/cli/main.c": "#include <rtm/rtm.h>\nvoid cli_run(void) { DSPOpen(); }",
    "dspos/engine.h": "#include <wire/protocol.h>",
    "daemon/device/card.c": "void card_open(void) {}",
    "daemon/manager/model/model.h": MODEL,
    "daemon/manager/task.c": '#include "model/model.h"\nvoid task_stop(Task *t) { t->cuts++; }',
    "daemon/server/report.c": """#include "manager/model/model.h"
        void put(const char *name, const List *list);
        void report(Task *task, int *table) {
            Gear gear = task->gear;
            gear.rate = table[task->cuts]++;
            put(task->name, &task->itbs);
            task_count(&task->cuts);
            task_stop(task);
        }""",
}

WRITES = [
    "task->cuts = 1;",
    "task->cuts--;",
    "task->peaks[1] += 2;",
    "task->itbs.count = 0;",
    "task->gear.rate = 1;",
    "*task = (Task){0};",
    "list_clear(&task->itbs);",
    "name_clear(task->name);",
    "List *list = &task->itbs;",
]


def caller(callee: str, name: str) -> str:
    return f"void {callee}(void); void {name}(void) {{ {callee}(); }}"


BREACHES = {
    "daemon/dsp/pool.c": caller("card_open", "pool_open"),
    "daemon/main.c": '#include "../dspos/engine.h"',
    "clients/studio/main.c": caller("cli_run", "studio_run"),
    "clients/alsa/pcm.c": caller("call_send", "pcm_open"),
    "clients/pipewire/node.c": '#include "../../librtm/call.h"',
    "lib/graph/build.c": caller("DSPOpen", "graph_build"),
    "modules/eq/eq.c": caller("fir_run", "eq_run"),
    "modules/eq/fir/fir.c": caller("eq_run", "fir_run"),
    "daemon/clock/tick.c": caller("lane_run", "tick_run"),
    "daemon/clock/lane.c": caller("tick_run", "lane_run"),
    "daemon/manager/timer.c": caller("uv_run", "timer_run"),
    "daemon/manager/show.c": caller("json_show", "task_show"),
    "elsewhere/stray.c": caller("DSPOpen", "stray_run"),
    "daemon/server/write.c": '#include "manager/model/model.h"\n'
    "void list_clear(List *list); void name_clear(char *name); void scribble(Task *task) {\n"
    + "\n".join([*WRITES, "}"]),
}

REPORTS = [
    "arrows: daemon/dsp/pool.c calls card_open in daemon/device/card.c",
    "arrows: daemon/main.c includes dspos/engine.h",
    "arrows: clients/studio/main.c calls cli_run in clients/cli/main.c",
    "arrows: clients/alsa/pcm.c calls call_send in librtm/call.c",
    "arrows: clients/pipewire/node.c includes librtm/call.h",
    "arrows: lib/graph/build.c calls DSPOpen in librtm/call.c",
    "circle of folders: modules/eq modules/eq/fir\n",
    "circle of files: daemon/clock/lane daemon/clock/tick\n",
    "I/O in the manager: daemon/manager/timer.c calls uv_run",
    "I/O in the manager: lib/json/file.c calls getchar",
    "no arrows: elsewhere/stray.c",
    *(f"writes the model: daemon/server/write.c:{3 + i}\n" for i in range(len(WRITES))),
]


def check(files: dict[str, str]) -> tuple[int, str]:
    """Builds the project as meson would. Returns the script's exit status and its report."""
    with tempfile.TemporaryDirectory() as root:
        build = Path(root, "build")
        for name, text in files.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text + "\n")
        (build / "meson-info").mkdir(parents=True)
        info = {"directories": {"source": root}}
        (build / "meson-info/meson-info.json").write_text(json.dumps(info))
        units = []
        for name in (name for name in files if name.endswith(".c")):
            file, output = f"../{name}", name.replace("/", "_") + ".o"
            command = f"cc -I../include -I../lib -I../daemon -c {file} -o {output}"
            subprocess.run(command.split(), cwd=build, check=True)
            units.append(dict(directory=str(build), command=command, file=file, output=output))
        (build / "compile_commands.json").write_text(json.dumps(units))
        result = subprocess.run([sys.argv[1], str(build)], stderr=subprocess.PIPE, text=True)
        return result.returncode, result.stderr


status, report = check(SOUND)
assert (status, report) == (0, ""), report
status, report = check(SOUND | BREACHES)
missed = [line for line in REPORTS if line not in report]
assert status == 1 and not missed, f"{missed} not in:\n{report}"
