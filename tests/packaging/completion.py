#!/usr/bin/env python3
"""Presses Tab in a real shell, and checks the arguments that a command would then get.

usage: completion.py bash|zsh RTM RTMD
"""

import os
import pty
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "packaging" / "completions"
SETUP = {
    "bash": "source scripts/rtm.bash; source scripts/rtmd.bash",
    "zsh": "bindkey -e; fpath=($PWD/functions $fpath); autoload compinit; compinit -u -D",
}
ODD = "odd $(touch ran) `touch ran` 'a' \"b\" \\ * ! ; é:=x"

# What is typed, and the last argument after it.
CASES = [
    ("rtm ren\t", "render"),
    ("rtm render --ta\t", "--tail"),
    ("rtm render --format f\t", "f32"),
    ("rtm render --format=f\t", "--format=f32"),
    ("rtm render --tail tas\t", "task.json"),
    ("rtm play --task=tas\t", "--task=task.json"),
    ("rtm install task.json --at post\t", "postprocess"),
    ("rtm volume unm\t", "unmute"),
    ("rtm gear hi\t", "hifi"),
    ("rtm modules limi\t", "limiter"),
    ("rtm stop pl\t", "plain"),
    ("rtm stop plain pl\t", "pl"),
    ("rtm --socket nowhere stop pl\t", "pl"),
    ("rtm set plain gain.db=3 gain.inv\t", "gain.invert="),
    ("rtm get plain gain.inv\t", "gain.invert"),
    ("rtm probe plain ou\t", "out"),
    ("rtm probe plain in ga\t", "gain"),
    ("rtm stop od\t", ODD),
    ("rtm stop odd\\ \\$\t", ODD),
    ("rtm stop 'od\t", ODD),
    ('rtm stop "od\t', ODD),
    ("rtm preset app\t", "apply"),
    ("rtm preset apply od\tod\t", ODD),
    ("rtm preset apply plain od\t", "od"),
    ("rtm preset show for\t", "for"),
    ("rtmd --state\t", "--state-dir"),
    ("rtmd --config tas\t", "task.json"),
]


@contextmanager
def daemon_running() -> Iterator[None]:
    words = ["rtmd", "--output", "null", "--clock", "stepped"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as daemon:
        try:
            assert daemon.stdout and any(b"listening on" in line for line in daemon.stdout)
            yield
        finally:
            daemon.terminate()


def folder_prepare() -> None:
    Path("scripts").symlink_to(SCRIPTS)
    Path("functions").mkdir()
    for program in ("rtm", "rtmd"):
        Path("functions", f"_{program}").symlink_to(SCRIPTS / f"{program}.zsh")
    Path("task.json").write_text('{"modules": [{"use": "gain"}]}')
    for name in ("plain", ODD):
        subprocess.run(["rtm", "install", "task.json", "--name", name], check=True)
    subprocess.run(["rtm", "preset", "save", ODD, ODD], check=True)
    forged = Path("rtm/presets/forged\nline")
    forged.mkdir()
    (forged / "one.json").write_text("{}")


def terminal_await(terminal: int, end: bytes) -> bytes:
    shown = b""
    while end not in shown:
        shown += os.read(terminal, 4096)
    return shown


def keys_type(terminal: int, keys: str) -> str:
    """Runs the line with `last` before it, and waits until the shell reads keys again."""
    os.write(terminal, f"{keys}\x01last \r".encode())
    shown = b""
    while b"<ready>" not in shown.partition(b"}}")[2]:
        shown += os.read(terminal, 4096)
    return shown.partition(b"{{")[2].partition(b"}}")[0].decode()


def shell_start(shell: str) -> int:
    process, terminal = pty.fork()
    if not process:
        os.execlp(shell, shell, "--norc" if shell == "bash" else "--no-rcs")
    last = r"""last() { printf '{%s%s%s}' '{' "${@: -1}" '}'; }"""
    os.write(terminal, f"{SETUP[shell]}; {last}; PS1='<rea''dy>'\r".encode())
    terminal_await(terminal, b"<ready>")
    return terminal


def cases_run(shell: str) -> int:
    terminal = shell_start(shell)
    failures = 0
    for keys, expected in CASES:
        got = keys_type(terminal, keys)
        if got != expected:
            print(f"{keys!r} gave {got!r}, and not {expected!r}", flush=True)
            failures += 1
    os.close(terminal)
    os.wait()
    assert not Path("ran").exists(), "a name was run as a command"
    return failures


def main(shell: str, *programs: str) -> int:
    path = [str(Path(program).resolve().parent) for program in programs] + [os.environ["PATH"]]
    # Not under $TMPDIR, which may be too long for a socket's address.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        os.chdir(folder)
        os.environ.update(PATH=":".join(path), RTM_SOCKET=f"{folder}/socket", TERM="vt100")
        os.environ.update(LC_ALL="C.UTF-8", INPUTRC="/dev/null", HISTFILE="/dev/null")
        for name in ("HOME", "XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_STATE_HOME"):
            os.environ[name] = folder
        with daemon_running():
            folder_prepare()
            return cases_run(shell)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
