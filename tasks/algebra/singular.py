"""The door to Singular: exact computation over Q.

Scripts name their variables v0, v1, … by position, so no outside text enters one. Singular goes
on after an error and prints it among the results. So results are printed on marked lines, and
a run counts only when it reaches its end with no error line.

docs/proofs/engines.md lists the commands that are used, and why each is exact.
"""

import contextlib
import functools
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass

from flint import nmod_mpoly, nmod_mpoly_ctx

from darboux.tasks.algebra import programs, small_ideals
from darboux.tasks.algebra.ideals import Ideal
from darboux.tasks.algebra.polynomials import (
    Poly,
    graded_ring,
    leading_by_blocks,
    move,
    numbered,
    read,
    remainder,
    rename,
)
from darboux.tasks.errors import EngineError

_OPTIONS = ("-q", "-t", "--no-rc", "--no-shell", "--no-warn", "--random=1")
_MARK = "@"
_END = "@end"
_DONE = "done"  # in a session, even after an error
_SHORT_TERMS, _SHORT_DEGREE = 400, 24  # beyond these, Singular is worth starting
# After release 4.4.0, `std` in a block or lexicographic order drops pairs by a Hilbert series that
# it takes modulo 32003 and never checks. The option pure_gb forbids that. Procedures of the library
# may clear the options, so a script sets them again after calling one.
_EXACT = 'option(redSB);if(system("version")>44000){option(pure_gb);}\n'


_SESSION: ContextVar[Callable[[str], str] | None] = ContextVar("session", default=None)


@contextlib.contextmanager
def session() -> Iterator[None]:
    """Inside, one Singular runs all scripts that have no bound on their time, and none twice.

    That is for a job of many small scripts, each of which takes less time than Singular takes to
    start. Each runs as a procedure, with the options and the random seed of a fresh start.
    """
    with contextlib.ExitStack() as stack:

        @functools.cache
        def started() -> Callable[[str, str], str]:
            ask = stack.enter_context(programs.conversation("Singular", _OPTIONS))
            ask(f'intvec fresh=option(get);print("{_DONE}");', _DONE)
            return ask

        @functools.cache
        def printed(text: str) -> str:
            start = 'option(set,fresh);system("--random",1);'
            return started()(
                f'proc script(){{{text}}}\n{start}script();\nkill script;print("{_DONE}");', _DONE
            )

        token = _SESSION.set(printed)
        try:
            yield
        finally:
            _SESSION.reset(token)


def run_script(script: str) -> list[str]:
    """The marked lines that a script prints, without their mark."""
    text = f'{_EXACT}{script}\nprint("{_END}");\n'
    if (printed := _SESSION.get()) and not programs.is_capped():
        lines = printed(text).splitlines()
    else:
        lines = programs.run_on_file("Singular", _OPTIONS, f"{text}quit;\n").splitlines()
    if errors := [line.strip() for line in lines if line.lstrip().startswith("?")]:
        if "pure_gb" in errors[0]:
            raise EngineError(
                "this build of Singular may guess a Gröbner basis modulo a prime, and lacks "
                "option(pure_gb) to forbid it: unset DARBOUX_SINGULAR, or name a newer build"
            )
        raise EngineError(f"Singular reported an error: {' '.join(errors)[:300]}")
    if _END not in lines:
        raise EngineError("Singular stopped before the end of its script")
    return [line[1:] for line in lines if line.startswith(_MARK) and line != _END]


@functools.cache
def version() -> str:
    """The version that the installed Singular reports."""
    digits = run_script(_show('system("version")'))[0]
    return f"{digits[0]}.{digits[1]}.{digits[2]}"


def _show(expression: str) -> str:
    return f'print("{_MARK}"+string({expression}));\n'


@dataclass(frozen=True)
class _Notation:
    """Translates between a ring's variables and v0, v1, …"""

    variables: tuple[str, ...]

    @property
    def names(self) -> tuple[str, ...]:
        return numbered("v", len(self.variables))

    def ring(self, *blocks: int, name: str = "R") -> str:
        """Degree reverse lexicographic order on each block; by default there is one block."""
        order = ",".join(f"dp({size})" for size in blocks if size) or "dp"
        return f"ring {name}=0,({','.join(self.names) or 'unused'}),({order});short=0;\n"

    def write(self, polynomials: Iterable[Poly]) -> str:
        ours, theirs = graded_ring(*self.variables), graded_ring(*self.names)
        return ",".join(str(rename(move(p, ours), theirs)) for p in polynomials) or "0"

    def basis(self, name: str, basis: Ideal) -> str:
        return f'ideal {name}={self.write(basis.generators)};attrib({name},"isSB",1);\n'

    def read(self, line: str) -> list[Poly]:
        ours, theirs = graded_ring(*self.variables), graded_ring(*self.names)
        return [rename(read(text, theirs), ours) for text in line.split(",")]


