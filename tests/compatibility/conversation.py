"""Replays recorded conversations to an rtmd, which must answer as their releases did.

    conversation.py RTMD MODULE_FOLDER              replays each */conversation.txt
    conversation.py RTMD MODULE_FOLDER --record FILE  fills in the answers to FILE's requests

A line that starts with ">" is sent, and those with "<" are what came up to its answer. "+" is a
descriptor that came with them. More members, array items and messages may come than were recorded.
"""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

HERE = Path(__file__).parent
PATIENCE_SECONDS = 60

# Their numbers are not promised, so a request gets the ones that this daemon gave.
HANDLES = {"client", "task", "module", "section", "fifo", "input", "output", "itbs_in", "itbs_out"}
HANDLES |= {"from", "to", "like", "old", "reference", "spare"}

# Only their types are promised: they are words for people, measurements, or this machine's.
VARYING = re.compile(
    r".*_ns|.*_bytes|free_bank_.|version|pid|path|message|text|reason_text|hints|realtime|devices"
    r"|memory|buffers|cache_used|primary|secondary|runtime_flags|offset|late_frames"
)


class Connection:
    def __init__(self, path: str) -> None:
        self.path = path
        self.socket = socket.socket(socket.AF_UNIX)
        self.socket.settimeout(PATIENCE_SECONDS)
        self.socket.connect(path)
        self.pending = b""
        self.descriptors = 0

    def receive(self) -> Any:
        while b"\n" not in self.pending:
            data, descriptors, _, _ = socket.recv_fds(self.socket, 1 << 16, 4)
            if not data:
                sys.exit("rtmd closed the connection")
            self.pending += data
            self.descriptors += len(descriptors)
        line, self.pending = self.pending.split(b"\n", 1)
        return json.loads(line)

    def exchange(self, request: dict[str, Any]) -> list[Any]:
        self.descriptors = 0
        self.socket.sendall(json.dumps(request).encode() + b"\n")
        lines: list[Any] = []
        while "id" in request and not (lines and "id" in lines[-1]):
            lines.append(self.receive())
        return lines


