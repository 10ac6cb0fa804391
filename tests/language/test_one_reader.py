"""All commands read one text as one system, and a corrected line is the system that was meant.

The expected systems are built in SymPy, and Hamilton's equations are derived there.
"""

import random
import re
import shlex
from dataclasses import dataclass, replace

import pytest
import sympy

from darboux.pictures.sections.members import Planar, read_number, read_values
from darboux.queries.question import Query
from darboux.tasks.errors import InputError

from support.questions import question

OF_POTENTIALS = ("classify", "check", "conditions", "query", "section")
OF_ENERGIES = ("integrals", "painleve", "invariants")
OF_EQUATIONS = (*OF_ENERGIES, "rational-integral", "lagutinski")


def value(text):
    """Python's syntax, in which every name is a symbol, and q_1 is q1."""
    text = text.replace("_", "")
    words = set(re.findall(r"[^\W\d]\w*", text)) - {"sqrt", "I"}
    return sympy.sympify(text, {word: sympy.Symbol(word) for word in words})


def is_equal(found, expected):
    return len(found) == len(expected) and all(
        sympy.expand(a - b) == 0 or sympy.cancel(a - b) == 0
        for a, b in zip(found, expected, strict=True)
    )


@dataclass(frozen=True)
class Meant:
    """H = Σ p²/(2m) + V."""

    coordinates: str
    potential: str
    masses: tuple[str, ...] = ()

    def is_read_by(self, command, text, is_hamiltonian, **options):
        """A refusal is raised."""
        q, v = [value(name) for name in self.coordinates.split()], value(self.potential)
        masses = [value(mass) for mass in self.masses or "1" * len(q)]
        if command in OF_ENERGIES:
            kind = "hamiltonian" if is_hamiltonian else "potential"
            asked = question(command, **{kind: text}, **options)
            variables = [value(name) for name in asked.variables]
            speeds = [p / m for p, m in zip(variables[len(q) :], masses, strict=False)]
            sides = [*speeds, *(-v.diff(x) for x in q)]
            return variables[: len(q)] == q and is_equal([*map(value, asked.right_sides)], sides)
        if command == "query":
            asked = Query.read(contains=text, vars=options.get("vars")).potential
        elif command == "section":
            asked = Planar(question("classify", text, **options))
        else:
            asked = question(command, text, **options)
        potential = asked.potential if command == "section" else asked.text
        given = list(getattr(asked, "masses", ()))
        found = [*map(value, (potential, *(given if len(given) > 1 else "11")))]
        return [*map(value, asked.coordinates)] == q and is_equal(found, [v, *masses])


def refusal(command, *arguments, **options):
    with pytest.raises(InputError) as caught:
        question(command, *arguments, **options)
    return str(caught.value)


def corrections(message):
    return re.findall(r"^(?:Write|or):\n  (.*)$", message, re.MULTILINE)


def refusals(text, kind):
    """Of every command that is given a formula."""
    found = [refusal(command, text) for command in ("classify", "check", "conditions")]
    return found + [refusal(command, **{kind: text}) for command in OF_ENERGIES]


# The coordinates, how they are typed, how their momenta are, and whether V alone shows them.
PHASES = [
    ("x y", "x y", "px py", True),
    ("x y", "x y", "p_x p_{y}", True),
    ("x y", "x y", "p1 p2", True),
    ("x y z", "x y z", "p_x p_y p_z", True),
    ("q1 q2", "q1 q2", "p1 p2", True),
    ("q1 q2 q3", "q_1 q_2 q_3", "p_1 p_2 p_3", True),
    ("x1 x2", "x1 x2", "p1 p2", False),
    ("x1 x2", "x_1 x_2", "p_1 p_2", False),
    ("rho z", "rho z", "p_rho p_z", False),
    ("rho z", r"\rho z", r"p_\rho p_z", False),
    ("r z", "r z", "p_r p_z", False),
    ("u v", "u v", "pu pv", False),
]
CONSTANTS = {"a": "a", "b": "b", "mu": r"\mu", "k_m1": "k_{-1}", "c_bar": r"\bar{c}"}
NUMBERS = {"2": "2", "3/16": r"\frac{3}{16}", "1/2": "0.5", "5": "5"}


@dataclass(frozen=True)
class Generated:
    meant: Meant
    text: str
    is_hamiltonian: bool
    options: dict
    commands: frozenset[str]  # those whose class holds the system


