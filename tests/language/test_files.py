import contextlib
import os
import threading
from pathlib import Path

import pytest

from darboux.campaigns.campaign_file import CampaignFile
from darboux.tasks.errors import InputError
from darboux.tasks.language import lists

from support.questions import question, questions

TEXT = "# Hénon-Heiles\n\nx³ + a·x·y²   # with a parameter\n  \nV = x^4 + y^4\n"


def listed(data, encoding=None):
    Path("list.txt").write_bytes(data)
    return questions("conditions", file="list.txt", encoding=encoding)


def titles(data, encoding=None):
    return [asked.subject for asked in listed(data, encoding)]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_a_file_reads_alike_however_it_was_saved(encoding, newline):
    assert titles(TEXT.replace("\n", newline).encode(encoding)) == [
        "x**3 + a*x*y**2",
        "x**4 + y**4",
    ]


def test_a_bad_line_is_reported_by_its_number():
    with pytest.raises(InputError, match=r"list\.txt, line 6: .*not homogeneous"):
        titles((TEXT + "x^3 + y\n").replace("\n", "\r\n").encode("utf-16"))


@pytest.mark.parametrize(
    ("line", "page", "title"),
    [
        ("x^3 + α y^3", "cp1253", "x**3 + α*y**3"),
        ("x³ + y³", "cp1252", "x**3 + y**3"),
        ("x^3 + ał y^3", "cp1250", "x**3 + ał*y**3"),  # the byte of ł is that of ³ in cp1252
    ],
)
def test_a_code_page_is_never_guessed(line, page, title):
    data = f"x^4\r\n{line}".encode(page)
    with pytest.raises(InputError, match=r"list\.txt, line 2: .*--encoding"):
        titles(data)
    assert titles(data, page) == ["x**4", title]


@pytest.mark.parametrize("encoding", ["nonsense", "base64", "undefined", "a\0"])
def test_an_unknown_encoding_is_refused(encoding):
    with pytest.raises(InputError, match="unknown encoding"):
        titles(b"x^3", encoding)


def write_without_end(path):
    with contextlib.suppress(BrokenPipeError), Path(path).open("wb", buffering=0) as pipe:
        while True:
            pipe.write(b"x^3 + y^3\n" * 10_000)


@pytest.mark.parametrize(
    "read",
    [
        lambda: questions("classify", file="pipe"),
        lambda: questions("painleve", file="pipe"),
        lambda: CampaignFile(Path("pipe")),
        lambda: CampaignFile(Path("campaign.toml")).questions(),
        None,
    ],
    ids=["list", "equations", "campaign", "in a campaign", "standard input"],
)
def test_a_file_without_end_is_refused(read, monkeypatch):
    Path("campaign.toml").write_text("[[check]]\nfile = 'pipe'")
    os.mkfifo("pipe")
    writer = threading.Thread(target=write_without_end, args=["pipe"], daemon=True)
    writer.start()
    with pytest.raises(InputError, match="is longer than the limit of 10 MB"):
        if read:
            read()
        with Path("pipe").open() as pipe:
            monkeypatch.setattr("sys.stdin", pipe)
            questions("classify", file="-")
    writer.join()


def test_a_closed_standard_input_is_refused(monkeypatch):
    monkeypatch.setattr("sys.stdin", None)
    with pytest.raises(InputError, match="no standard input"):
        questions("classify", file="-")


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
        ("axyy\nx^3\n", "line 1: the formula holds none of x"),
        ("x^3, y^3\n", "line 1: .*one formula at a time"),
        ("x^3 + a y^3, b = 1\n", "line 1: .*one formula at a time"),
        ("name,potential\nA,0,5 x^3\n", "line 2: .*more cells than the header"),
        ("name,potential\nA,x^3\nB,\n", "line 3: the row has no potential"),
        ("name,potential\nA,x^3\n,+ y^3\n", "line 3: ambiguous"),
        ("potential,name\nx^3,A\n#NAME?,B\n", "line 3: .*format its column as text"),
        ("one,two\nx^3,y^3\n", "line 1: the columns 1 and 2 may all hold potentials"),
        ('name,potential\n"A,x^3\nB,y^3\n', "line 2"),
        ("name,potential\n", "holds no potential"),
        ("Cubic,x^3\nQuartic,x^4,chaotic\n", "(?s)line 1: .*If this is a table, give it a header"),
    ],
)
def test_a_layout_that_is_unclear_is_refused_at_its_line(text, words):
    with pytest.raises(InputError, match=words):
        named(text)


