"""The Python function of each method. Each runs a campaign, exactly as its command does.

A formula is text or a SymPy expression. An equation is text or a SymPy `Eq`, and a system may also
be a list of those, or a mapping from the variables to their derivatives. Every function takes the
commands' options as keywords, such as `db=`, `workers=` and `job_time=`.
"""

from collections.abc import Iterable
from typing import Any, TypeVar, Unpack

from darboux.campaigns.settings import Settings
from darboux.python.campaign import Campaign
from darboux.python.equations import (
    Integrals,
    Invariants,
    Jacobi,
    Lagutinski,
    Painleve,
    RationalIntegral,
)
from darboux.python.linear import Kovacic
from darboux.python.potentials import Check, Spectra
from darboux.python.running import Keywords, RunKeywords, ask, go_on
from darboux.python.store import PathOrUrl, Which
from darboux.tasks.core.requests import NameList, Request, Source
from darboux.tasks.methods.check.requests import CheckRequest
from darboux.tasks.methods.classify.requests import ClassifyRequest
from darboux.tasks.methods.homogeneous import requests as homogeneous
from darboux.tasks.methods.integrals.requests import IntegralsRequest
from darboux.tasks.methods.invariants.requests import InvariantsRequest
from darboux.tasks.methods.jacobi.requests import JacobiRequest
from darboux.tasks.methods.kovacic.requests import KovacicRequest
from darboux.tasks.methods.lagutinski.requests import LagutinskiRequest, RationalIntegralRequest
from darboux.tasks.methods.painleve.requests import PainleveRequest

T = TypeVar("T")

# A function's parameters are the fields of its request, written out for editors. `locals()` hands
# them on by their names.


def _answer(_: type[T], declared: type[Request], **given: Any) -> T:
    """The answer to a request that has one problem."""
    answer: T = ask(declared, **given).problems[0]
    return answer


def _about(declared: type[Request], potentials: Iterable[Source], **given: Any) -> Campaign:
    """The potentials are given one by one, or in lists."""
    return ask(declared, potential=_unpacked(potentials), **given)


def _unpacked(sources: Iterable[Source]) -> list[Source]:
    lists = (entry if isinstance(entry, list | tuple) else [entry] for entry in sources)
    return [source for entry in lists for source in entry]


def classify(
    *potentials: Source,
    sweep: int | str | Iterable[int] | None = None,
    inverse: bool = False,
    lower_terms: bool = False,
    real: bool = False,
    file: PathOrUrl = None,
    encoding: str | None = None,
    polar: bool = False,
    degree: int | None = None,
    vars: NameList = None,
    momenta: int | None = None,
    order: int | None = None,
    plane: str | Iterable[str] | None = None,
    **options: Unpack[Keywords],
) -> Campaign:
    """In exactly which cases do these potentials or Hamiltonians have a full set of integrals?

    With `sweep`, the question is about all homogeneous polynomials of those degrees, or with
    `inverse` about their inverses. With `lower_terms` they need not be homogeneous, and `real`
    then keeps to real coefficients. `momenta`, `order` and `plane` are as in `check`.

    >>> [case.ideal for case in classify("x^4 + a x^2 y^2 + y^4").cases]
    [(a,), (a - 2,), (a - 6,)]
    """
    return _about(ClassifyRequest, **locals())


def sweep(
    *degrees: int | str | Iterable[int],
    inverse: bool = False,
    criteria: NameList = None,
    **options: Unpack[Keywords],
) -> Campaign:
    """Which homogeneous polynomials of these degrees can be integrable, or which inverses of them?

    The parameters are the coefficients of the polar form. A negative degree means the inverses.

    >>> [str(stratum.spectrum) for stratum in sweep(3).strata if stratum.spectrum][:2]
    ['(0, 0, 6)', '(3/8, 45, 45)']
    """
    return ask(homogeneous.SweepRequest, **locals())


def conditions(
    *potentials: Source,
    file: PathOrUrl = None,
    encoding: str | None = None,
    polar: bool = False,
    degree: int | None = None,
    vars: NameList = None,
    criteria: NameList = None,
    **options: Unpack[Keywords],
) -> Campaign:
    """For which parameters can these families be integrable? The conditions are only necessary.

    >>> [component.ideal for component in conditions("x y^2 + b x^3").components]
    [(b - 2,), (3*b - 1,), (3*b - 16,)]
    """
    return _about(homogeneous.ConditionsRequest, **locals())


def check(
    potential: Source,
    *,
    polar: bool = False,
    degree: int | None = None,
    vars: NameList = None,
    criteria: NameList = None,
    momenta: int | None = None,
    order: int | None = None,
    plane: str | Iterable[str] | None = None,
    **options: Unpack[Keywords],
) -> Check:
    """Is this potential or Hamiltonian, which has no parameters, integrable?

    `momenta` bounds the degree of the integrals that are sought, and `order` that of the
    variational equations that may rule one out. `plane` is an invariant plane to test, such as
    "y = 0, py = 0", or a list of them.

    >>> check("x^2 y - y^3/3").verdict
    'not integrable'
    """
    return _answer(Check, CheckRequest, **locals() | {"potential": [potential]})


