"""Files are written from known potentials. Each gives exactly those, or is refused."""

import csv
import io
import random
import re
from pathlib import Path

import pytest

from darboux.tasks.errors import InputError
from darboux.tasks.language import lists
from darboux.tasks.language.general import read_any_potential

from support.questions import question, questions

FORMULAS = [
    "x^2 y - y^3/3",
    "-x^4 + 0.5 y^4",
    "2 x^3 + y^3/2",
    "x y",
    "x^3 + Rational(1,3) y^3",
    "x^3 + a y^3, a = 2",
    "-1/d, d = x y",
    "V(x,y) = x^4 + y^4",
    "%i x^3 + y^3",
]
PLAIN_LABELS = ["A", "Hénon-Heiles", "Case II", "KdV5", "Toda (truncated)", "Family B", "Вузе"]
LABELS = [
    *PLAIN_LABELS,
    *(
        "#1",
        "#22",
        "#3b",
        "#4 old",
        "Case 2",
        "Case #1",
        "No. #7",
        "Case # 2",
        "C#",
        "7",
        "0",
        "2024",
    ),
    *("V", "F", "name", "Potential 2", "50%", "%A", "!", "wow ! nice", "*", "+ve", "-", "a = 1"),
    *("Quartic, general", "one; two", "a|b", '5" disc', '"Big" one', '"', "(old", "new)", "1:2"),
]
PLAIN_NOTES = ["", "chaotic", "see Ramani 1982"]
NOTES = [
    *PLAIN_NOTES,
    *(
        "#3",
        "the # of terms",
        "3",
        "0,5",
        "5 y^3",
        "px^2 + 2 x^3",
        "+ y^3",
        "a = 2",
        "(see",
        "1) no",
    ),
    *('"', "p. 2, 3", "one; two", "two\nlines", "see\n#3", "potential", "-", "#NAME?"),
]
COMMENTS = ["# a note", "# C,x^5", "#x^5", "# Case 9: x^5", '# 5" disc', "", "   "]
TITLES = ["Potentials for the seminar", "Table 1: cubics"]


def a_list(rng, rows):
    ends = ["", "", "  # a note", " # like: x^5", "#note"]
    marks = [": ", ":  ", "\t"]
    return [f"{label}{rng.choice(marks)}{formula}{rng.choice(ends)}" for label, formula, _ in rows]


def a_table(rng, rows, is_typed):
    """As a spreadsheet saves it, or else typed with no quotes at all."""
    delimiter, quoting = rng.choice(",;\t"), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    columns = rng.sample(range(3), 3)
    header = (rng.choice(["name", "Label", "#"]), rng.choice(["potential", "V(x,y)"]), "note")
    if not is_typed and rng.random() < 0.2:
        # With no header, a column after the potentials holds their names only if it is words.
        is_worded = all(re.match(r"[A-Za-z]{2}[^!]*\w$|#1", row[0]) for row in rows)
        header, columns = None, rng.sample(range(2), 2) if is_worded else [0, 1]
    lines = []
    for row in [header] * bool(header) + rows:
        cells, line = [row[j] for j in columns], io.StringIO()
        csv.writer(line, delimiter=delimiter, quoting=quoting).writerow(cells)
        lines.append(delimiter.join(cells) if is_typed else line.getvalue().removesuffix("\r\n"))
    return lines


def a_file(rng, form, labels, notes, formulas):
    rows = [tuple(map(rng.choice, (labels, formulas, notes))) for _ in range(rng.randint(1, 4))]
    lines = a_list(rng, rows) if form == "list" else a_table(rng, rows, form == "typed")
    for _ in range(rng.randrange(3)):
        lines.insert(rng.randint(0, len(lines)), rng.choice(COMMENTS))
    lines = [rng.choice(TITLES)] * (rng.random() < 0.3) + lines
    return rng.choice(["\n", "\r\n"]).join(lines), [row[:2] for row in rows]


