from pathlib import Path

import pytest

from darboux.tasks.errors import InputError
from darboux.tasks.language import lists

from support.questions import questions

TEXT = "# Hénon-Heiles\n\nx³ + a·x·y²   # with a parameter\n  \nV = x^4 + y^4\n"


def listed(data, encoding=None):
    Path("list.txt").write_bytes(data)
    return questions("conditions", file="list.txt", encoding=encoding)


def titles(data, encoding=None):
    return [asked.subject for asked in listed(data, encoding)]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_reads_alike_however_it_was_saved(encoding, newline):
    assert titles(TEXT.replace("\n", newline).encode(encoding)) == [
        "x**3 + a*x*y**2",
        "x**4 + y**4",
    ]


def test_a_bad_line_is_reported_by_its_number():
    with pytest.raises(InputError, match=r"list\.txt, line 6: .*not homogeneous"):
        titles((TEXT + "x^3 + y\n").replace("\n", "\r\n").encode("utf-16"))


def test_a_letter_of_an_unknown_code_page_is_not_guessed():
    data = "x^3 + α y^3".encode("cp1253")
    with pytest.raises(InputError, match=r"line 1.*--encoding"):
        titles(data)
    assert titles(data, "cp1253") == ["x**3 + α*y**3"]


def test_a_file_of_comments_is_refused():
    with pytest.raises(InputError, match="holds no potential"):
        titles(b"# nothing\n")


def named(text):
    return [(asked.label, asked.subject) for asked in listed(text.encode())]


A, B = "x**2*y - 1/3*y**3", "-x**4 + 1/2*y**4"


@pytest.mark.parametrize(
    "text",
    [
        "name,potential\nA,x^2 y - y^3/3\nB,-x^4 + y^4/2\n",
        "Potential;Degree;Name\nx^2 y - y^3/3;3;A\n;;\n'-x^4 + y^4/2;4;B\n",
        "no\tname\tV(x,y)\tintegral\n1\tA\tx^2 y - y^3/3\t\n2\tB\t-x^4 + y^4/2\tpx^2 - 2x^4\n",
        'Potentials in x and y,,\n,,\n"id","formula","note"\n"A","x^2 y - y^3/3","see\n[1], p. 2"\n'
        'B,"-x^4 + Rational[1,2] y^4",\n',
        "name,V(x,y)\nA, x^2 y - y^3/3\n# C,x^3\nB, -x^4 + Rational(1,2)*y^4\n",
        "sep=;\nNom;Potentiel\nA;x^2 y - y^3/3\nB;-x^4 + y^4/2\n",
        "| name | potential |\n|---|---|\n| A | x^2 y - y^3/3 |\n| B | -x^4 + y^4/2 |\n",
        "```csv\nname,potential\n\x1b[32mA\x1b[0m,x^2 y - y^3/3\nB,-x^4 + y^4/2\n```\n",
        "A,x^2 y - y^3/3\nB,-x^4 + y^4/2\n",
        "x^2 y - y^3/3;A\n-x^4 + y^4/2;B\n",
        "A\tx^2 y - y^3/3\nB\t-x^4 + y^4/2\n",
        "A\tx^2 y - y^3/3\t3\nB\t-x^4 + y^4/2\t4\n",
        "Table 1: two potentials\n=======\n\nA: x^2 y - y^3/3\nB: -x^4 + y^4/2\n",
        "A: x^2 y\n    - y^3/3\nB: -x^4\n+ y^4/2\n",
    ],
)
def test_names_follow_their_potentials(text):
    assert named(text) == [("A", A), ("B", B)]
    assert named(text.replace("\n", "\r\n")) == [("A", A), ("B", B)]


