"""The Diophantine search against the plain one in C++ (needs g++ and GMP), and in high degrees.

Degree 13 has no target, since `classify` decides it without its spectra. There the sieve takes
0.02 ns for each candidate with AVX-512, and 0.2 µs to begin a range.
"""

import subprocess
import time
from fractions import Fraction
from pathlib import Path

from benchmarks.scale import campaign_file
from benchmarks.sweeps import campaign
from darboux.tasks.methods.homogeneous.sizes import equations_of_sweep
from darboux.tasks.methods.homogeneous.strata.criteria import select_criteria
from darboux.tasks.methods.homogeneous.strata.spectra import Search, spectra

EQUATION = (-9, 8, Fraction(8, 63))


def plain_count(search):
    table, found = search.table, 0
    for root in search.roots():
        left, rest = (
            search.count - len(root.head),
            search.total - sum(Fraction(1, g) for g in root.head),
        )
        if left and rest > 0:
            arguments = map(str, (table.step, table.offset, left, rest, *table.starts))
            found += int(subprocess.check_output(["./plain", *arguments]))
        found += not left and not rest
    return found


def timed(function, *arguments):
    started = time.perf_counter()
    return function(*arguments), time.perf_counter() - started


def against_plain(sheet):
    source = Path(__file__).with_name("plain_search.cpp")
    subprocess.run(["g++", "-O2", "-o", "plain", source, "-lgmpxx", "-lgmp"], check=True)
    spectra(-9, 4, Fraction(1, 100), sieve_from=0)  # loads the kernel
    found, ours = timed(spectra, *EQUATION)
    count, plain = timed(plain_count, Search(*EQUATION))
    assert count == len(found)
    note = f"{ours:.1f} s and {plain:.0f} s"
    sheet.row(
        "degree -9, 8 terms, against the plain search", plain / ours, "×", at_least=50, note=note
    )


def all_of_degree(sheet, k, target):
    equations = [(k, *equation) for equation in equations_of_sweep(k, select_criteria(None))]
    found = campaign("submit", campaign_file(equations))
    count = sum(len(problem["spectra"]) for problem in found.document["problems"])
    note = f"{len(equations)} equations, {found.document['jobs']['done']} jobs, {count} spectra"
    sheet.row(f"all spectra of degree {k}", found.seconds, "s", at_most=target, note=note)


def run(sheet):
    against_plain(sheet)
    for k in (15, -10, 14):  # those of degree 13 are most of its sweep, and `frontier` times them
        all_of_degree(sheet, k, 600)
