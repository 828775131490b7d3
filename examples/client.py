#!/usr/bin/env python3
"""A client of rtmd: see docs/tutorials/scripting.md. As a program, it makes one call:

python3 client.py task.find '{"name": "headphones"}'
"""

import json
import os
import socket
import sys
from collections import deque
from typing import Any

PROTOCOL = 1

Object = dict[str, Any]


class Refusal(Exception):
    """An error from rtmd. `name` is one of <rtm/error.h>, such as kdspNotEnoughGPB.

    `data` says what is at fault, under keys such as "module" and "parameter".
    """

    def __init__(self, error: Object) -> None:
        super().__init__(error["message"])
        self.data: Object = error.get("data", {})
        self.name: str = self.data.get("name", "")


def default_socket() -> str:
    """The socket of the user's own daemon. The system's is /run/rtm/socket."""
    runtime = os.environ.get("XDG_RUNTIME_DIR")
    folder = f"{runtime}/rtm" if runtime else f"/tmp/rtm-{os.getuid()}"
    return os.environ.get("RTM_SOCKET") or f"{folder}/socket"


class Client:
    """One connection. When it closes, rtmd disposes of the tasks that it made."""

    def __init__(self, name: str, path: str | None = None) -> None:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(path or default_socket())
            self._stream = connection.makefile("rwb")
        self._messages: deque[Object] = deque()
        self._receive()  # the greeting
        self.call("client.open", {"protocol": PROTOCOL, "name": name})

    def close(self) -> None:
        self._stream.close()

    def call(self, method: str, params: Object | None = None) -> Object:
        """Gives the result, or raises Refusal. Answers come in order, so one id does for all."""
        request = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params or {}}
        self._stream.write(json.dumps(request).encode() + b"\n")
        self._stream.flush()
        while "result" not in (line := self._receive()):
            pass
        return dict(line["result"])

    def message(self) -> Object:
        """Waits for the next message. Those that came during a call are first."""
        while not self._messages:
            self._receive()
        return self._messages.popleft()

    def _receive(self) -> Object:
        text = self._stream.readline()
        if not text.endswith(b"\n"):
            raise ConnectionError("rtmd has gone")
        line: Object = json.loads(text)
        if "error" in line:
            raise Refusal(line["error"])
        if line.get("method") == "message":
            self._messages.append(line["params"])
        return line


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 2):
        sys.exit("usage: client.py METHOD [PARAMETERS_IN_JSON]")
    try:
        params = json.loads(arguments[1]) if arguments[1:] else None
        print(json.dumps(Client("client.py").call(arguments[0], params)))
    except json.JSONDecodeError as error:
        sys.exit(f"client.py: the parameters are not JSON: {error}")
    except OSError as error:
        sys.exit(f"client.py: cannot talk to rtmd on {default_socket()}: {error}")
    except Refusal as error:
        sys.exit(f"client.py: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