def test_a_workbook_is_refused_as_one():
    with pytest.raises(InputError, match="workbook must be saved as 'CSV"):
        titles(b"PK\x03\x04\x14\x00\x06\x00")


def test_a_stray_nul_does_not_make_a_file_utf_16():
    with pytest.raises(InputError, match="line 2: a NUL byte"):
        titles(b"x^3 + y^3\nx^4 + \0 y^4\n")


def test_a_first_potential_without_a_power_is_no_title():
    assert named("Potential 1\tx y y\nx^3\n") == [("Potential 1", "x*y**2"), (None, "x**3")]


def found(text, variables=None):
    return [(entry.name, entry.formula) for entry in lists.entries(text, "f", variables)]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("name,potential\n#1,x^3\n#2,y^4\n", ["#1", "#2"]),
        ('"name";"potential"\n"#1";"x^3"\n"#2";"y^4"\n', ["#1", "#2"]),
        ('name,potential\n"#a, b",x^3\n#2 old,y^4\n', ["#a, b", "#2 old"]),
        ("#1,x^3\n#2,y^4\n", ["#1", "#2"]),
        ("x^3,#1\ny^4,#2\n", ["#1", "#2"]),
        ("#,potential\n1,x^3\n2,y^4\n", ["1", "2"]),
        ("#\tV\tintegral\n1\tx^3\tpy^2\n2\ty^4\tpx^2\n", ["1", "2"]),
        ("| # | potential |\n|---|---|\n| #1 | x^3 |\n| #2 | y^4 |\n", ["#1", "#2"]),
        ("| **name** | **potential** |\n|-|-|\n| **A** | x^3 |\n| B | y^4 |\n", ["A", "B"]),
        ("**Cubic**,x^3\n**Quartic**,y^4\n", ["Cubic", "Quartic"]),
        ("Case #1: x^3\nCase # 2: y^4  # the last: x^5\n", ["Case #1", "Case # 2"]),
        ("#1: x^3\n#2\ty^4\n", ["#1", "#2"]),
        ("Case #1:\n  x^3\nCase #2:\n  y^4\n", ["Case #1", "Case #2"]),
        ("C#: x^3\nCase #B: y^4\n", ["C#", "Case #B"]),
        ("%A: x^3\n!B: y^4\n", ["%A", "!B"]),
        ("Potentials:\nA: x^3\n", ["A"]),
        ("A: x^3\u2028B: y^4\n", ["A", "B"]),
        ('name,potential,note\nA,x^3,"see\n#3"\nB,y^4,"and\n# 4"\n', ["A", "B"]),
        ("name,note,potential,integral\nA (,b),x^3,py^2\nB,,y^4,px^2\n", ["A (", "B"]),
        ("name,potential,a^2\nA,x^3,1\nB,y^4,2\n", ["A", "B"]),
        ("name,potential,degree\nA,x^3,3\nB,y^4,4\n", ["A", "B"]),
        ('name,potential,note\nA,x^3, 5 y^3\nB,"y^4",5\n', ["A", "B"]),
    ],
)
def test_an_awkward_label_or_note_costs_no_row(text, names):
    assert found(text) == list(zip(names, ["x^3", "y^4"], strict=False))


@pytest.mark.parametrize(
    "comment",
    [
        "# A: x^5",
        "#x^5",
        "#A: x^5",
        "#A,x^5",
        "# 1,x^5",
        "#3*x^5",
        "#0.5 x^5",
        "#2 is like x^5",
        "#2024 notes",
        "#1: see the paper on x^5",
        '# an odd " quote',
        "# name,potential",
        "########",
        "#TODO!",
    ],
)
def test_a_comment_is_skipped_wherever_it_stands(comment):
    for rows in (["A: x^3", "B: y^4"], ["name,potential", "A,x^3", "B,y^4"], ["A;x^3", "B;y^4"]):
        for at in range(len(rows) + 1):
            text = "\n".join([*rows[:at], comment, *rows[at:]])
            assert found(text) == [("A", "x^3"), ("B", "y^4")]


