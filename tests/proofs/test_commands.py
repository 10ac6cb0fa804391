"""`export` and `verify` of proofs, as users run them."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import darboux
from darboux.tasks.checker.certificate import MOST_BYTES
from darboux.tasks.version import VERSION

from support.processes import command, document
from support.proofs import HENON_HEILES, as_file, certified

ROOT = Path(__file__).parents[2]


def test_a_certificate_is_checked_without_a_store(client):
    darboux.classify(HENON_HEILES, client=client)
    of_campaign = document("verify")
    command("export", 1, "--format", "certificate", "-o", "proof.json")
    command("export", 1, "--format", "proof", "-o", "proof.tex")
    Path("darboux.db").unlink()
    found = document("verify", "proof.json")
    assert found.keys() == of_campaign.keys() and not Path("darboux.db").exists()
    for each in (found, of_campaign):
        assert (each["verified"], each["unchecked"], each["checked"]["steps of proofs"]) == (
            True,
            [],
            8,
        )
    published = [entry["published"] for entry in found["assumed"]]
    assert found["assumed"] == of_campaign["assumed"]
    assert published == sorted(published, reverse=True) and len(set(published)) == 2
    (problem,) = json.loads(Path("proof.json").read_text())["problems"]
    assert {"hamiltonian", "cases", "steps"} <= problem.keys()
    assert darboux.verify(Path("proof.json")) and "Theorem" in Path("proof.tex").read_text()


def test_a_campaign_keeps_its_name_beside_a_file_of_that_name(client):
    darboux.check("x y^2", name="mine", client=client)
    Path("mine").write_text("notes")
    assert "Campaign 1 is verified" in command("verify", "mine").stdout
    assert "cannot read missing.json" in command("verify", "missing.json", code=2).stderr


def test_only_complete_answers_of_three_commands_have_proofs(client):
    darboux.spectra(degree=3, count=1, sum="1/3", client=client)
    assert "problem 0 is one of spectra" in command("export", "--format", "proof", code=2).stderr
    darboux.classify(HENON_HEILES, detach=True)
    assert "is incomplete" in command("export", "--format", "certificate", code=2).stderr


def test_a_proof_that_is_not_found_in_time_is_never_called_checked(client):
    darboux.check("x^2 y - y^3/3", client=client)
    found = document("verify", "--job-time", "0.001")
    assert found["verified"] and "--job-time" in found["unchecked"][0] and not found["assumed"]


def with_hamiltonian(text):
    return lambda path: as_file(path, certified("classify", HENON_HEILES) | {"hamiltonian": text})


REFUSED = {
    "empty": (lambda path: path.write_text(""), "malformed"),
    "cut": (lambda p: p.write_text(with_hamiltonian("x")(p).read_text()[:900]), "malformed"),
    "bytes": (lambda path: path.write_bytes(bytes(range(128, 256))), "malformed"),
    "an export": (lambda path: path.write_text('{"problems": []}'), "is no certificate"),
    "nested": (lambda path: path.write_text("[" * 100_000), "nested too deeply"),
    "too large": (lambda path: path.write_bytes(b" " * (MOST_BYTES + 1)), "too large"),
    "another key": (lambda path: as_file(path, {"steps": 1}), "$.problems[0]"),
    "code": (with_hamiltonian("__import__('pathlib').Path('ran').touch()"), "in the formula"),
    "a power": (with_hamiltonian("(x + y + px + py + A + B)**900"), "more arithmetic"),
    "a tower": (with_hamiltonian("((9**999)**999)**999"), "too high a power"),
    "brackets": (with_hamiltonian("(" * 5000 + "x" + ")" * 5000), "nesting"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(name):
    write, cause = REFUSED[name]
    write(Path("proof.json"))
    assert cause in command("verify", "proof.json", code=2).stderr
    assert [path.name for path in Path().iterdir()] == ["proof.json"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_as_windows_saves_it(encoding):
    path = as_file(Path("proof.json"), certified("check", "x y^2"))
    path.write_text(json.dumps(json.loads(path.read_text()), indent=2), encoding, newline="\r\n")
    assert darboux.verify("proof.json")


def test_the_checker_loads_nothing_else_of_the_mathematics():
    code = "import sys, darboux.tasks.checker.checking; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    ours = {
        ".".join(name.split(".")[:3])
        for name in loaded.split()
        if name.startswith("darboux.tasks.")
    }
    assert ours - {"darboux.tasks.version", "darboux.tasks.errors"} == {"darboux.tasks.checker"}


def test_the_citation_has_this_version():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()


def test_a_picture_is_written_as_pdf(client):
    darboux.check("(x^2 + y^2)/2 + x^2 y - y^3/3", client=client)
    command("plot", "-o", "section.pdf")
    assert Path("section.pdf").read_bytes().startswith(b"%PDF-")
