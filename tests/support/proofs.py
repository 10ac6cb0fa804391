"""Certificates without a store."""

import functools
import json

import msgspec

from darboux.tasks.checker.certificate import CertifiedProblem
from darboux.tasks.checker.checking import check

from support.questions import question
from support.systems import walked

HENON_HEILES = "(A x^2 + B y^2)/2 + d x^2 y - C y^3/3"
SPRING = "H = p_r^2/2 + p_theta^2/(2 r^2) - r cos(theta) + k (r - 1)^2/2"


@functools.cache
def solved(command, *arguments, **options):
    return walked(question(command, *arguments, **options))


@functools.cache
def _text(command, *arguments, **options):
    found = solved(command, *arguments, **options)
    return msgspec.json.encode(found.method.certify(found.question, found.answer, True))


def certified(command, *arguments, **options):
    """The problem of a certificate as plain JSON, which a test may change."""
    return json.loads(_text(command, *arguments, **options))


def checked(problem):
    return check(msgspec.convert(problem, CertifiedProblem))


def as_file(path, problem):
    whole = {"format": "darboux certificate", "version": 1, "campaign": 1, "problems": [problem]}
    path.write_text(json.dumps(whole))
    return path
