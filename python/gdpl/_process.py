"""Running the binary. Its side of the exchange is cmd/gdpl/attached.go."""

import base64
import contextlib
import json
import os
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import IO, Any

from gdpl._binary import binary, environment

USAGE_STATUS = 2
# How the binary ends at a second Ctrl-C, or at one that comes before it listens.
INTERRUPTED_STATUSES = (130, -signal.SIGINT)
# Windows delivers no KeyboardInterrupt during a wait.
WAKE_SECONDS = 0.1

# Takes a text as it comes, with its kind: "print", "log" or "progress".
Listener = Callable[[str, str], None]


@dataclass
class Reply:
    """What a task has given. A run that fails after a solve has both."""

    answer: Any = None
    failure: dict[str, Any] | None = None


def flags_of(options: Mapping[str, object]) -> list[str]:
    """Spell options as the command's flags. None leaves one out."""
    return [
        f"--{name.replace('_', '-')}={os.fspath(value) if isinstance(value, os.PathLike) else value}"
        for name, value in options.items()
        if value is not None
    ]


def call(task: str, name: str, text: bytes, flags: Sequence[str], listener: Listener, path: str = "") -> Reply:
    """Carry out a task on a model. A first Ctrl-C asks the binary to stop with what it has, and a second is raised."""
    request = {"task": task, "name": name, "text": base64.b64encode(text).decode(), "path": path}
    command, reply = [binary(), "attached", *flags], Reply()
    with tempfile.TemporaryFile() as complaints:
        pipe = subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=complaints, env=environment()) as process:
            _converse(process, json.dumps(request), reply, listener)
        complaints.seek(0)
        complaint = complaints.read().decode(errors="replace").strip()
    if process.returncode in INTERRUPTED_STATUSES:
        raise KeyboardInterrupt
    if process.returncode == USAGE_STATUS and complaint.startswith("gdpl: "):  # a crash of Go's has that status too
        raise ValueError(complaint.removeprefix("gdpl: ").rpartition("\nSee ")[0])
    if process.returncode != 0:
        raise RuntimeError(f"gdpl ended with status {process.returncode}\n{complaint}".strip())
    return reply


def _converse(process: subprocess.Popen[bytes], request: str, reply: Reply, listener: Listener) -> None:
    assert process.stdin is not None
    texts: SimpleQueue[tuple[str, str] | None] = SimpleQueue()
    # Only the main thread gets a KeyboardInterrupt, so none can cost a part of the answer.
    reader = threading.Thread(target=_read, args=(process.stdout, reply, texts), daemon=True)
    reader.start()
    try:
        _send(process.stdin, request)
        try:
            _relay(reader, texts, listener)
        except KeyboardInterrupt:
            _send(process.stdin, "stop")
            _relay(reader, texts, listener)
    except BaseException:
        process.kill()
        raise
    finally:
        with contextlib.suppress(OSError):
            process.stdin.close()
        reader.join()


def _send(pipe: IO[bytes], line: str) -> None:
    with contextlib.suppress(OSError):  # the binary has ended, and its status says why
        pipe.write(line.encode() + b"\n")
        pipe.flush()


def _read(output: IO[bytes], reply: Reply, texts: SimpleQueue[tuple[str, str] | None]) -> None:
    try:
        for line in output:
            try:
                kind, content = json.loads(line)
            except (ValueError, TypeError):  # a solver's library has printed
                kind, content = "progress", line.decode(errors="replace")
            if kind in ("answer", "failure"):
                setattr(reply, kind, content)
            else:
                texts.put((kind, content))
    finally:
        texts.put(None)


def _relay(reader: threading.Thread, texts: SimpleQueue[tuple[str, str] | None], listener: Listener) -> None:
    while reader.is_alive() or not texts.empty():
        with contextlib.suppress(Empty):
            if (text := texts.get(timeout=WAKE_SECONDS)) is None:
                return
            listener(*text)
