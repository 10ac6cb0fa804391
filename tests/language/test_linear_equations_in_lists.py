"""Several linear equations, as arguments or in a file."""

import pytest

from darboux.tasks.errors import InputError
from darboux.tasks.language.linear_equations import read_linear_problems


def summary(found):
    return [(r.label, r.typed.form, r.typed.coefficients[-1]) for r in found]


def from_file(tmp_path, text):
    (path := tmp_path / "list.txt").write_text(text)
    return summary(read_linear_problems([], str(path)))


EXPECTED = [("Airy", "scalar", "-x"), ("Spring", "scalar", "k"), ("Pair", "system", "t")]


@pytest.mark.parametrize(
    "text",
    [
        "Airy: y'' = x y\nSpring: psi'' + k psi = 0\nPair: u' = v; v' = u + t v\n",
        "Kovacic's examples\n\n# a comment\n"
        "Airy:\ny'' = x y  # soft\n\nSpring:\npsi'' +\n  k psi = 0\n"
        "Pair:\nu' = v, v' = u + t v",
        "Airy\ty'' = x y\r\nSpring\tpsi'' + k psi = 0\r\nPair\tu' = v; v' = u + t v\r\n",
        "name,equation,potential\nAiry,y'' = x y,x\nSpring,psi'' + k psi = 0,k^2\n"
        "Pair,\"u' = v, v' = u + t v\",\n",
        "ODE;Name\ny'' = x y;Airy\npsi'' + k psi = 0;Spring\n\"u' = v; v' = u + t v\";Pair\n",
    ],
)
def test_a_file_is_laid_out_as_a_list_of_potentials_is(tmp_path, text):
    assert from_file(tmp_path, text) == EXPECTED


def test_a_system_may_have_a_file_to_itself(tmp_path):
    assert from_file(tmp_path, "Pair\nu' = v\nv' = u + t v\n") == EXPECTED[2:]
    assert from_file(tmp_path, "y'' = a y\nwhere a = x\n") == [(None, "scalar", "-x")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y'' = x y\n\n# next\ny'' = y^2\n", "line 4: the equation is not linear"),
        ("y'' = x y\nu' = v\nv' = u\n", "(?s)line 2: .* on one line with ';'"),
        ("u' = u^2 + v\nv' = v^2 + t\n", "line 1: ambiguous: is v a parameter"),
        ("y'' = x y\nMorse potential\ny'' = y\n", "line 2: 'Morse potential' is not an equation"),
        ("# nothing\n", "holds no equation"),
    ],
)
def test_an_error_names_its_line(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        from_file(tmp_path, text)


def test_arguments_are_a_list_only_if_each_is_of_order_two():
    several = ["Airy: y'' = x y", "Spring: (psi')' + k psi = 0"]
    assert summary(read_linear_problems(several)) == EXPECTED[:2]
    assert summary(read_linear_problems(["Pair: u' = v", "v' = u + t v"])) == EXPECTED[2:]
    assert summary(read_linear_problems(["y'' = a y", "a = x"])) == [(None, "scalar", "-x")]
    with pytest.raises(InputError, match="equation 2: syntax error"):
        read_linear_problems(["y'' = x y", "y'' = x ^"])