def private_environment(folder: str, modules: str) -> dict[str, str]:
    homes = ["HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_HOME", "XDG_STATE_HOME"]
    environment = {**os.environ, **dict.fromkeys([*homes, "XDG_RUNTIME_DIR"], folder)}
    environment["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={folder}/bus"
    environment["RTM_SYSTEM_SOCKET"] = f"{folder}/system"
    environment["RTM_MODULE_PATH"] = modules
    environment.pop("NOTIFY_SOCKET", None)
    return environment


@contextmanager
def daemon(program: str, modules: str) -> Iterator[Connection]:
    with tempfile.TemporaryDirectory(prefix="rtm-test-", dir="/tmp") as folder:
        path = f"{folder}/socket"
        with subprocess.Popen(
            [program, "--socket", path, "--output", "null", "--clock", "stepped"],
            env=private_environment(folder, modules),
            stderr=subprocess.PIPE,
        ) as process:
            try:
                assert process.stderr
                if not any(b"listening" in line for line in process.stderr):
                    sys.exit("rtmd did not start")
                yield Connection(path)
            finally:
                process.terminate()
        if process.returncode != 0:
            sys.exit(f"rtmd ended with {process.returncode}")


def is_wider(old: float, new: float, key: str) -> bool:
    return (
        new < old
        if key in ("min", "min_channels")
        else new > old and key in ("max", "max_channels")
    )


def difference(old: Any, new: Any, handles: dict[int, int], key: str = "") -> str | None:
    """How `new` falls short of `old`. If it does not, its new handles are added to `handles`."""
    numbers = type(old) in (int, float) and type(new) in (int, float)
    if not numbers and type(old) is not type(new):
        return f"{key}: {json.dumps(old)} is now {json.dumps(new)}"
    if VARYING.fullmatch(key) or (numbers and is_wider(old, new, key)):
        return None
    found = dict(handles)
    if isinstance(old, dict):
        for name, value in old.items():
            fault = difference(value, new[name], found, name) if name in new else f"no {name}"
            if fault:
                return fault
    elif isinstance(old, list):
        items = iter(new)
        for item in old:
            if all(difference(item, candidate, found, key) for candidate in items):
                faults = [difference(item, candidate, dict(found), key) for candidate in new]
                return f"{key}: no item is {json.dumps(item)[:200]}: {faults}"
    elif (found.setdefault(old, new) if numbers and key in HANDLES else old) != new:
        return f"{key}: {json.dumps(old)} is now {json.dumps(new)}"
    handles.update(found)
    return None


def translated(value: Any, handles: dict[int, int], key: str = "") -> Any:
    if isinstance(value, dict):
        return {name: translated(member, handles, name) for name, member in value.items()}
    if isinstance(value, list):
        return [translated(item, handles, key) for item in value]
    return handles.get(value, value) if key in HANDLES else value


def exchanges(path: Path) -> Iterator[tuple[Any, list[Any], int]]:
    """Each request, with the lines and descriptors that it got. The greeting answers None."""
    for index, part in enumerate(re.split(r"^> ", path.read_text(), flags=re.MULTILINE)):
        lines = part.splitlines()
        answers = [json.loads(line[1:]) for line in lines if line.startswith("<")]
        yield json.loads(lines[0]) if index else None, answers, lines.count("+")


def replay(path: Path, connection: Connection) -> None:
    handles: dict[int, int] = {}
    for request, recorded, descriptors in exchanges(path):
        if request:
            lines = connection.exchange(translated(request, handles))
        else:
            lines = [connection.receive()]
        fault = difference(recorded, lines, handles, "the lines")
        if fault or connection.descriptors != descriptors:
            sys.exit(f"{path}: {json.dumps(request)}\n{fault or 'the descriptors differ'}\n{lines}")


def blanked(value: Any, key: str = "") -> Any:
    """With nothing of this machine in it, nor a list of modules that only some builds have."""
    if key in ("path", "pid", "hints", "devices"):
        return type(value)()
    if isinstance(value, dict):
        return {name: blanked(member, name) for name, member in value.items()}
    if key == "modules" and isinstance(value, list):
        value = [module for module in value if module.get("name", "gain") == "gain"]
    return [blanked(item) for item in value] if isinstance(value, list) else value


def record(path: Path, connection: Connection) -> None:
    def written(lines: list[Any]) -> list[str]:
        return ["< " + json.dumps(blanked(line), separators=(",", ":")) for line in lines]

    output = written([connection.receive()])
    for line in path.read_text().splitlines():
        if not line.startswith(("<", "+")):
            output.append(line)
        if line.startswith(">"):
            output += written(connection.exchange(json.loads(line[1:])))
            output += ["+"] * connection.descriptors
    path.write_text("\n".join(output) + "\n")


def check_coverage(paths: list[Path]) -> None:
    """Every method and parameter in rtmd's tables is in some request that succeeded."""
    used = {
        (request["method"], name)
        for path in paths
        for request, answers, _ in exchanges(path)
        if request and not any("error" in answer for answer in answers)
        for name in ["", *request.get("params", {})]
    }
    sources = "".join(path.read_text() for path in HERE.parents[1].glob("daemon/**/methods_*.c"))
    offered = {
        (method, name)
        for method, names in re.findall(r'^    \{"([a-z.]+)", "([a-z_ ]+)",', sources, re.MULTILINE)
        for name in ["", *names.split()]
    }
    if used != offered:
        sys.exit(f"not recorded: {sorted(offered - used)}; not offered: {sorted(used - offered)}")


def main(program: str, modules: str, *options: str) -> None:
    if options[:1] == ("--record",):
        with daemon(program, modules) as connection:
            record(Path(options[1]), connection)
        return
    paths = sorted(HERE.glob("*/conversation.txt"))
    for path in paths:
        with daemon(program, modules) as connection:
            replay(path, connection)
    check_coverage(paths)


if __name__ == "__main__":
    main(*sys.argv[1:])