def _without_first(count: int) -> str:
    """Drops those polynomials of a basis I that hold a variable of its first block, of `count`
    variables. elim.lib could do that, but takes longer to load than most scripts to run."""
    if not count:
        return ""
    holds = f"deg(lead(I[m]),intvec(1:{count},0:nvars(basering)))>0"
    return f"for(int m=1;m<=ncols(I);m++){{if({holds}){{I[m]=0;}}}}kill m;I=simplify(I,2);\n"


def block_basis(ideal: Ideal, *blocks: Sequence[str]) -> list[Poly]:
    """The reduced Gröbner basis for a product of degrevlex orders, the first block greatest."""
    notation = _Notation(tuple(name for block in blocks for name in block))
    script = notation.ring(*map(len, blocks)) + f"ideal I={notation.write(ideal.generators)};\n"
    (line,) = run_script(script + _show("std(I)"))
    return [p for p in notation.read(line) if not p.is_zero()]


def in_blocks(basis: Ideal, *blocks: Sequence[str]) -> Sequence[Poly]:
    """A degrevlex Gröbner basis, as one for a product of such orders, in the same ring.

    It is that already if its leading monomials stay the same.
    """
    if all(leading_by_blocks(p, blocks)[0] == p.monomial(0) for p in basis.generators):
        return basis.generators
    return [move(p, basis.ring) for p in block_basis(basis, *blocks)]


def groebner(ideal: Ideal, eliminate: Sequence[str] = ()) -> Ideal:
    """The reduced degrevlex basis of the ideal's part that is free of the given variables."""
    kept = [name for name in ideal.variables if name not in eliminate]
    if len(ideal.generators) <= 1 and not eliminate:
        return Ideal.of(kept, ideal.generators)
    is_named = bool(os.environ.get("DARBOUX_SINGULAR"))  # such a build is given small ideals too
    if not (eliminate or is_named) and (small := small_ideals.groebner(ideal)):
        return small
    notation = _Notation((*eliminate, *kept))
    script = notation.ring(len(eliminate), len(kept))
    script += f"ideal I={notation.write(ideal.generators)};I=std(I);\n"
    (line,) = run_script(script + _without_first(len(eliminate)) + _show("I"))
    return Ideal.of(kept, notation.read(line))


def pieces(ideal: Ideal, eliminate: Sequence[str] = ()) -> list[Ideal]:
    """Bases whose zeros together are the closure of the ideal's zeros, projected.

    The factorising Buchberger algorithm splits wherever a polynomial factors. A union of several
    components can take minutes as one ideal, and a tenth of a second in pieces.
    """
    kept = [name for name in ideal.variables if name not in eliminate]
    if not ideal.generators:
        return [Ideal.of(kept, ())]
    notation = _Notation((*eliminate, *kept))
    script = notation.ring()
    script += f"list L=facstd(ideal({notation.write(ideal.generators)}));int count=size(L);\n"
    script += notation.ring(len(eliminate), len(kept), name="S") + "ideal I;\n"
    script += "if(count>0){list L=fetch(R,L);}\n"
    script += "for(int n=1;n<=count;n++){I=std(L[n]);"
    script += _without_first(len(eliminate)) + _show("I") + "}"
    found = {line: Ideal.of(kept, notation.read(line)) for line in run_script(script)}
    return [piece for piece in found.values() if not piece.is_unit]


def _are_short(*polynomials: Poly) -> bool:
    """Whether FLINT divides them in less time than Singular takes to start."""
    is_low = all(p.total_degree() <= _SHORT_DEGREE for p in polynomials)
    return is_low and sum(map(len, polynomials)) <= _SHORT_TERMS


def reduce(polynomials: Sequence[Poly], basis: Ideal) -> list[Poly]:
    """The remainders modulo a degrevlex Gröbner basis."""
    if not polynomials:
        return []
    if _are_short(*polynomials, *basis.generators):
        return [remainder(move(p, basis.ring), basis.generators) for p in polynomials]
    notation = _Notation(basis.variables)
    script = notation.ring() + notation.basis("G", basis)
    script += f"ideal J={notation.write(polynomials)};\n"
    (line,) = run_script(script + _show("reduce(J,G)"))
    return notation.read(line)