def spectra(degree: int, count: int, sum: Any, **options: Unpack[Keywords]) -> Spectra:
    """All choices of `count` eigenvalues of the Morales-Ramis table with Σ 1/(λ - degree) = sum.

    >>> list(spectra(3, 1, "1/3"))
    [(6,)]
    """
    return _answer(Spectra, homogeneous.SpectraRequest, **locals())


def settle(
    campaign: Which = None,
    *,
    momenta: int | None = None,
    order: int | None = None,
    **options: Unpack[RunKeywords],
) -> Campaign:
    """Find an integral for each normal form of a campaign, or prove that it has none.

    >>> family = conditions("x y^2 + b x^3")
    >>> {stratum.verdict for stratum in settle(family.id).strata}
    {'integrable'}
    """
    bounds = homogeneous.SettleRequest.of(momenta=momenta, order=order).bounds()
    return go_on(campaign, options, Settings(bounds=bounds))


def painleve(
    *equations: Source,
    hamiltonian: Source = None,
    potential: Source = None,
    vars: NameList = None,
    parameters: NameList = None,
    independent: Source = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    order: Any = None,
    general: bool = False,
    **options: Unpack[Keywords],
) -> Painleve:
    """How the solutions of a system blow up, and whether it passes the Painlevé test.

    >>> test = painleve("w''(z) = 6 w^2 + z")
    >>> test.verdict, test.balances[0].exponents
    ('passed', (-1, 6))
    """
    return _answer(Painleve, PainleveRequest, **locals())


def integrals(
    *equations: Source,
    hamiltonian: Source = None,
    potential: Source = None,
    vars: NameList = None,
    parameters: NameList = None,
    independent: Source = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    weight: Any = None,
    weights: NameList = None,
    method: str = "auto",
    cases: bool = False,
    **options: Unpack[Keywords],
) -> Integrals:
    """Independent first integrals made of monomials, and all there are up to a weight.

    >>> integrals("x' = y", "y' = -x^3").integrals
    (x**4 + 2*y**2,)
    """
    return _answer(Integrals, IntegralsRequest, **locals())


def rational_integral(
    *equations: Source,
    parameters: NameList = None,
    independent: Source = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    degree: int | None = None,
    **options: Unpack[Keywords],
) -> RationalIntegral:
    """A rational first integral of least degree up to `degree`, or a proof that there is none.

    >>> rational_integral("dy/dx = 7y/(5x)").degree
    7
    """
    return _answer(RationalIntegral, RationalIntegralRequest, **locals())


def lagutinski(
    *equations: Source,
    order: int,
    parameters: NameList = None,
    independent: Source = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    **options: Unpack[Keywords],
) -> Lagutinski:
    """The determinants Δ1 to Δorder, and the parameters for which each vanishes.

    Where one vanishes, the system has a rational first integral.

    >>> lagutinski("x' = x", "y' = a y", order=3).components[-1]
    (<Locus a = 1>, <Locus a = 0>)
    """
    return _answer(Lagutinski, LagutinskiRequest, **locals())


def jacobi(
    *form: Source,
    matrix: Source = None,
    vars: NameList = None,
    field: Source = None,
    **options: Unpack[Keywords],
) -> Jacobi:
    """The algebraic solutions of P dx + Q dy + R dz = 0, or of the equation of a matrix.

    >>> jacobi(matrix=[[1, 0, 0], [0, 2, 0], [0, 0, 4]]).pencil
    (x**2*z, y**3)
    """
    return _answer(Jacobi, JacobiRequest, **locals())


def invariants(
    *equations: Source,
    hamiltonian: Source = None,
    potential: Source = None,
    vars: NameList = None,
    parameters: NameList = None,
    independent: Source = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    degree: int | None = None,
    cases: bool = False,
    **options: Unpack[Keywords],
) -> Invariants:
    """Invariant curves up to `degree`, and integrals with logarithms, exponentials or the time.

    >>> invariants("x' = a x - b x y", "y' = -c y + d x y").integrals
    (-a*log(y) + b*y - c*log(x) + d*x,)
    """
    return _answer(Invariants, InvariantsRequest, **locals())


def kovacic(
    *equations: Source,
    parameters: NameList = None,
    independent: Source = None,
    members: int | None = None,
    file: PathOrUrl = None,
    encoding: str | None = None,
    **options: Unpack[Keywords],
) -> Kovacic | Campaign:
    """The Liouvillian solutions of a linear equation of order two, and for which parameters.

    One equation or system gives its answer. A list or a file of them gives a `Campaign`, whose
    `problems` are the answers. `members` values of each arithmetic condition are solved.

    >>> kovacic("y'' = (x^2 - a) y").cases[0].only_if[0].words
    'a is an odd integer'
    >>> [found.liouvillian for found in kovacic(["y'' = x y", "y'' = 2 y/x^2"]).problems]
    [False, True]
    """
    given: dict[str, Any] = locals() | {"equations": _unpacked(equations)}
    campaign = ask(KovacicRequest, **given)
    is_list_of_one = [isinstance(e, list | tuple) and len(e) for e in equations] == [1]
    is_list = file is not None or is_list_of_one or len(campaign.problems) > 1
    return campaign if is_list else campaign.problems[0]
