"""A picture that shows itself in a notebook, and is saved as SVG, PNG or PDF."""

import io
import os
import threading
from pathlib import Path
from typing import Any

from darboux.tasks.errors import InputError

FORMATS = ("svg", "png", "pdf")
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}  # the same picture, the same file
_drawing = threading.Lock()  # Matplotlib's fonts are not safe between threads


class NoSection(InputError):
    """The potential is a fair one, but there is nothing to draw."""


def picture_format(path: Path) -> str:
    if (ending := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            f"a picture is written to a file that ends in .svg, .png or .pdf, not to {path}"
        )
    return ending


class Picture:
    def __init__(self, title: str, across: str, up: str) -> None:
        from matplotlib.figure import Figure

        self.figure: Any = Figure(figsize=(6, 5.6), layout="constrained")
        self._axes = axes = self.figure.add_subplot()
        axes.set_title(title, fontsize=11, parse_math=False)
        axes.set_xlabel(across, parse_math=False)
        axes.set_ylabel(up, parse_math=False)
        axes.grid(alpha=0.2)

    def _add_legend(self) -> None:
        if self._axes.get_legend_handles_labels()[0]:
            self.figure.legend(loc="outside lower center", ncols=2, fontsize=8, frameon=False)

    def _render(self, format: str) -> bytes:
        with _drawing, io.BytesIO() as buffer:
            self.figure.savefig(buffer, format=format, dpi=150, metadata=_UNDATED.get(format))
            return buffer.getvalue()

    def save(self, path: str | os.PathLike[str]) -> None:
        from darboux.render.writing import save

        save(Path(path), [self._render(picture_format(Path(path)))])

    def _repr_svg_(self) -> str:
        return self._render("svg").decode()
