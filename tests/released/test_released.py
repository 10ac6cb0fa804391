"""A program written against a release keeps working, and so does the release's store."""

import contextlib
import gzip
import json
import re
from pathlib import Path

import pytest

import darboux

from released import commands, python
from released.containment import differences
from released.scenarios import scenario_of

RELEASES = sorted(path.parent.name for path in Path(__file__).parent.glob("*/store.db.gz"))


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return Path(__file__).with_name(request.param)


@pytest.fixture(scope="module")
def scenario(release):
    return scenario_of(release.name)


def recorded(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


# A corrected wrong result is no break. A query of release 0.2.0 called a stratum "open" although
# another campaign of the same store had settled it.
SETTLED_ELSEWHERE = re.compile(
    r" > (query .*|/api/strata.*|stored stratum) > "
    r"(verdict: 'open' is now|(reason|integral|evidence): None is now)"
    r"| > query [^>]*--verdict integrable[^>]* > json > (total|strata):"
)
# Nor is an answer to what a release refused: a potential that is not homogeneous.
NO_LONGER_REFUSED = re.compile(r' > check "x\^3 \+ y\^2" > (exit: 2 is now 0|json: None is now)')


def assert_contained(recording, today, stored):
    found = differences(recording, json.loads(json.dumps(today)), stored=stored)
    found = [line for line in found if not SETTLED_ELSEWHERE.match(line)]
    found = [line for line in found if not NO_LONGER_REFUSED.match(line)]
    assert not found, "\n".join([f"{len(found)} differences", *found[:40]])


@pytest.fixture(scope="module")
def cluster(client, tmp_path_factory):
    """The options with which a command uses the workers of `client`."""
    folder, keys = tmp_path_factory.mktemp("keys"), client.security
    (folder / "ca.pem").write_text(keys.tls_ca_file)
    (folder / "cert.pem").write_text(keys.tls_client_cert)
    (folder / "key.pem").write_text(keys.tls_client_key)
    return ["--scheduler", client.scheduler.address, "--tls", str(folder)]


@pytest.fixture(scope="module")
def run_anew(scenario, cluster, tmp_path_factory):
    """The folder in which today's code has run the scenario, and its output."""
    folder = tmp_path_factory.mktemp("anew")
    with contextlib.chdir(folder), pytest.MonkeyPatch.context() as environment:
        environment.delenv("DARBOUX_DB", raising=False)
        return folder, commands.run_campaigns(scenario, scenario.CAMPAIGNS, cluster)


@pytest.fixture
def frozen(release):
    """The release's own store, as the default store of the test."""
    Path(commands.STORE).write_bytes(gzip.decompress((release / "store.db.gz").read_bytes()))


def test_every_command_keeps_its_arguments_and_options(release):
    old, new = recorded(release, "options"), commands.options()
    assert_contained(old, new, stored=True)
    for command, options in old.items():
        required = {name for name, kind in new[command].items() if "required" in kind}
        assert required <= set(options), command


def test_every_function_and_method_keeps_its_signature(release):
    assert_contained(recorded(release, "signatures"), python.signatures(), stored=True)


def test_every_command_keeps_its_json_and_exit_code(release, run_anew):
    assert_contained(recorded(release, "campaigns"), run_anew[1], stored=False)


def test_new_campaigns_keep_their_views_attributes_and_exports(release, scenario, run_anew):
    with contextlib.chdir(run_anew[0]):
        assert_contained(recorded(release, "views"), commands.views(scenario), stored=False)
        assert_contained(recorded(release, "results"), python.results(scenario), stored=False)
        assert_contained(recorded(release, "exports"), commands.exports(scenario), stored=False)


def test_the_frozen_store_shows_what_the_release_printed(release, scenario, frozen):
    printed = [step["json"] for step in recorded(release, "campaigns").values()]
    last = {document["campaign"]: document for document in printed if document.get("campaign")}
    assert len(last) > len(printed) / 2
    for number, document in last.items():
        shown = commands.answer(f"show {number}")["json"]
        if "kind" in document:  # one problem, beside the campaign's keys
            shown = shown["problems"][0] | shown
        if document["state"] == "pending" and document["name"] not in scenario.UNFINISHED:
            continue  # `run` has finished it since
        assert_contained({str(number): document}, {str(number): shown}, stored=True)


@pytest.mark.parametrize(
    "observe",
    [
        commands.questions,
        commands.views,
        commands.exports,
        commands.routes,
        python.results,
    ],
    ids=lambda observe: observe.__name__,
)
def test_the_frozen_store_answers_as_it_did(release, scenario, frozen, observe):
    assert_contained(recorded(release, observe.__name__), observe(scenario), stored=True)


@pytest.mark.parametrize("release", ["0.2.0"], indirect=True)
def test_the_frozen_store_keeps_its_implicit_stratum(release, scenario, frozen):
    assert_contained(recorded(release, "implicit"), python.implicit(scenario), stored=True)


def test_the_frozen_store_still_verifies(release, scenario, frozen):
    outcomes = [darboux.verify(number) for number in recorded(release, "verified")]
    assert len(outcomes) > len(scenario.CAMPAIGNS) / 2
    failed = {darboux.status(o.campaign)[0].name for o in outcomes if not o.verified}
    assert failed == ({"root"} if release.name == "0.4.0" else set())  # which it had misread


def test_the_unfinished_campaigns_of_the_frozen_store_can_be_finished(
    release, scenario, frozen, client
):
    for name in scenario.UNFINISHED:
        assert not darboux.status(name)[0].complete
        assert darboux.resume(name, job_time="inf", client=client).complete
    scenario.assert_finished()


def test_every_function_runs_on_the_frozen_store(release, scenario, frozen, client):
    commands.write_files(scenario)
    assert_contained(
        recorded(release, "calls"), python.calls(scenario, client=client), stored=False
    )


FORM = {"F": "z**3", "potential": "x**3", "minimal_polynomial": "t**2 + 1", "verdict": "open"}
UNTESTED = {"exceptional": True, "verdict": "open"}


@pytest.mark.parametrize(
    ("old", "new", "breaks_new", "breaks_stored"),
    [
        ({"a": 1}, {"a": 1, "b": 2}, False, False),
        ({"a": 1}, {"b": 1}, True, True),
        ({"a": 1}, {"a": True}, True, True),
        ({"a": ["1"]}, {"a": ["1", "2"]}, True, True),
        ({"reason": "a"}, {"reason": "b"}, False, False),
        ({"reason": "a"}, {"reason": None}, True, True),
        ({"ideal": ["2*b + 2"]}, {"ideal": ["2*(b + 1)"]}, False, True),
        ({"ideal": ["2*b + 2"]}, {"ideal": ["2*(b - 1)"]}, True, True),
        ({"sum": "sympy: 1/2"}, {"sum": "1/2"}, True, True),
        ({"verdict": "open"}, {"verdict": "not integrable"}, True, True),
        (UNTESTED, UNTESTED | {"verdict": "integrable"}, False, True),
        ({"certified": []}, {"certified": ["0"]}, False, True),
        ({"certified": ["0"]}, {"certified": []}, True, True),
        ({"potential": "x**3"}, {"potential": "y**3"}, True, True),
        (FORM, FORM | {"potential": "y**3", "minimal_polynomial": None}, False, True),
        (FORM, FORM | {"potential": None}, True, True),
        ({"normal_forms": [FORM]}, {"normal_forms": [FORM, FORM]}, True, True),
        ({"children": [{"a": 1}]}, {"children": [{"a": 2}, {"a": 1}]}, False, False),
        ({"children": [{"a": 1}, {"a": 1}]}, {"children": [{"a": 1}]}, True, True),
        ({"leading columns": ["a", "b"]}, {"leading columns": ["b", "a"]}, True, True),
    ],
)
def test_the_comparison_allows_additions_and_notices_losses(old, new, breaks_new, breaks_stored):
    assert bool(differences(old, new, stored=False)) == breaks_new
    assert bool(differences(old, new, stored=True)) == breaks_stored