def generated(rng, extra=("", "")):
    """A random polynomial system in a random dress. `extra` is one more term, meant and typed."""
    own, typed, momenta, is_shown = rng.choice(PHASES)
    q, letters = own.split(), typed.split()
    is_hamiltonian, is_form, degree = rng.random() < 0.6, rng.random() < 0.5, rng.randint(3, 5)
    coefficients = NUMBERS | (CONSTANTS if rng.random() < 0.6 else {})
    exponents = [[degree * (j == k) for k in range(len(q))] for j in range(len(q))]
    exponents.append([1, degree - 1 if is_form else 1, 0][: len(q)])
    power, times = rng.choice(["^{}", "^{{{}}}", "**{}"]), rng.choice([" ", "*", r" \cdot "])
    meant, terms, definitions = [], [], []
    for row in exponents:
        c, factors = rng.choice(sorted(coefficients)), [*zip(q, letters, row, strict=True)]
        meant.append("*".join([c, *(f"{x}**{e}" for x, _, e in factors)]))
        powers = (x + power.format(e) * (e > 1) for _, x, e in factors if e)
        terms.append(times.join([coefficients[c], *powers]))
    if rng.random() < 0.3:
        definitions.append(f"W = {terms.pop()}")
        terms.append("W")
    has_radius = "r" not in q and not extra[0] and rng.random() < 0.3
    if has_radius:
        meant.append(f"7*({' + '.join(f'{x}**2' for x in q)})**3")
        terms.append("7 r^6")
        square = " + ".join(f"{x}^2" for x in letters)
        definitions.append(rng.choice([f"r^2 = {square}", f"r = sqrt({square})"]))
    if extra[0]:
        meant.append(extra[0].format(*q))
        terms.append(extra[1].format(*letters))
    masses = [rng.choice("11112m") if is_hamiltonian else "1" for _ in q]
    kinetic = [f"{p}^2/(2*{m})" for p, m in zip(momenta.split(), masses, strict=True)]
    head, options = rng.choice(["", "H = " if is_hamiltonian else "V = "]), {}
    if not (is_shown or is_hamiltonian) or rng.random() < 0.2:
        if rng.random() < 0.5:
            options = {"vars": ",".join(letters)}
        else:
            head = f"{'H' if is_hamiltonian else 'V'}({', '.join(letters)}) = "
    text = head + " + ".join(kinetic * is_hamiltonian + terms)
    text = rng.choice(["", "Case A: "]) + rng.choice([", ", " where "]).join([text, *definitions])
    system = Meant(own, " + ".join(meant), tuple(masses))
    commands = {*OF_POTENTIALS, *OF_ENERGIES}
    if value(" + ".join([system.potential, *masses])).free_symbols - {*map(value, q)}:
        commands -= {"check"}
    if len(q) > 2 or not is_form or has_radius or extra[0] or set(masses) != {"1"}:
        commands -= {"conditions"}
    if len(q) > 2:
        commands -= {"section"}
    return Generated(system, text, is_hamiltonian, options, frozenset(commands))


@pytest.mark.parametrize("seed", range(60))
def test_all_commands_read_a_generated_text_as_the_system_that_was_meant(seed):
    case = generated(random.Random(seed))
    for command in (*OF_POTENTIALS, *OF_ENERGIES):
        arguments = (command, case.text, case.is_hamiltonian)
        if command in case.commands:
            assert case.meant.is_read_by(*arguments, **case.options), (command, case)
        else:
            with pytest.raises(InputError):
                case.meant.is_read_by(*arguments, **case.options)


# A term as it is meant, and as it is typed with a slip.
SLIPS = [
    ("{0}**(-2/3)", "{0}^-2/3"),
    ("{0}**(-2)/3", "{0}^-2/3"),
    ("{1}**(1/2)*{0}", "{0} {1}^1/2"),
    ("g*{1}**2", "g{1}^2"),
    ("{1}/2", "1/2{1}"),
    ("1/(2*{1})", "1/2{1}"),
    ("3/2*{0}*{1}", "1,5 {0} {1}"),
    ("g_1*{1}", "g(1) {1}"),
]


