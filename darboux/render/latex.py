"""Blocks as LaTeX: a document that needs only amsmath, or one formula for a notebook."""

import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from darboux.render.typesetting import latex
from darboux.tasks.core import blocks as b
from darboux.tasks.core.method import AnySolved
from darboux.tasks.core.wording import counted, sentence, shortened
from darboux.tasks.language.names import in_ascii

if TYPE_CHECKING:
    from darboux.tasks.proofs.verifying import Proof

_ESCAPES = {c: f"\\{c}" for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "\N{NO-BREAK SPACE}": "~",
    "…": r"\dots{}",
}
_SIGNS = {
    "×": r"\times",
    "·": r"\cdot",
    "±": r"\pm",
    "≠": r"\neq",
    "≪": r"\ll",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "²": "^2",
    "λ": r"\lambda",
    "θ": r"\theta",
    "Δ": r"\Delta",
    "Σ": r"\sum",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}
_LONGEST_WORDS = 2000
_LONGEST_IN_NOTEBOOK = 600  # characters of a formula
_LONGEST_LINES = 300  # and of several in one place


def escaped(words: str) -> str:
    """A user's text as text: nothing in it can become a command."""
    pieces = []
    for character in unicodedata.normalize("NFC", words):
        letter, *marks = list(unicodedata.normalize("NFD", character))
        if character in _SIGNS:
            pieces.append(f"${_SIGNS[character]}$")
        elif letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
            pieces.append(f"\\{_ACCENTS[marks[0]]}{{{letter}}}")
        else:
            pieces.append(
                _ESCAPES.get(character) or "".join(_ESCAPES.get(c, c) for c in in_ascii(character))
            )
    return "".join(pieces).replace("--", "-{}-")  # which would be a dash


def _as_item(header: Sequence[b.Text], row: Sequence[b.Text]) -> b.Text:
    """A row of a table as a sentence, since formulas are too wide for columns on paper."""
    cells = zip(header, row, strict=True)
    return b.joined(([name, ": ", cell] for name, cell in cells if name and cell), "; ")


class _Paper:
    """Text mode, with formulas between dollar signs."""

    def __init__(self, own_names: Collection[str]) -> None:
        self._has_own_i = "I" in own_names

    def words(self, words: str) -> str:
        return escaped(shortened(words, _LONGEST_WORDS))

    def math(self, formula: str) -> str:
        return f"${formula}$"

    def formula(self, formula: str) -> str:
        return latex(formula, self._has_own_i)

    def text(self, text: b.Text) -> str:
        return "".join(map(self._inline, b.inlines(text)))

    def _inline(self, piece: b.Inline) -> str:
        match piece:
            case str():
                return self.words(piece)
            case b.Math(formula):
                return self.math(self.formula(formula))
            case b.Equation(left, right, sign, goes_on):
                between = r"\sim" if sign == "~" else _SIGNS.get(sign, sign)
                rest = r" + \dots" if goes_on else ""
                return self.math(f"{self.formula(left)} {between} {self.formula(right)}{rest}")
            case b.Multiset(values):
                return self.math(rf"\{{{', '.join(latex(str(v)) for v in values)}\}}")
            case b.Term(word) | b.Badge(word):
                return self.words(word)
            case b.Link(text):
                return self.text(text)
            case b.Lines(items):
                return self.text(b.joined(items))

    def blocks(self, blocks: Iterable[b.Block]) -> Iterator[str]:
        for block in blocks:
            match block:
                case b.Paragraph(text):
                    yield f"{self.text(text)}\n\n"
                case b.Listing(caption, items, numbered):
                    yield from self._list(caption, items, numbered)
                case b.Table(caption, header, rows):
                    items = [_as_item(header, row) for row in rows]
                    yield from self._list(caption, items, numbered=not header[0])
                case b.Section(title, inner) | b.Details(title, inner):
                    yield f"{self.text(title)}\n\\begin{{quote}}\\raggedright\n"
                    yield from self.blocks(inner)
                    yield "\\end{quote}\n"
                case b.Claim(_, statement, scope, _, inner):
                    yield f"\\textbf{{{self.text(statement)}{':' if inner else '.'}}}\n\n"
                    yield from self.blocks([*inner, b.Paragraph(scope)])

    def _list(self, caption: b.Text, items: Sequence[b.Text], numbered: bool) -> Iterator[str]:
        environment = "enumerate" if numbered else "itemize"
        yield f"{self.text(caption)}\n" if caption else ""
        if items:
            yield f"\\begin{{{environment}}}\n"
            yield from (f"\\item {{}}{self.text(item)}\n" for item in items)
            yield f"\\end{{{environment}}}\n"


