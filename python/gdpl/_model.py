"""A model's text, and the tasks that the binary carries out on it."""

import json
import os
import sys
import tempfile
import unicodedata
import warnings
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gdpl import _process
from gdpl._data import Input, entries, to_json
from gdpl._errors import ModelError, ModelWarning
from gdpl._result import Result

FilePath = str | os.PathLike[str]
Data = Mapping[str, Any] | FilePath | Sequence[Mapping[str, Any] | FilePath] | None
Start = Result | Mapping[str, Any] | FilePath


def load(path: FilePath) -> "Model":
    """Read a model from a file. Its imports and data statements are relative to that file."""
    return Model(Path(path).read_bytes(), os.fspath(path))


def parse(text: str, name: str = "<text>") -> "Model":
    """Read a model from a text, as if it stood in a file of that name."""
    return Model(text.encode(), name)


class Model:
    """A model whose syntax and names have been checked. It keeps no data, so threads may share it."""

    def __init__(self, text: bytes, name: str) -> None:
        self._text, self._name, self._path = text, name, Path(name).absolute()
        with Call(name, text) as call:
            self._inputs: dict[str, Input] = {declared["name"]: declared for declared in call.run("inputs", {}) or []}

    def __repr__(self) -> str:
        return f"<gdpl.Model {self._name}>"

    def solve(
        self,
        data: Data = None,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        threads: int | None = None,
        seed: int | None = None,
        solutions: int | None = None,
        start: Start | None = None,
        verbose: bool = False,
        **options: str | float | bool | FilePath | None,
    ) -> Result:
        """Run the model, and return its last solve. An infeasible or unbounded model is a result, not an error.

        `data` is a dict from names to values or files, a data file, or a list of these. The other options are the
        flags of `gdpl run`, such as reform="hull" or out="plan.xlsx". `verbose` prints the progress. Ctrl-C stops
        the solve, and the result has the best solution so far.
        """
        options |= {"time_limit": time_limit, "gap": gap, "threads": threads, "seed": seed, "solutions": solutions}
        with self._call(data, verbose) as call:
            if isinstance(start, Result):
                start = call.save("start", json.dumps(start._solution()))
            elif isinstance(start, Mapping):
                start = call.save("start", json.dumps({name: entries(values) for name, values in start.items()}))
            answer = call.run("run", {**options, "start": start or None})
        if answer is None:
            raise ModelError("there is no result to give: the script never reached a solve")
        return Result(answer)

    def explain(self, data: Data = None, **options: str | float | bool | None) -> str:
        """Say what was found in the model and how it will be solved, as `gdpl explain` does."""
        with self._call(data) as call:
            return str(call.run("explain", options))

    def export(self, path: FilePath, data: Data = None, **options: str | float | bool | None) -> None:
        """Write the model as an .lp, .mps or .tex file, as `gdpl export` does."""
        with self._call(data) as call:
            call.run("export", options, os.fspath(path))

    def _call(self, data: Data, verbose: bool = False) -> "Call":
        files, values = [], {}
        for source in data if isinstance(data, list | tuple) else [] if data is None else [data]:
            if isinstance(source, str | os.PathLike):
                files.append(("", os.fspath(source)))
            elif isinstance(source, Mapping):
                for name, value in source.items():
                    declared = self._input(name)
                    if _is_path(declared, value):
                        files.append((declared["name"], os.fspath(value)))
                    else:
                        values[len(files)] = _convert(declared, value)
                        files.append((declared["name"], ""))
            else:
                raise TypeError(f"data takes a dict such as {{'jobs': frame}} or a path, not a {type(source).__name__}")
        # The working folder may have changed since the model was read.
        call = Call(self._name if Path(self._name).absolute() == self._path else str(self._path), self._text, verbose)
        for i, (name, path) in enumerate(files):
            path = call.save(f'data["{name}"]', values[i]) if i in values else path
            call.flags.append(f"--data={name}={path}" if name else f"--data={path}")
        return call

    def _input(self, name: str) -> Input:
        if declared := self._inputs.get(unicodedata.normalize("NFC", str(name))):
            return declared
        hints = [f"did you mean {near}?" for near in get_close_matches(str(name), self._inputs, n=1)]
        message = f"the model has no set, param or table named {name}"
        raise ModelError("\n  ".join([message, *hints]), message=message, notes=hints)


def _is_path(declared: Input, value: object) -> bool:
    """Tell whether a value names a file. For a param with no index, a str is the value itself."""
    takes_text = declared["kind"] == "param" and declared["labels"] == 0
    return isinstance(value, os.PathLike) or (isinstance(value, str) and not takes_text)


def _convert(declared: Input, value: object) -> str:
    try:
        return to_json(declared, value)
    except TypeError as error:
        place = f'data["{declared["name"]}"]'
        raise ModelError(f"{place}: {error}", file=place, message=str(error)) from None


class Call:
    """One run of the binary, with the scratch files that it reads. Messages name what each file stands for."""

    def __init__(self, name: str, text: bytes, verbose: bool = False) -> None:
        self.flags: list[str] = []
        self._name, self._text, self._verbose = name, text, verbose
        self._folder = tempfile.TemporaryDirectory(prefix="gdpl-")
        self._titles: dict[str, str] = {}
        self._warnings: list[str] = []

    def __enter__(self) -> "Call":
        return self

    def __exit__(self, *_: object) -> None:
        self._folder.cleanup()
        for warning in self._warnings:
            warnings.warn(warning, ModelWarning, stacklevel=3)

    def save(self, title: str, content: str) -> str:
        path = Path(self._folder.name) / f"{len(self._titles)}.json"
        path.write_text(content, "utf-8")
        self._titles[str(path)] = title
        return str(path)

    def run(self, task: str, options: Mapping[str, object], path: str = "") -> Any:
        reply = _process.call(task, self._name, self._text, self.flags + _process.flags_of(options), self._hear, path)
        if reply.failure is None:
            return reply.answer
        faults = [self._fault(record) for record in reply.failure["errors"]]
        error = self._fault(reply.failure["errors"][0], reply.failure["text"])
        error.errors, error.result = faults, reply.answer and Result(reply.answer)
        raise error

    def _hear(self, kind: str, text: str) -> None:
        if kind == "log" and ("warning: " in text or text.startswith("note: ")):
            self._warnings.append(self._retitle(text).rstrip())
        elif kind == "print" or self._verbose:
            print(text, end="", file=sys.stdout, flush=True)

    def _fault(self, record: Mapping[str, Any], text: str = "") -> ModelError:
        file, message = self._retitle(record["file"]), self._retitle(record["message"])
        line, column, notes = record["line"], record["column"], [self._retitle(n) for n in record.get("notes", [])]
        text = self._retitle(text) or (f"{file}:{line}:{column}: {message}" if file else message)
        return ModelError(text, file, line, column, message, notes)

    def _retitle(self, text: str) -> str:
        for path, title in self._titles.items():
            text = text.replace(path, title)
        return text
