"""A campaign as a LaTeX document that needs only amsmath."""

import unicodedata
from collections.abc import Iterable, Iterator

from darboux.exports.records import notice, objects_of
from darboux.exports.typesetting import latex
from darboux.language.names import in_ascii
from darboux.reports.answers import describe_gap
from darboux.reports.notation import IMPLICIT_COMPONENT, model, readable
from darboux.tasks.jobs import Json

_ESCAPES = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "×": r"$\times$",
    "·": r"$\cdot$",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}


def text(words: str) -> str:
    pieces = []
    for character in unicodedata.normalize("NFC", words):
        letter, *marks = list(unicodedata.normalize("NFD", character))
        if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            pieces.append(f"\\{_ACCENTS[marks[0]]}{{{letter}}}")
        else:
            pieces.append(
                _ESCAPES.get(character) or "".join(_ESCAPES.get(c, c) for c in in_ascii(character))
            )
    return "".join(pieces)


def _set(values: Iterable[str]) -> str:
    return r"$\{" + r",\allowbreak ".join(map(latex, values)) + r"\}$"


def _listed(items: Iterable[str], environment: str = "itemize") -> Iterator[str]:
    started = False
    for item in items:
        yield f"\\begin{{{environment}}}\n" * (not started) + f"\\item {{}}{item}\n"
        started = True
    yield f"\\end{{{environment}}}\n" * started


def write(heading: Json, problems: Iterable[Json]) -> Iterator[str]:
    yield f"% {notice(heading)}\n"
    yield "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\raggedright\n"
    yield f"\\section*{{{text(heading['name'])}}}\n" if heading["name"] else ""
    yield f"\\textbf{{{text(notice(heading))}}}\n"
    for problem in problems:
        yield f"\n\\subsection*{{Problem {problem['problem']}}}\n"
        yield from _problem(problem)
    yield "\\end{document}\n"


def _problem(problem: Json) -> Iterator[str]:
    if problem["kind"] in ("conditions", "check"):
        head = f"V = r^{{{problem['degree']}}} F$ with $F" if problem["polar"] else "V"
        yield f"${head} = {latex(problem['potential'])}$.\n\n"
        yield (
            f"Degree ${problem['degree']}$; criteria {', '.join(problem['criteria'])}; "
            f"{problem['certainty']}.\n\n"
        )
    else:
        yield f"{text(readable(problem['title'][:2000]))}.\n\n"
    if not problem["complete"]:
        yield "\\textbf{INCOMPLETE.} Undecided:\n"
        yield from _listed(text(describe_gap(gap)) for gap in problem["undecided"])
    if problem["kind"] == "conditions":
        yield from _conditions(problem)
    elif problem["kind"] == "check" and problem["complete"]:
        yield f"Rational eigenvalues: {_set(problem['spectrum'])}.\n\n"
        yield f"Verdict: \\textbf{{{problem['verdict']}}} ({text(problem['reason'][:2000])}).\n\n"
        yield f"Integral: ${latex(problem['integral'])}$.\n" if problem["integral"] else ""
    elif problem["kind"] == "spectra" and problem["complete"]:
        yield from (
            _listed(map(_set, problem["spectra"])) if problem["spectra"] else ["No spectrum.\n"]
        )
    elif problem.get("verdict"):
        yield f"Verdict: \\textbf{{{text(problem['verdict'])}}}.\n\n"
    for entry in objects_of(problem):
        yield (
            f"\\paragraph{{{text(entry['title'])}}} "
            f"{'' if entry['formulas'] else 'None.'}\\leavevmode\n"
        )
        yield from _listed(f"${latex(formula)}$" for formula in entry["formulas"])


def _conditions(problem: Json) -> Iterator[str]:
    if problem["strata"]:
        yield "\\subsubsection*{Strata}\n"
        yield from _listed(map(_stratum, problem["strata"]))
    yield "\\subsubsection*{Components}\n"
    if problem["complete"] and not problem.get("excerpt"):
        yield (
            "Integrable only on these:\n" if problem["components"] else "None: never integrable.\n"
        )
    else:
        yield "There may be others.\n"
    yield from _listed((_component(problem, c) for c in problem["components"]), "enumerate")


def _stratum(stratum: Json) -> str:
    if stratum["k0"] is None:
        return "$F = 0$."
    spectrum = (
        "Exceptional" if stratum["exceptional"] else f"Eigenvalues {_set(stratum['spectrum'])}"
    )
    forms = [
        f"$V = {latex(form['potential'])}$"
        + (
            f", where ${latex(form['minimal_polynomial'])} = 0$"
            if form["minimal_polynomial"]
            else ""
        )
        + _implicit(form["implicit"])
        + f" ({text(': '.join(filter(None, [form['verdict'], form['reason']])))})"
        + (f"\n\n$J = {latex(form['integral'])}$" if form["integral"] else "")
        for form in stratum["normal_forms"]
    ]
    return "\n\n".join([f"{spectrum}; {text(model(stratum))}.", *forms])


def _implicit(implicit: Json | None) -> str:
    if implicit is None:
        return ""
    equations = "".join(f"\n\n${latex(p)} = 0$" for p in implicit["equations"])
    return f", for the {implicit['members']} potentials with{equations}"


def _component(problem: Json, component: Json) -> str:
    if component["implicit"]:
        stratum = problem["strata"][component["strata"][0]]
        where = f"Eigenvalues {_set(stratum['spectrum'])}; {text(model(stratum))}."
        return f"{where} Its ideal is {IMPLICIT_COMPONENT}."
    head = f"Dimension {component['dimension']}{', exceptional' * component['exceptional']}:"
    return "\n\n".join(
        [head, *([f"${latex(p)} = 0$" for p in component["ideal"]] or ["no condition."])]
    )