@pytest.mark.parametrize(
    ("text", "formulas"),
    [
        ("x^3#2\ny^4 #like: x^5\nV = x y # 1, 2\n", ["x^3", "y^4", "V = x y"]),
        ("Kepler: -1/r\nx^3\n", ["-1/r", "x^3"]),
        ("Kepler,-1/r\nCubic,x^3\n", ["-1/r", "x^3"]),
        ("Pendulum: -cos(q)\nx^3\n", ["-cos(q)", "x^3"]),
        ("x^3\n%i y^3\n% x^5\n%old\n", ["x^3", "%i y^3"]),
        ("     $x^3$\n     $y^3$\n", ["$x^3$", "$y^3$"]),
        ("-k/d, d = x y\n", ["-k/d, d = x y"]),
        ("Potentials, 2024\nx^3 + a y^3, a = 1\n", ["x^3 + a y^3, a = 1"]),
        ("My list, 2024\nx^3 + a y^3, a = 1\n", ["x^3 + a y^3, a = 1"]),
        ("-1/|x|\n", ["-1/|x|"]),
        ("a |x|\n", ["a |x|"]),
        ('name,potential\nA,"x^3 # first\n+ y^3"\n', ["x^3\n+ y^3"]),
        ("V_1 = x^3\nV_2 = y^3\nV = 0\n", ["V_1 = x^3", "V_2 = y^3", "V = 0"]),
        ("sqrt: x^3\nmu: sqrt(x)\nmass: mass x^2 + mu y\n", ["x^3", "sqrt(x)", "mass x^2 + mu y"]),
        ("A: A x^2 + B y^2\nB: x^3\n", ["A x^2 + B y^2", "x^3"]),
        ("Potentials in x and y, with k = 3\nAuthor: J. R.\nDate: 2024-03-01\nx^3\n", ["x^3"]),
    ],
)
def test_a_potential_is_neither_skipped_nor_cut(text, formulas):
    assert [formula for _, formula in found(text)] == formulas


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,potential,note\nA,x^2 y + 0,5 y^3\n", "2: .*decimal comma"),
        ("name,potential,note\nA,x^2 y + 1,5 y^3\n", "2: .*decimal comma"),
        ("name,potential,note\nA,x^2 y + y^3/2,5\n", "2: .*decimal comma"),
        ("name,potential,note\nA,x^2 + y^1,5\n", "2: .*decimal comma"),
        ("name,potential,note\nA,x^2 y + 1,2000 y^3\n", "2: .*decimal comma"),
        ("name,potential,note\nA,x^2 y + 1,5alpha\n", "2: .*decimal comma"),
        ("name,potential,\nA,x^2 y + 1,5 a,\n", "2: .*decimal comma"),
        ("name,note,potential\nA,x^2 y + 1,5 y^3\n", "2: .*decimal comma"),
        ("name,potential\nA,x^3\n0,5 y^3\n", "3: .*decimal comma"),
        ("name,weight,potential,note\nA,1,5,x^3\n", "2: .*column 3, or in column 4"),
        ("name,degree,potential,integral\nA,x^3,py^2\n", "2: .*column 3, or in column 2"),
        ("name,F,Potentiel\nA,2,x^3\n", "2: .*column 2, or in column 3"),
        ("name,potential,note\nA,x^3 + a y^3, a = 2\n", "2: .*belong to the potential"),
        ("name\tpotential\tnote\nA\tx^3\t+ y^3\n", "2: .*belong to the potential"),
        ('name,potential,note\nA,x^3,"\nB,y^4,"\n', "2: .*joins this row and the next"),
        ('name,potential\n",x^3\n",y^4\n', "2: .*joins this row and the next"),
        ('name\tpotential\nA\tx^3\n"B" 2\ty^4\n', "3: the row cannot be read"),
        ("name,potential\n#1,x^3\n#2,\n", "3: the row has no potential"),
        ("name,potential\n1,x^3\n#2,y^4\n", "3: ambiguous: is #2 a label"),
        ("name,potential\n#1,x^3\n#b,y^4\n", "3: ambiguous: is #b a label"),
        ("A,2\nB,x^3\n", "1: .*a heading, or a potential"),
        ("A,u v\nB,x^3\n", "1: .*a heading, or a potential"),
        ("A,#NAME?\nB,x^3\n", "1: .*format its column as text"),
        ("potential\nx^3\n#NAME?\n", "3: .*format its column as text"),
        ("potential;name\nx^3;A\n#ИМЯ?;B\n", "3: .*format its column as text"),
        ("a = 2\nx^3 + a y^3\n", "1: this defines 'a'"),
        ("x^3 + a y^3,\nb = 2 c\n", "2: this defines 'b'"),
        ("y = x^2\n", "1: this defines 'y'"),
        ("V_1 = x^3\nV_2 = V_1 + x^2\n", "2: ambiguous: is V1 a parameter, or what line 1"),
        ("V = 2V₁ + x^2\nV_{1} = x^3\n", "1: ambiguous: is V1 a parameter, or what line 2"),
        ("ρ = sqrt(x^2 + y^2)\n\\rho x\n", "2: ambiguous: is rho a parameter"),
        ("name,potential\nV1,x^3\nV2,V1 + x^2\n", "3: ambiguous: is V1 a parameter"),
        ("name,potential\nbase,x^3\nB,base + x^2\n", "3: ambiguous: is base a parameter"),
        ("V_a: x^3\nV_b: V_a + x^2\n", "2: ambiguous: is Va a parameter"),
        ("alpha = x^3\nalpha(x + y)\n", "2: ambiguous: is alpha a parameter"),
        ("a: 2\nx^3 + a y^3\n", "2: ambiguous: is a a parameter"),
        ("Cubics with a = 2\nx^3 + a y^3\n", "2: ambiguous: is a a parameter"),
        ("a = 2,\nname,potential\nA,x^3 + a y^3\n", "3: ambiguous: is a a parameter"),
        ("Free: 0\nx^3\n", "1: .*a title, or a potential"),
        ("Kepler: -k/rho\nx^3\n", "1: .*a title, or a potential"),
        ("Family A  a x y\nx^3\n", "1: .*a title, or a potential"),
        ("x^3\n#2,y^4\n", "2: .*does # begin a comment"),
        ("x^3\n#2 y^4\n", "2: .*does # begin a comment"),
        ("x^4 family #2: y^4\n", "1: .*does # begin a comment"),
        ("x^3 (Case #1)\ny^4\n", "1: .*does # begin a comment"),
        ("Family A: x y +\nB: x^3\n", "2: .*has a label"),
        ("x^3\vy^3\n", "1: a control character"),
    ],
)
def test_what_could_be_read_as_another_potential_is_refused(text, words):
    with pytest.raises(InputError, match=f"^f, line {words}"):
        found(text)