def document(notice: str, name: str | None, problems: Iterable[AnySolved]) -> Iterator[str]:
    """A whole campaign, piece by piece."""
    yield f"% {notice}\n"
    yield "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\raggedright\n"
    yield f"\\section*{{{escaped(name)}}}\n" if name else ""
    yield f"\\textbf{{{escaped(notice)}}}\n"
    for solved in problems:
        yield f"\n\\subsection*{{Problem {solved.position}}}\n"
        yield from _Paper(solved.question.own_names()).blocks(solved.report())
    yield "\\end{document}\n"


def proofs(name: str | None, found: Sequence["Proof"], others: Sequence[str]) -> Iterator[str]:
    """Each problem as a theorem with its proof."""
    from darboux.tasks.proofs.document import written_proof

    yield "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage[margin=25mm]{geometry}\n"
    yield "\\setlength{\\parskip}{3pt}\\lineskiplimit=2pt\\lineskip=2pt\n"
    yield "\\begin{document}\n\\raggedright\n"
    yield f"\\section*{{{escaped(name or 'A theorem and its proof, by the program Darboux')}}}\n"
    yield from (f"{escaped(sentence(f'{note}, and has no proof here'))}\n\n" for note in others)
    for proof in found:
        problem = proof.problem
        paper = _Paper([*problem.variables, *problem.parameters])
        yield f"\n\\section*{{Problem {problem.problem}}}\n" * bool(len(found) > 1 or others)
        for section in written_proof(proof):
            yield f"\n\\subsection*{{{paper.text(section.title)}}}\n"
            for block in section.blocks:
                if isinstance(block, b.Section):
                    yield f"\n\\medskip\\noindent\\textbf{{{paper.text(block.title)}.}}\n"
                yield from paper.blocks(block.blocks if isinstance(block, b.Section) else [block])
    yield "\\end{document}\n"


class _Notebook(_Paper):
    """Math mode, as MathJax reads it: it has no lists, and few commands inside \\text."""

    def words(self, words: str) -> str:
        harmless = shortened(words, _LONGEST_WORDS).translate(
            str.maketrans("\\{}$%#&_^", "＼｛｝＄％＃＆＿＾")
        )
        return harmless and rf"\text{{{harmless}}}"

    def math(self, formula: str) -> str:
        return formula

    def formula(self, formula: str) -> str:
        if len(formula) > _LONGEST_IN_NOTEBOOK:
            return self.words(f"({len(formula):,} characters)")
        return super().formula(formula).replace("\\allowbreak\n", "").replace("\n", " ")

    def _inline(self, piece: b.Inline) -> str:
        written = super()._inline(piece)
        if isinstance(piece, b.Lines) and len(piece.items) > 1 and len(written) > _LONGEST_LINES:
            return self.words(f"({counted(len(piece.items), piece.noun)})")
        return written

    def lines(self, blocks: Iterable[b.Block], indent: str = "") -> Iterator[str]:
        for block in blocks:
            inner: Sequence[b.Block] = ()
            match block:
                case b.Paragraph(head) | b.Details(head):
                    pass
                case b.Listing(head, items):
                    inner = list(map(b.Paragraph, items))
                case b.Table(head, header, rows):
                    inner = [b.Paragraph(_as_item(header, row)) for row in rows]
                case b.Section(head, inner) | b.Claim(_, head, _, _, inner):
                    pass
                case b.NextStep():
                    continue
            yield from [indent + self.text(head)] if head else []
            yield from self.lines(inner, indent + r"\quad " if head else indent)
            if isinstance(block, b.Claim) and block.scope:
                yield indent + self.text(block.scope)


def for_notebook(blocks: Iterable[b.Block], own_names: Collection[str] = ()) -> str:
    """Blocks as one displayed formula, a line for each."""
    lines = r" \\ ".join(_Notebook(own_names).lines(blocks))
    return rf"$\displaystyle \begin{{array}}{{l}}{lines}\end{{array}}$"