@pytest.mark.parametrize(
    "text",
    [
        "V = x^2 y\n    - y^3/3\n-x^4 + y^4/2\n",
        "x^2 y -\ny^3/3\n-x^4 +\n\n   y^4/2\n",
        "x^2 y \\\n- y^3/3\n-x^4 + 0.\\\n5 y^4\n",
        "x**2*y &\n  & - y**3/3d0  ! the cubic\n-x**4 + 0.&\n&5d0*y**4\n",
        "(3 x^2 y\n- y^3)/3\n  \n-x^4 + y^4/2\n",
        "\\begin{align}\nV &= x^2 y \\\\\n&- y^3/3 \\\\\nV &= -x^4 + y^4/2\n\\end{align}\n",
        'potential\n"x^2 y - y^3/3"\n"-x^4 + y^4/2"\n',
        "degree,potential\n3,x^2 y - y^3/3\n4,-x^4 + y^4/2\n",
        "Potentials, 2024\nx^2 y\n  - y^3/3\n-x^4 + y^4/2\n",
        "My potentials, 2024\nx^2 y - y^3/3\n-x^4 + y^4/2\n",
        "x^2 y - y^3/3,\n-x^4 + y^4/2;\n",
    ],
)
def test_a_potential_may_take_several_lines_and_a_file_a_title(text):
    assert named(text) == [(None, A), (None, B)]


def test_a_numbered_list_is_told_from_the_reals_of_mathematica():
    assert named("2. x^3 + 3 x y^2\n") == [("2", "x**3 + 3*x*y**2")]
    assert named("1. x^2 y - y^3/3\n2. -x^4 + 0.5 y^4\n") == [("1", A), ("2", B)]
    assert named("1. x^3 + 2. y^3\n2. x^3 + 2. y^3\n")[1] == (None, "2*x**3 + 2*y**3")


def test_a_heading_names_the_one_potential_under_it():
    assert named("Cubic:\n  x^2 y - y^3/3\nQuartic:\n  -x^4 + y^4/2\n") == [
        ("Cubic", A),
        ("Quartic", B),
    ]


def test_an_entry_has_the_number_of_its_first_line():
    found = lists.entries("Title\n\nCubic: x^2 y\n  - y^3/3\nx^4\n", "list.txt")
    assert [(e.name, e.line) for e in found] == [("Cubic", 3), (None, 5)]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x^2 y\n- y^3/3\n", "line 2: ambiguous: does this line go on with line 1"),
        ("x^4\n2. x^3 + y^3\n", r"line 2: ambiguous: is 2\. a label"),
        ("2. x^3 + 0.5 y^3\n", r"line 1: ambiguous: is 2\. a label"),
        ("x^4\nQuintic ones\nx^5\nx y^4\n", "line 2: .*begin the line with #"),
        ("0,5 x^3 + y^3\n", "line 1: .*decimals with a point"),
        ("x^3 + y^3/2,5\n", "line 1: .*decimals with a point"),
        ("My list, 2024\n0,5 x^3 + y^3\n", "line 2: .*decimals with a point"),
        ("axyy\nx^3\n", "line 1: ambiguous"),
        ("x^3, y^3\n", "line 1: .*one formula at a time"),
        ("x^3 + a y^3, b = 1\n", "line 1: .*one formula at a time"),
        ("name,potential\nA,0,5 x^3\n", "line 2: .*more cells than the header"),
        ("name,potential\nA,x^3\nB,\n", "line 3: the row has no potential"),
        ("name,potential\nA,x^3\n,+ y^3\n", "line 3: ambiguous"),
        ("potential,name\nx^3,A\n#NAME?,B\n", "line 3: .*format its column as text"),
        ("one,two\nx^3,y^3\n", "line 1: the columns 1 and 2 may all hold potentials"),
        ('name,potential\n"A,x^3\nB,y^3\n', "line 2"),
        ("name,potential\n", "holds no potential"),
    ],
)
def test_a_layout_that_is_unclear_is_refused_at_its_line(text, words):
    with pytest.raises(InputError, match=words):
        named(text)


def test_a_workbook_is_refused_as_one():
    with pytest.raises(InputError, match="save it as CSV"):
        titles(b"PK\x03\x04\x14\x00\x06\x00")


def test_a_stray_nul_does_not_make_a_file_utf_16():
    with pytest.raises(InputError, match="line 2: a NUL byte"):
        titles(b"x^3 + y^3\nx^4 + \0 y^4\n")


def test_a_first_potential_without_a_power_is_no_title():
    assert named("Potential 1\tx y y\nx^3\n") == [("Potential 1", "x*y**2"), (None, "x**3")]
