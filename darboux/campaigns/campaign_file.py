"""Campaign files: many problems, with their criteria, limits and cluster, in TOML.

Each request of a method is a table, and its options are the keys.
"""

import contextlib
import difflib
import functools
import math
import re
import tomllib
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from darboux.campaigns import quantities
from darboux.campaigns.options import ClusterOptions, LimitOptions, NameOptions
from darboux.campaigns.settings import Settings, files_of
from darboux.tasks import registry
from darboux.tasks.core import requests as option
from darboux.tasks.core.data import Json
from darboux.tasks.core.questions import Question
from darboux.tasks.core.requests import Options, Request, in_range
from darboux.tasks.errors import InputError
from darboux.tasks.language import files
from darboux.workers.batch import SYSTEMS, BatchSystem

T = TypeVar("T", bound=Options)


class _Lines(option.Option):
    takes = "text, or a list of texts"

    def read(self, value: Any) -> tuple[str, ...]:
        return tuple(map(option.Words().read, value if isinstance(value, list) else [value]))


_Words = Annotated[str | None, option.Words()]


@dataclass(frozen=True, kw_only=True)
class _Top(NameOptions):
    criteria: Annotated[str | None, option.CommaList()] = None  # for every table with that key


@dataclass(frozen=True, kw_only=True)
class _Cluster(ClusterOptions):
    system: _Words = None
    cores: Annotated[int, option.Integer()] = 1
    memory: Annotated[str, option.Quantity()] = "4GB"
    walltime: Annotated[str, option.Quantity()] = "1h"
    max_jobs: Annotated[int, option.Integer()] = 10
    queue: _Words = None
    account: Annotated[str | None, option.Quantity()] = None
    interface: _Words = None
    python: _Words = None
    folder: Annotated[str | None, option.File()] = None
    prologue: Annotated[tuple[str, ...], _Lines()] = ()
    directives: Annotated[tuple[str, ...], _Lines()] = ()


_SETTINGS: dict[str, type[Options]] = {"limits": LimitOptions, "cluster": _Cluster}
_SYNONYMS = {
    "families": "family",
    "partition": "queue",
    "type": "system",
    "kind": "system",
    "timeout": "job_time",
    "time": "job_time",
    "path": "file",
}


@functools.cache
def _requests() -> dict[str, type[Request]]:
    """By the names of their tables."""
    listed = (r for r in registry.requests() if issubclass(r, Request))
    return {(r.table or r.command).replace("-", "_"): r for r in listed}