def cofactors(p: Poly, ideal: Sequence[Poly]) -> list[Poly]:
    """The c with p = Σ c_j·ideal[j]. All are in one graded ring, and p must lie in the ideal."""
    notation = _Notation(p.context().names())
    script = notation.ring() + f"ideal I={notation.write(ideal)};poly p={notation.write([p])};\n"
    (line,) = run_script(script + f"matrix T[{len(ideal)}][1]=lift(I,p);" + _show("T"))
    return notation.read(line)


def inclusions(bases: Sequence[Ideal], pairs: Sequence[tuple[int, int]]) -> list[bool]:
    """For each pair (i, j) of degrevlex Gröbner bases: is ideal i inside ideal j?"""
    if not pairs:
        return []
    if _are_short(*(p for basis in bases for p in basis.generators)):
        return [not any(reduce(bases[i].generators, bases[j])) for i, j in pairs]
    notation = _Notation(bases[0].variables)
    script = notation.ring() + "".join(notation.basis(f"G{i}", b) for i, b in enumerate(bases))
    script += (
        "proc inside(ideal A, ideal B){for(int n=1;n<=ncols(A);n++)"
        "{if(reduce(A[n],B,1)!=0){return(0);}}return(1);}\n"
    )
    script += "".join(_show(f"inside(G{i},G{j})") for i, j in pairs)
    return [line == "1" for line in run_script(script)]


def intersection(ideals: Sequence[Ideal]) -> Ideal:
    """The ideal of the union of the zeros. All the ideals have the same variables."""
    notation = _Notation(ideals[0].variables)
    members = ",".join(f"ideal({notation.write(ideal.generators)})" for ideal in ideals)
    (line,) = run_script(notation.ring() + _show(f"intersect({members})"))
    return Ideal.of(notation.variables, notation.read(line))


def proposed_primes(ideal: Ideal, algorithm: str) -> list[Ideal]:
    """Bases of what a procedure of primdec.lib holds to be the minimal primes; see `primes`."""
    notation = _Notation(ideal.variables)
    script = 'LIB "primdec.lib";\n' + notation.ring()
    script += f"ideal I={notation.write(ideal.generators)};list L={algorithm}(I);\n"
    script += _EXACT + "short=0;for(int n=1;n<=size(L);n++){" + _show("std(L[n])") + "}"
    return [Ideal.of(ideal.variables, notation.read(line)) for line in run_script(script)]


def lex_basis_over(ideal: Ideal, unknowns: Sequence[str], free: Sequence[str]) -> list[Poly]:
    """The reduced lexicographic basis over the field Q(free), cleared of denominators."""
    notation = _Notation((*unknowns, *free))
    variables, parameters = notation.names[: len(unknowns)], notation.names[len(unknowns) :]
    script = f"ring R=(0,{','.join(parameters)}),({','.join(variables)}),lp;short=0;\n"
    script += f"ideal I={notation.write(ideal.generators)};I=std(I);\n"
    script += "for(int n=1;n<=ncols(I);n++){I[n]=cleardenom(I[n]);}\n"
    (line,) = run_script(script + _show("I"))
    return notation.read(line)


def leading_entries(matrices: Sequence[Sequence[Sequence[Poly]]], basis: Ideal) -> list[list[Poly]]:
    """For each column of each matrix, modulo a degrevlex Gröbner basis: generators of the ideal of
    its entries in those combinations of the rows that are zero in all earlier columns."""
    notation = _Notation(basis.variables)
    script = f"ring R=0,({','.join(notation.names)}),(c,dp);short=0;\n" + notation.basis("G", basis)
    # On the matrices of Lotka-Volterra systems, slimgb is a hundred times as fast as std.
    script += "module M;ideal E;int j;int n;\n"
    for rows in matrices:
        script += f"M={','.join(f'[{notation.write(row)}]' for row in rows)};\n"
        script += f"M=slimgb(M+G*freemodule({len(rows[0])}));for(j=1;j<={len(rows[0])};j++){{E=0;"
        script += "for(n=1;n<=ncols(M);n++){if(leadexp(M[n])[nvars(R)+1]==j){E=E,M[n][j];}}"
        script += _show("reduce(E,G)") + "}\n"
    lines = run_script(script) if matrices else []
    return [[p for p in notation.read(line) if not p.is_zero()] for line in lines]


