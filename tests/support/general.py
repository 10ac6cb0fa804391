"""General potentials for tests, through SymPy and not through the product's reader."""

import sympy

from darboux.tasks.algebra.fields import NumberField
from darboux.tasks.algebra.polynomials import numbered, read
from darboux.tasks.systems.general import GeneralPotential, Root


def general(text, coordinates="xy"):
    """The potential with rational coefficients and unit masses, and the names of its parameters."""
    own = {name: sympy.Symbol(name) for name in ("C", "E", "N", "O", "Q", "S")}
    value = sympy.sympify(text.replace("^", "**"), own)
    parameters = sorted(str(s) for s in value.free_symbols if str(s) not in coordinates)
    names = [*numbered("q", len(coordinates)), *numbered("a", len(parameters))]
    pairs = zip([*coordinates, *parameters], names, strict=True)
    value = value.xreplace({sympy.Symbol(a): sympy.Symbol(b) for a, b in pairs})
    powers = sorted((p for p in value.atoms(sympy.Pow) if not p.exp.is_Integer), key=str)
    indices = {}
    for p in powers:
        indices[p.base] = int(sympy.ilcm(indices.get(p.base, 1), p.exp.q))
    roots = {base: sympy.Symbol(f"s{j}") for j, base in enumerate(indices)}
    value = value.xreplace(
        {p: roots[p.base] ** (p.exp % 1 * indices[p.base]) * p.base ** (p.exp // 1) for p in powers}
    )
    ring = GeneralPotential.ring_for(len(coordinates), len(parameters), len(roots), NumberField())

    def polynomial(expression):
        terms = sympy.Poly(expression, *sympy.symbols(ring.names())).terms()
        return sum(read(f"{c.p}", ring) / int(c.q) * ring.term(1, m) for m, c in terms)

    one = ring.constant(1)
    potential = GeneralPotential(
        len(coordinates),
        numbered("a", len(parameters)),
        NumberField(),
        tuple(Root(polynomial(base), one, index) for base, index in indices.items()),
        one,
        one,
        ((one, one),) * len(coordinates),
    )
    return potential.with_value(*map(polynomial, sympy.fraction(sympy.together(value)))), parameters