class CampaignFile:
    """A campaign file that has been read as TOML. Its problems are read when they are asked for."""

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        _, text = files.read_source(path, encoding)
        self._text = re.sub(r"\r{0,3}\n|\r", "\n", text).rstrip("\x1a")
        try:
            # A decimal stays text: as a float, 0.1234567890123456789 and 1.10 would lose digits.
            data = tomllib.loads(self._text, parse_float=lambda typed: typed.replace("_", ""))
            self._data = _with_underscores(data)
        except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
            if isinstance(error, InputError):
                raise InputError(f"{path}: {error}") from None
            hint = _hint(self._text, str(error))
            raise InputError(f"{path} is not valid TOML: {error}{hint}") from None
        tables = {*_SETTINGS, *_requests()}
        self._top = self._read(_Top, {k: v for k, v in self._data.items() if k not in tables}, "")

    @property
    def settings(self) -> Settings:
        """How the campaign is to be run, with the files that its problems are read from."""
        limits = self._read(LimitOptions, self._data.get("limits", {}), "limits")
        inputs = tuple(file for _, request in self._problems() for file in files_of(request))
        cluster, top = self.cluster, self._top
        with self._placed():
            own = Settings(name=top.name, priority=top.priority, inputs=inputs, **asdict(limits))
        return cluster.over(own)

    @property
    def cluster(self) -> Settings:
        """Its [cluster] alone."""
        table = self._read(_Cluster, self._data.get("cluster", {}), "cluster")
        shared = {name: getattr(table, name) for name in ClusterOptions.declared()}
        with self._placed():
            return Settings(**shared, batch=self._batch_system(table), inputs=(str(self.path),))

    @contextlib.contextmanager
    def _placed(self, where: str = "") -> Iterator[None]:
        """An input error gains its place. A request words its messages for the command line."""
        try:
            yield
        except InputError as error:
            message = re.sub(r"\b(or|with) --file\b", r"\1 the key 'file'", str(error))
            message = re.sub(r"as in --encoding (\w+)", r'as in encoding = "\1"', message)
            raise InputError(f"{self.path}{where}: {message}") from None

    def _batch_system(self, cluster: _Cluster) -> BatchSystem | None:
        if cluster.system is None:
            if stray := sorted(set(self._data.get("cluster", ())) - set(ClusterOptions.declared())):
                raise InputError(f"cluster.{stray[0]} needs cluster.system: {', '.join(SYSTEMS)}")
            return None
        if cluster.system not in SYSTEMS:
            raise InputError(
                f"cluster.system is one of {', '.join(SYSTEMS)}, not {cluster.system!r}"
            )
        memory = quantities.size(cluster.memory, "cluster.memory")
        walltime = quantities.duration(cluster.walltime, "cluster.walltime")
        if math.inf in (memory, walltime):
            raise InputError("a batch job needs a finite memory and walltime")
        plain = ("system", "queue", "account", "interface", "python", "prologue", "directives")
        return BatchSystem(
            cores=in_range(cluster.cores, "cluster.cores", 1, 4096),
            max_jobs=in_range(cluster.max_jobs, "cluster.max_jobs", 1, 100_000),
            memory=int(memory),
            walltime=int(walltime),
            folder=str(Path(cluster.folder or self.path.parent).resolve()),
            **{name: getattr(cluster, name) for name in plain},
        )

    def questions(self, criteria: option.NameList = None) -> list[Question]:
        """In the order of the file. `criteria` replaces the file's default."""
        listed: list[Question] = []
        for where, request in self._problems(criteria):
            with self._placed(f", {where}"):
                if not (asked := list(request.questions())):
                    raise InputError("it asks nothing: fill it in, or take it out")
            listed += asked
        if not listed:
            tables = ", ".join(map(_header, _requests()))
            raise InputError(f"{self.path} holds no problem: add one of {tables}")
        return listed

    def _problems(self, criteria: option.NameList = None) -> Iterator[tuple[str, Request]]:
        """The request of each table, with its place."""
        default = self._top.criteria if criteria is None else criteria
        for table, number, entry in self._entries():
            declared = _requests()[table]
            defaults = {"criteria": default} if "criteria" in declared.declared() else {}
            request = self._read(declared, entry, table, number, defaults)
            yield f"[[{table}]] number {number}", request

    def _entries(self) -> Iterator[tuple[str, int, object]]:
        """TOML gathers the tables of one name, so their order among others is read off the text."""
        header = r"""^[ \t]*\[\[?[ \t]*["']?(\w+)["']?[ \t]*\]"""
        headers = re.findall(header, self._text.replace("-", "_"), re.MULTILINE)
        found = []
        for table in _requests():
            places = iter([j for j, name in enumerate(headers) if name == table])
            entries = self._data.get(table, [])
            for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
                found.append((next(places, -1), table, number, entry))
        return (entry[1:] for entry in sorted(found, key=lambda entry: entry[0]))

    def _read(
        self,
        model: type[T],
        entry: object,
        table: str,
        number: int = 0,
        defaults: Json | None = None,
    ) -> T:
        """One table, with each key checked against the option of that name."""
        if not isinstance(entry, dict):
            message = f"{table!r} must be a table: write {_header(table)} on a line of its own"
            raise InputError(f"{self.path}: {message}")
        where = _header(table) + (f" number {number}" if number else "")
        declared, values = model.declared(), dict(defaults or {})
        if unknown := [key for key in entry if key not in declared]:
            advice = _advice_on(unknown[0], table)
            raise InputError(f"{self.path}: unknown key {unknown[0]!r} in {where}: {advice}")
        for key, field in declared.items():
            if key not in entry:
                if field.is_required:
                    raise InputError(f"{self.path}: the key {key!r} is missing in {where}")
                continue
            try:
                values[key] = field.option.read_from_file(entry[key])
            except (TypeError, InputError) as error:
                fault = (
                    error if isinstance(error, InputError) else f"it must be {field.option.takes}"
                )
                raise InputError(
                    f"{self.path}: {key} = {entry[key]!r} in {where}: {fault}"
                ) from None
            if isinstance(field.option, option.File):
                values[key] = str(self._beside(values[key], f"{key} in {where}"))
        return model(**values)

    def _beside(self, path: str, what: str) -> Path:
        if re.search(r"[\0-\x1f]", path):
            raise InputError(
                f"{self.path}: {what} holds a control character: write a path with a backslash in "
                "single quotes"
            )
        try:
            return self.path.parent / Path(path).expanduser()
        except RuntimeError:
            raise InputError(f"{self.path}: {what}: {path!r} names no home folder") from None


def _hint(text: str, message: str) -> str:
    place = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if re.search("[“”‘’]", line):
        return '; use straight quotes: "…"'
    if line.startswith("```"):
        return "; take out the lines of ```, which are Markdown"
    if "\u00a0" in line:
        return "; the line holds a no-break space"
    return "; write text with a backslash in single quotes: '…'" if "\\" in line else ""


def _with_underscores(data: Any) -> Any:
    """job-time, as the option is spelled, is job_time."""
    if isinstance(data, list):
        return [_with_underscores(item) for item in data]
    if not isinstance(data, dict):
        return data
    renamed = {key.replace("-", "_"): _with_underscores(value) for key, value in data.items()}
    if len(renamed) < len(data):
        raise InputError("a key is given twice, once with - and once with _")
    return renamed


def _header(table: str) -> str:
    if not table:
        return "the top of the file"
    return f"[{table}]" if table in _SETTINGS else f"[[{table}]]"


def _advice_on(key: str, table: str) -> str:
    """The key that was probably meant: of this table, or else of another."""
    models = _SETTINGS | _requests()
    keys = {"": [*_Top.declared(), *models]} | {t: list(m.declared()) for t, m in models.items()}
    commands = {request.command: name for name, request in _requests().items()}
    word = (_SYNONYMS | commands).get(key, key.lower())
    for other in (table, *keys):
        if close := difflib.get_close_matches(word, keys[other], 1, cutoff=0.7):
            place = "" if other == table else f", which belongs in {_header(other)}"
            return f"did you mean {close[0]!r}{place}?"
    return f"the keys there are {', '.join(keys[table])}"