def syzygies(columns: Sequence[Sequence[Poly]], basis: Ideal) -> list[list[Poly]]:
    """Generators of the relations Σ c_j·columns[j] = 0 modulo a degrevlex Gröbner basis.

    Each is the list of its c_j, reduced. The columns have equal lengths, which are not zero.
    """
    notation = _Notation(basis.variables)
    script = notation.ring()
    if basis.generators:
        script += notation.basis("G", basis) + "qring Q=G;short=0;\n"
    script += f"module M={','.join(f'[{notation.write(column)}]' for column in columns)};\n"
    script += f"module S=std(syz(M));matrix T[{len(columns)}][ncols(S)]=reduce(S,std(0));\n"
    entries = _show(f"ideal(T[1..{len(columns)},n])")
    found = map(notation.read, run_script(script + "for(int n=1;n<=ncols(T);n++){" + entries + "}"))
    return [relation for relation in found if any(relation)]


def modular_lex_bases(systems: Sequence[Sequence[nmod_mpoly]]) -> list[list[nmod_mpoly]]:
    """The lexicographic basis of each system modulo a prime; none if its zeros are not finite.

    Variables that do not occur in a system are left out of account.
    """
    ring = systems[0][0].context()
    names, script = numbered("v", ring.nvars()), ""
    theirs = nmod_mpoly_ctx.get(names, modulus=ring.modulus(), ordering="lex")
    for n, system in enumerate(systems):
        used = ",".join(v for j, v in enumerate(names) if any(p.degrees()[j] > 0 for p in system))
        written = ",".join(str(theirs.from_dict(p.to_dict())) for p in system)
        script += f"ring R{n}={ring.modulus()},({used}),dp;ideal I={written};I=std(I);"
        script += f"if(dim(I)==0){{ring S{n}={ring.modulus()},({used}),lp;short=0;"
        script += _show(f"fglm(R{n},I)") + "}else{" + _show("0") + "}\n"
    bases = ((nmod_mpoly(text, theirs) for text in line.split(",")) for line in run_script(script))
    return [[ring.from_dict(p.to_dict()) for p in basis if not p.is_zero()] for basis in bases]


_DIAGONAL = """
proc outside(ideal J,ideal F){ideal K=std(quotient(J,F));
  while(size(reduce(K,J,1))>0){J=K;K=std(quotient(J,F));}return(J);}
setring T;ideal J;int n;
for(int k=width;k>0;k--){
  setring S;J=0;
  for(n=1;n<=ncols(M);n++){if(leadexp(M[n])[nvars(S)+1]==k){J=J+M[n][k];}}
  setring T;J=std(fetch(S,J));
  if(hidden>0){J=std(nselect(J,1..hidden));}
  if(size(reduce(J,G,1))==0){print("@0");}
  else{
    for(n=1;n<=size(known) and J[1]!=1;n++){J=outside(J,known[n]);}
    if(deg(J[1])>0){J=radical(J);option(redSB);J=simplify(std(J),1);known=known+list(J);
      short=0;print("@"+string(J));}}}
"""


def modular_rank_drops(
    rows: Sequence[Sequence[Poly]],
    basis: Ideal,
    hidden: int,
    known: Sequence[Ideal],
    modulus: int,
) -> list[list[Poly]]:
    """Where a matrix may lose rank on the zeros of a basis, computed modulo a prime below 2²⁹.

    Column k gives the ideal of the k-th entries of the combinations of rows that begin there. Its
    zeros are projected along the first `hidden` variables. Components that lie on the `known`
    ideals, or on other results, are left out. A result is the reduced basis of a radical ideal,
    with residues as coefficients. It is empty for each column whose zeros project onto everything.
    """
    notation, width = _Notation(basis.variables), len(rows[0])
    ring, relations = f"{modulus},({','.join(notation.names)})", notation.write(basis.generators)
    vectors = ",".join(f"[{notation.write(row)}]" for row in rows)
    ideals = ",".join(f"ideal({notation.write(ideal.generators)})" for ideal in known)
    script = (
        f'LIB "primdec.lib";int width={width};int hidden={hidden};\n'
        f"ring R={ring},(dp,c);module M={vectors};M=std(M+ideal({relations})*freemodule(width));\n"
        f"ring S={ring},(c,dp);module M=std(fetch(R,M));ideal J;\n"
        f"ring T={ring},{f'(dp({hidden}),dp)' if hidden else 'dp'};\n"
        f"ideal G=std(ideal({relations}));list known=list({ideals});\n"
    )
    bases = map(notation.read, run_script(script + _DIAGONAL))
    return [[p for p in found if not p.is_zero()] for found in bases]
