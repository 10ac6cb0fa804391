"""The export formats, with their file endings. This module is light enough for `--help`."""

from pathlib import PurePath

from darboux.tasks.errors import InputError

ENDINGS = {
    "json": ".json",
    "csv": ".csv",
    "latex": ".tex",
    "sympy": ".py",
    "singular": ".sing",
    "sage": ".sage",
    "maple": ".mpl",
    "mathematica": ".wl",
}
PROOF_ENDINGS = {"proof": ".tex", "certificate": ".json"}  # these must be asked for by name
FORMATS = [*ENDINGS, *PROOF_ENDINGS]


def choose_format(given: str | None, output: PurePath | None) -> str:
    """The one given, else that of the file's ending, else JSON."""
    if given is None:
        by_ending = {ending: name for name, ending in ENDINGS.items()} | {".m": "mathematica"}
        if output is not None and output.suffix.lower() not in by_ending:
            raise InputError(
                f"the ending of {output} shows no format: give one of {', '.join(ENDINGS)}"
            )
        return by_ending[output.suffix.lower()] if output else "json"
    if given.lower() not in FORMATS:
        raise InputError(f"unknown format {given!r}: choose from {', '.join(FORMATS)}")
    return given.lower()
