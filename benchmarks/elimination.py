"""The strata of degree 9, against the paper's literal equations on the same engines."""

import multiprocessing
import time

import psutil

from darboux.tasks.algebra.engines import Engines
from darboux.tasks.dynamics.potentials import Potential
from darboux.tasks.methods.homogeneous.strata.candidates import candidate_models
from darboux.tasks.methods.homogeneous.strata.criteria import has_improper_point
from darboux.tasks.methods.homogeneous.strata.equations import Stratum
from darboux.tasks.methods.homogeneous.strata.polar import Family
from darboux.tasks.methods.homogeneous.strata.solving import solve
from darboux.tasks.methods.homogeneous.strata.spectra import spectra

from support.literal import literal_equations

LIMIT = 60  # seconds for one stratum


def strata(k):
    models = {model.representative for model in candidate_models(Family(Potential.sweep(k)))}
    for model in sorted(models):
        if not (model.is_exceptional or model.is_monomial or has_improper_point(model)):
            for spectrum in spectra(k, len(model.multiplicities), model.reciprocal_sum):
                yield Stratum.of(k, model, spectrum, ["table"])


def literally(stratum):
    """Only as far as the Gröbner basis, while ours goes on to the normal forms."""
    model = stratum.model
    ideal, _, _ = literal_equations(stratum.k, model.k0, model.block_degrees, set(stratum.spectrum))
    Engines().groebner(ideal)


def seconds_of_literal(stratum):
    process = multiprocessing.get_context("fork").Process(target=literally, args=(stratum,))
    started = time.perf_counter()
    process.start()
    process.join(LIMIT)
    if process.is_alive():
        for own in (*psutil.Process(process.pid).children(recursive=True), process):
            own.kill()
        return LIMIT
    assert process.exitcode == 0
    return time.perf_counter() - started


def run(sheet):
    listed, started = list(strata(9)), time.perf_counter()
    for stratum in listed:
        solve(stratum, Engines())
    ours = time.perf_counter() - started
    theirs = list(map(seconds_of_literal, listed))
    note = f"{ours:.2f} s and {sum(theirs):.0f} s, with {theirs.count(LIMIT)} stopped at {LIMIT} s"
    sheet.row(f"{len(listed)} strata", sum(theirs) / ours, "×", at_least=100, note=note)
