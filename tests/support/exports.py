"""Exports as SymPy, Singular and pdflatex read them."""

import contextlib
import re
import runpy
import subprocess
from pathlib import Path

import sympy as sp

from darboux.campaigns.documents import find_document
from darboux.storage.opening import Access, open_database
from darboux.tasks.algebra import singular

from support.programs import require

_PRINT_NUMBERS = """
short = 0;
proc numbers(list entries) {
  for (int j = 1; j <= size(entries); j++) {
    if (typeof(entries[j]) == "list") { numbers(entries[j]); }
    else { if (typeof(entries[j]) != "string") { print("@" + string(entries[j])); } }
  }
}
numbers(relations_1); print("@values"); numbers(problem_1);
"""


def document_of(db, problem):
    with contextlib.closing(open_database(db, Access.READ)) as database:
        return find_document(database, 1, problem).kept()


def renamed(expression, text):
    """With the names that the export's comments announce."""
    pairs = re.findall(r"(\S+) is written (\w+)", text)
    return expression.xreplace(
        {sp.Symbol(old.encode().decode("unicode_escape")): sp.Symbol(new) for old, new in pairs}
    )


def in_sympy(script):
    """The problems of an export."""
    Path("results.py").write_text(script)
    return runpy.run_path("results.py")["problems"]


def in_singular(script):
    """Every number and formula of the first problem, with the principal value of each root."""
    lines = singular.run_script(f"{script}setring field_1;{_PRINT_NUMBERS}")
    end, roots = lines.index("values"), {}
    declared = re.search(r"ring field_1 = \((.*?)\)", script)[1].split(", ")
    for name, relation in zip(declared[len(declared) - end :], lines[:end], strict=True):
        root, relation = sp.Symbol(name), _read(relation)
        index = sp.degree(sp.numer(sp.together(relation)), root)
        roots[root] = sp.cancel(root**index - relation).xreplace(roots) ** sp.Rational(1, index)
    return [_read(line).xreplace(roots) for line in lines[end + 1 :]]


def _read(line):
    return sp.sympify(re.sub(r"[A-Za-z]\w*", r"Symbol('\g<0>')", line.replace("^", "**")))


def compiled(paper):
    """The PDF that pdflatex makes."""
    Path("results.tex").write_text(paper)
    options = ["-halt-on-error", "-no-shell-escape", "-interaction=nonstopmode"]
    done = subprocess.run(
        [require("pdflatex"), *options, "results.tex"],
        capture_output=True,
        text=True,
        errors="replace",
    )
    assert done.returncode == 0, done.stdout[-1500:]
    return Path("results.pdf").read_bytes()


def formulas_left_as_text(paper):
    """The places outside math mode that have a power, a product, a root, an index or a sign."""
    words = re.sub(r"(?<!\\)\$.*?\$|\\\w*section\*", "", paper, flags=re.DOTALL)
    return re.findall(r".{0,30}(?:asciicircum|sqrt|\\_|\*|\w [=+] \w).{0,30}", words)