@pytest.mark.parametrize("seed", range(48))
def test_the_lines_after_a_slip_are_accepted_and_one_is_the_system_that_was_meant(seed):
    case = generated(random.Random(seed), SLIPS[seed % len(SLIPS)])
    offers = []
    for command in ("classify", "integrals", "painleve"):
        try:
            assert case.meant.is_read_by(command, case.text, case.is_hamiltonian, **case.options)
        except InputError as error:
            offers.append(lines := corrections(str(error)))
            arguments = ((command, line, case.is_hamiltonian) for line in lines)
            is_meant = [case.meant.is_read_by(*given, **case.options) for given in arguments]
            assert is_meant.count(True) == 1, (command, case, lines)
    assert offers in ([], offers[:1] * 3)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("p_rho^2/2 + p_z^2/2 + rho^2 z", Meant("rho z", "rho**2*z")),
        ("(p1^2+p2^2)/2 + x1^2 x2", Meant("x1 x2", "x1**2*x2")),
        ("(px^2 + pz^2)/2 + x^2 z", Meant("x z", "x**2*z")),
    ],
)
@pytest.mark.parametrize("command", [*OF_POTENTIALS, *OF_ENERGIES])
def test_the_momenta_show_the_coordinates(command, text, meant):
    assert meant.is_read_by(command, text, True)


@pytest.mark.parametrize(
    ("text", "kind", "cause"),
    [
        ("x^4 + y^4 - 1/r", "potential", "is r the distance from the origin"),
        ("(rho^2+z^2)/2 + rho^2 z - z^3/3", "potential", "holds z and neither x nor y"),
        ("rho^2 y + y^3", "potential", "is rho a coordinate, or a parameter"),
        ("y^-2/3 (9/2 y^2 + x^2)", "potential", "is the exponent -2/3"),
        ("x^1/2 + y^3", "potential", "is the exponent 1/2"),
        ("(x^2 + y^2)^3/2", "potential", "is the exponent 3/2"),
        ("L = (px^2+py^2)/2 - x^2 y", "hamiltonian", "this is a Lagrangian"),
        (r"\mathcal{L} = (px^2+py^2)/2 - x^2 y", "hamiltonian", "this is a Lagrangian"),
        (r"(\dot x^2 + \dot y^2)/2 - x^2 y", "potential", "Begin a Lagrangian with 'L ='"),
        ("H = (y_1^2+y_2^2)/2 + x_1^2 x_2", "hamiltonian", "is y_1, y_2 the momentum"),
        ("k_{-1} x^3 + k_{m1} y^3", "potential", "that name is taken"),
        ("a = 2", "potential", "is no potential"),
    ],
)
def test_every_command_refuses_an_ambiguous_formula_with_its_cause(text, kind, cause):
    assert all(cause in message for message in refusals(text, kind))


def test_a_distance_is_defined_for_every_command():
    meant = Meant("x y", "x**4 + y**4 - 1/(x**2 + y**2)")
    for command in ("classify", "check", "query", "integrals", "invariants"):
        assert meant.is_read_by(command, "x^4 + y^4 - 1/r^2, r = sqrt(x^2 + y^2)", False)
    text = "x^4 + y^4 - 1/r, r = sqrt(x^2 + y^2)"
    assert refusal("painleve", potential=text).endswith(f'darboux classify "{text}"')
    assert replace(meant, potential="x**4 + y**4 - 1/sqrt(x**2 + y**2)").is_read_by(
        "classify", text, False
    )


@pytest.mark.parametrize(
    ("text", "is_hamiltonian", "readings"),
    [
        ("H = (y_1^2+y_2^2)/2 + x_1^2 x_2", True, [Meant("x1 x2", "x1**2*x2")]),
        ("H = (P1^2+P2^2)/2 + Q1^2 Q2", True, [Meant("Q1 Q2", "Q1**2*Q2")]),
        ("H = (X^2+Y^2)/2 + x^2 y", True, [Meant("x y", "x**2*y")]),
        ("H = (p1^2+p2^2)/2 + u^2 v", True, [Meant("u v", "u**2*v")]),
        ("rho^2/2 + rho^2 z - z^3/3", False, [Meant("rho z", "rho**2/2 + rho**2*z - z**3/3")]),
        ("a[1] x^3 + a_1 y^3", False, [Meant("x y", "a1*(x**3 + y**3)")]),
        (
            "y^-2/3 (9/2 y^2 + x^2)",
            False,
            [Meant("x y", f"{f}*(9*y**2/2 + x**2)") for f in ("y**(-2/3)", "y**(-2)/3")],
        ),
        ("s^3 + u^3", False, []),
    ],
)
@pytest.mark.parametrize("command", ["classify", "integrals"])
def test_each_corrected_line_is_a_reading_of_the_text(command, text, is_hamiltonian, readings):
    kind = "hamiltonian" if is_hamiltonian else "potential"
    message = refusal(command, text) if command == "classify" else refusal(command, **{kind: text})
    for line, meant in zip(corrections(message), readings, strict=True):
        assert meant.is_read_by(command, line, is_hamiltonian)