def read(text):
    """The labels and formulas, or None if the file is refused at one of its lines."""
    try:
        found = [(entry.name, entry.formula) for entry in lists.entries(text, "f")]
    except InputError as error:
        assert text.split("\n")[int(re.match(r"f, line (\d+): ", str(error))[1]) - 1].strip()
        return None
    try:
        for _, formula in found:
            if formula not in FORMULAS:
                read_any_potential(formula)
    except InputError:
        return None
    return found


@pytest.mark.parametrize("form", ["list", "saved", "typed"])
def test_a_file_with_awkward_labels_and_notes_gives_its_potentials_or_is_refused(form):
    rng, refused = random.Random(form), 0
    # A cell that is typed without quotes holds no delimiter, quote, line end or open bracket.
    labels, notes = (
        [cell for cell in cells if form != "typed" or not set(cell) & set(',;(\n"')]
        for cells in (LABELS, NOTES)
    )
    for _ in range(1000):
        text, written = a_file(rng, form, labels, notes, FORMULAS)
        found = read(text)
        assert found in (written, None), text
        refused += found is None
    assert refused < 500


@pytest.mark.parametrize("form", ["list", "saved"])
def test_a_file_with_ordinary_labels_and_notes_is_never_refused(form):
    rng = random.Random(form)
    for _ in range(500):
        labels = [*PLAIN_LABELS, "#1", "Case #2a"]
        text, written = a_file(rng, form, labels, PLAIN_NOTES, FORMULAS)
        assert read(text) == written, text


def test_a_decimal_comma_in_a_typed_table_never_gives_a_potential():
    rng = random.Random(0)
    halves = [
        "x^2 y + 0,5 y^3",
        "x^3 - 1,25 y^3",
        "x^3 + y^3/2,5",
        "x^2 + y^1,5",
        "0,5 x^3",
        "2,5x y",
    ]
    for _ in range(500):
        header = rng.choice(["name,potential,note", "name,potential", "name,potential,note,source"])
        rows = [f"{rng.choice(PLAIN_LABELS)},{rng.choice(FORMULAS[:4])}" for _ in range(2)]
        rows.insert(rng.randint(0, 2), f"B,{rng.choice(halves)}")
        text = "\n".join([header] * rng.randrange(2) + rows)
        assert read(text) is None, text


@pytest.mark.parametrize("form", ["list", "saved"])
def test_a_spoilt_row_is_refused_at_its_own_line(form):
    rng, labels = random.Random(form), [*PLAIN_LABELS, "#1", "Case #2a"]
    for _ in range(150):
        text, _ = a_file(rng, form, labels, PLAIN_NOTES, ["x^2 y - y^3/3"])
        at = rng.choice([found.start() for found in re.finditer(r"x\^2 y", text)])
        spoilt = text[:at] + rng.choice(["x^^2 + ", "x^3 + ? ", "x^3 + * "]) + text[at:]
        Path("f").write_text(spoilt, encoding="utf-8", newline="")
        line = text.count("\n", 0, at) + 1
        with pytest.raises(InputError, match=f"^f, line {line}: "):
            questions("classify", file="f")


def test_a_file_of_equations_gives_its_whole_system_or_is_refused():
    """No equation needs another, so nothing but this test would miss one."""
    rng = random.Random(0)
    equations = ["x' = x^2", "y' = 2 y - 1", "z' = -z^3"]
    labels = ["", "", "(1) ", "2) ", "#1: ", "#2\t", "#3 ", "#4,", "Case #1: ", "Eq. # 2: ", "A: "]
    ends = ["", "", ",", ";", "  # a note", " #1", " % the note", "    (3)", " # w' = 1"]
    comments = ["# w' = 1", "% w' = 1", "// a note", "#note", ""]
    whole = question("painleve", *equations).subject
    for _ in range(200):
        lines = [rng.choice(labels) + equation + rng.choice(ends) for equation in equations]
        lines.insert(rng.randint(0, 3), rng.choice(comments))
        text = "\n".join(["Three equations"] * rng.randrange(2) + lines)
        Path("f").write_text(text)
        try:
            assert question("painleve", file="f").subject == whole, text
        except InputError as error:
            assert re.match(r"f, line \d+: ", str(error)), text
            assert "#3 " in text or "#4," in text, text