def test_a_line_with_a_chosen_coordinate_is_no_title():
    assert found("Potentials in pos and vel\npos^3\n", "pos,vel") == [(None, "pos^3")]
    assert found("#1: pos vel\n", ["pos", "vel"]) == [("#1", "pos vel")]
    with pytest.raises(InputError, match=r"line 1: .*a title, or a potential"):
        found("Linear: pos vel\npos^3\n", "pos,vel")


@pytest.mark.parametrize("command", ["check", "classify", "conditions"])
def test_each_command_tells_the_file_its_coordinates(command):
    Path("list.txt").write_text("Linear: pos vel\npos^3 + vel^3\n")
    with pytest.raises(InputError, match=r"line 1: .*a title, or a potential"):
        questions(command, file="list.txt", vars="pos,vel")


def system(text):
    Path("system.txt").write_text(text)
    return question("painleve", file="system.txt")


@pytest.mark.parametrize(
    "text",
    [
        "#1: x' = y\n#2: y' = 2 a x\n",
        "Case #1: x' = y\nCase #2: y' = 2 a x # z' = 1\n",
        "x' = y #1\n#z' = 1\n% z' = 1\n!z' = 1\n// z' = 1\ny' = 2 a x %second\n",
        "x' = y\ny' = 2 a *\n x #2\n",
        '"# a note, with a comma",\n"x\' = y",\n"y\' = 2 a x # last",\n',
    ],
)
def test_no_equation_is_taken_for_a_comment(text):
    assert system(text).subject == question("painleve", "x' = y", "y' = 2 a x").subject


def test_the_title_of_a_system_keeps_its_number():
    assert system("Model #3\nx' = x^2\n").label == "Model #3"


@pytest.mark.parametrize(
    "text",
    [
        "x' = y\n#2 y' = x\n",
        "#1,x' = y\ny' = y\n",
        "1: x' = x\n#2: y' = x\n",
        "x' = y\ny' = 2 %pi x\n",
        "x' = x\n%pi y' = x\n",
        "rho dx - y dy\ny' = y\n",
    ],
)
def test_an_equation_that_may_be_a_comment_is_refused(text):
    with pytest.raises(InputError, match=r"^system\.txt"):
        system(text)