def sides(command, *equations, **options):
    bounds = {"order": 1} if command == "lagutinski" else {}
    asked = question(command, *equations, **bounds, **options)
    return asked.variables, [*map(value, asked.right_sides)]


def test_constants_that_end_in_a_variable_stay_constants():
    equations = ["A' = -A B/(kA B + kB A)", "B' = A"]
    (line,) = corrections(refusal("integrals", *equations))
    meant = [value("-A*B/(kA*B + kB*A)"), value("A")]
    assert is_equal(sides("integrals", line)[1], meant)
    assert is_equal(sides("integrals", *equations, parameters="kA,kB")[1], meant)


def test_a_hamiltonian_with_the_time_is_sent_to_commands_that_take_it():
    message = refusal("classify", "H = p^2/2 - (q^2 + t/2) p")
    lines = [shlex.split(line) for line in re.findall("darboux .*", message)]
    assert "--vars" not in message and len(lines) == 2
    for _, command, option, text in lines:
        found = sides(command, **{option[2:]: text})[1]
        assert is_equal(found[:2], [value("p - q**2 - t/2"), value("2*q*p")])


def test_check_names_no_option_that_it_lacks():
    message = refusal("check", "x^4 + t x^2 y^2 + y^4")
    assert message.endswith('darboux conditions "x^4 + t x^2 y^2 + y^4"')


def test_three_bodies_may_have_symbolic_masses():
    kinetic = " + ".join(f"(p{2 * j - 1}^2 + p{2 * j}^2)/(2 m{j})" for j in (1, 2, 3))
    potential = "".join(
        f" - m{j}*m{k}/sqrt((q{2 * j - 1} - q{2 * k - 1})**2 + (q{2 * j} - q{2 * k})**2)"
        for j, k in ((1, 2), (1, 3), (2, 3))
    )
    meant = Meant("q1 q2 q3 q4 q5 q6", potential, ("m1", "m1", "m2", "m2", "m3", "m3"))
    assert meant.is_read_by("classify", kinetic + potential, True)


@pytest.mark.parametrize(
    ("text", "variables", "rights"),
    [
        ("dx/(y z) = dy/(x z) = dz/(x y)", "x y z", "y*z, x*z, x*y"),
        (r"\frac{dx}{yz} = \frac{dy}{xz} = \frac{dz}{xy}", "x y z", "y*z, x*z, x*y"),
        ("dx/y = -dy/x^2 = dt", "x y", "y, -x**2"),
        ("x' = k_{-1} y - k_{1} x^2; y' = k_1 x^2", "x y", "km1*y - k1*x**2, k1*x**2"),
        (r"\dot x = \bar{a} y; \dot y = a x^2", "x y", "abar*y, a*x**2"),
        (r"\dot x = \hphantom{-} y \\ \dot y = -x^2", "x y", "y, -x**2"),
        ("xdot[0] = x[1]; xdot[1] = -x[0]^2", "x_0 x_1", "x1, -x0**2"),
        ("dydt(1) = y(2); dydt(2) = -y(1)^2", "y_1 y_2", "y2, -y1**2"),
        ("x' = y; y' = r^2, where r^2 = x^2 + y^2", "x y", "y, x**2 + y**2"),
    ],
)
@pytest.mark.parametrize("command", OF_EQUATIONS)
def test_ordinary_equations_are_read_by_every_command(command, text, variables, rights):
    found = sides(command, text)
    assert found[0] == variables.split() and is_equal(found[1], value(rights))


@pytest.mark.parametrize("command", ["rational-integral", "lagutinski", "invariants"])
def test_a_form_may_have_a_name(command):
    assert is_equal(sides(command, "omega = (x + y) dx + x y dy")[1], value("x*y, -x - y"))


def test_jacobi_reads_a_form_as_the_other_commands_read_a_formula():
    form = "y z dx + x z dy - 2 x y dz"
    assert question("jacobi", rf"\omega = \hphantom{{-}} {form}").form == ["y*z", "x*z", "-2*x*y"]
    assert "is the exponent 1/2" in refusal("jacobi", form.replace("2", "4^1/2"))


def test_the_values_of_a_section_are_read_as_formulas_are():
    assert read_values(r"k_{-1}=1, \bar{a}=2", ["k_m1", "a_bar"]) == {"k_m1": "1", "a_bar": "2"}
    with pytest.raises(InputError, match="is the exponent 1/2"):
        read_number("2^1/2", "the energy")
