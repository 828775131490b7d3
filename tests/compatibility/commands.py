"""Runs the commands of each */commands.txt, whose JSON must hold all that their release's did.

    commands.py RTM RTMD MODULE_FOLDER                runs each
    commands.py RTM RTMD MODULE_FOLDER --record FILE  fills in the output of FILE's commands

A line that starts with "$" is run beside a copy of the samples, and one with "<" is its output.
After "~" in place of "$", the numbers are measurements, and only their places are promised.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from conversation import HERE, daemon, difference, private_environment

# A build without FFTW, spandsp, LADSPA or lilv lacks some of these.
OPTIONAL = {"convolver", "graphic_eq", "spectrum", "dtmf_decode", "g722_decode", "g722_encode"}
OPTIONAL |= {"ladspa", "lv2"}


def promised(value: Any, measured: bool, key: str = "") -> Any:
    if key in ("summary", "details", "path") or key.endswith("_ns"):
        return type(value)()
    if isinstance(value, dict):
        return {name: promised(member, measured, name) for name, member in value.items()}
    if isinstance(value, list):
        return [promised(item, measured) for item in (value[:1] if measured else value)]
    return 0 if measured and type(value) in (int, float) else value


def outputs(path: Path, rtm: str, rtmd: str, modules: str) -> Iterator[tuple[str, Any]]:
    """Each command with its JSON. None is no output, or a module that this build lacks."""
    with daemon(rtmd, modules) as connection, tempfile.TemporaryDirectory() as folder:
        shutil.copytree(path.parent, folder, dirs_exist_ok=True)
        environment = {**private_environment(folder, modules), "RTM_SOCKET": connection.path}
        for line in path.read_text().splitlines():
            if not line.startswith(("$", "~")):
                continue
            words = line.split()[2:]
            done = subprocess.run([rtm, *words], cwd=folder, env=environment, capture_output=True)
            if done.returncode == 2 and words[0] == "modules" and words[1] in OPTIONAL:
                print(f"skipped, as this build lacks the module: {line}")
            elif done.returncode != 0:
                sys.exit(f"{path}: {line}\n{done.stderr.decode()}")
            text = done.stdout.decode().replace(os.path.realpath(folder), ".")
            output = json.loads(text) if done.returncode == 0 and "--json" in words else None
            yield line, promised(output, line.startswith("~"))


def record(path: Path, *programs: str) -> None:
    lines = []
    for line, output in outputs(path, *programs):
        lines += (
            [line] if output is None else [line, "< " + json.dumps(output, separators=(",", ":"))]
        )
    path.write_text("\n".join(lines) + "\n")


def replay(path: Path, *programs: str) -> None:
    recorded: list[Any] = []
    for line in path.read_text().splitlines():
        if line.startswith(("$", "~")):
            recorded.append(None)
        elif line.startswith("<"):
            recorded[-1] = json.loads(line[1:])
    for old, (line, new) in zip(recorded, outputs(path, *programs), strict=True):
        if new is not None and (fault := difference(old, new, {}, "the output")):
            sys.exit(f"{path}: {line}\n{fault}")


def main(rtm: str, rtmd: str, modules: str, *options: str) -> None:
    programs = [os.path.abspath(name) for name in (rtm, rtmd, modules)]
    if options[:1] == ("--record",):
        record(Path(options[1]), *programs)
        return
    for path in sorted(HERE.glob("*/commands.txt")):
        replay(path, *programs)


if __name__ == "__main__":
    main(*sys.argv[1:])
