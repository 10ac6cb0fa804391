"""The real server, in real Chromium."""

import contextlib
import http.client
import json
import os
import select
import shutil
import signal
from pathlib import Path
from urllib.parse import quote, urlencode, urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

import darboux
from darboux.web.turns import MOST_RUNNING, MOST_WAITING

from support.engines import TroubledSingular
from support.processes import PATIENCE, Brood, command, document, wait_until
from support.programs import require
from support.sample import HOSTILE
from support.stores import RELEASED, answers, sql, thawed, unpacked

expect.set_options(timeout=PATIENCE * 1000)

# The words of table cells that stand on two lines, and whatever hides content without saying so.
BROKEN_WORDS = """() => [...document.querySelectorAll("td, td a, th")]
    .flatMap((cell) => [...cell.childNodes].filter((node) => node.nodeType === Node.TEXT_NODE))
    .flatMap((node) => [...node.data.matchAll(/[\\w.]{2,20}/g)].filter((word) => {
        const range = new Range();
        range.setStart(node, word.index);
        range.setEnd(node, word.index + word[0].length);
        return new Set([...range.getClientRects()].map((box) => box.top)).size > 1;
    })).map(String)"""
CUT_WITHOUT_A_CUE = """() => [...document.querySelectorAll("main :not(input, select, math *)")]
    .filter((box) => box.checkVisibility() && getComputedStyle(box).overflowX !== "visible")
    .filter((box) => box.scrollWidth > box.clientWidth + 2)
    .filter((box) => !getComputedStyle(box, "::before").content.includes("scroll"))
    .map((box) => box.textContent.slice(0, 80))"""


@contextlib.contextmanager
def serving(db, *options):
    with Brood() as brood:
        server = brood.start("serve", "--port", 0, "--db", db, "--json", *options)
        yield server, json.loads(server.stdout.readline())["url"].rstrip("/")


@pytest.fixture(scope="module")
def site(sample):
    with serving(sample) as (_, url):
        yield url


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def each_site(request, sample):
    if request.param == "sqlite":
        yield request.getfixturevalue("site")
        return
    copy = request.getfixturevalue("postgres").new_database()
    command("db", "copy", sample, copy)
    with serving(copy) as (_, url):
        yield url


@pytest.fixture(scope="module")
def browser():
    program = os.environ.get("DARBOUX_CHROMIUM") or require(
        "chromium", "chromium-browser", "google-chrome"
    )
    with sync_playwright() as playwright:
        quiet = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-quic",
        ]
        yield playwright.chromium.launch(executable_path=program, args=quiet)


@pytest.fixture
def page(browser):
    """It fails its test on a script error, a missing asset, or a request to another host."""
    opened, faults = browser.new_page(), []
    opened.on("pageerror", faults.append)
    opened.on(
        "console",
        lambda message: (
            faults.append(message.text)
            if message.type == "error" and "400" not in message.text
            else None
        ),
    )
    opened.on(
        "request", lambda r: None if r.url.startswith("http://127.0.0.1:") else faults.append(r.url)
    )
    yield opened
    opened.close()
    assert faults == []


def get(site, path, method="GET", **headers):
    with contextlib.closing(http.client.HTTPConnection(urlsplit(site).netloc)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")


def test_from_a_search_to_a_stratum_and_its_download(site, page):
    page.goto(site)
    page.get_by_role("link", name="Search").click()
    page.get_by_label("degree").fill("3")
    page.get_by_label("one eigenvalue").fill("3/8")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("main")).to_contain_text("Complete for the polynomials of degree 3")
    page.get_by_role("row").filter(has_text="3/8, 45 ×2").first.get_by_role("link").click()
    expect(page.locator("h1")).to_contain_text("eigenvalues 3/8, 45 ×2")
    expect(page.locator("dl")).to_contain_text("Singular 4.")
    assert page.locator("math msup").first.bounding_box()["width"] > 0
    page.wait_for_load_state()
    assert page.locator("figure img").evaluate("image => image.naturalWidth") > 0
    with page.expect_download() as download:
        page.get_by_role("link", name="singular").click()
    assert "components_1[1] = ideal(" in download.value.path().read_text()


def test_the_page_of_a_classification_shows_each_case_with_its_integral(site, page):
    page.goto(f"{site}/campaigns/1/problems/14")
    expect(page.locator(".statement")).to_contain_text("Integrable exactly in these 3 cases")
    expect(page.get_by_text("It has a second first integral")).to_have_count(3)
    expect(page.locator("main")).to_contain_text("rational")


def test_an_implicit_form_and_its_component_are_shown_as_such(page):
    with serving(thawed("0002")) as (_, url):
        page.goto(f"{url}/campaigns/4/problems/0")
        expect(page.get_by_text("too large to write out")).to_have_count(5)
        expect(page.locator("main")).not_to_contain_text("No condition")
        page.get_by_role("row").filter(has_text="1,080 potentials").first.get_by_role(
            "link"
        ).click()
        expect(page.locator("main")).to_contain_text("1,080 potentials, defined by 22 equations")
        page.get_by_text("the equations of the 1,080 potentials").click()
        expect(page.locator("details .items li")).to_have_count(22)
        page.wait_for_load_state()
        assert page.locator("figure img").evaluate("image => image.naturalWidth") > 0


def test_a_mistyped_filter_is_explained_and_kept(site, page):
    page.goto(f'{site}/strata?eigenvalue="><b>pi')
    expect(page.locator(".notice")).to_contain_text("rational numbers")
    expect(page.get_by_label("one eigenvalue")).to_have_value('"><b>pi')


@pytest.mark.parametrize("width", [1280, 375])
def test_every_page_fits_its_window_and_keeps_a_name_as_text(site, sample, page, width):
    page.set_viewport_size({"width": width, "height": 800})
    stratum = darboux.query(eigenvalue="27/8", db=sample)[0].id
    named = [
        "/",
        "/campaigns/1",
        f"/strata/{stratum}",
        *(f"/campaigns/1/problems/{j}" for j in range(23)),
    ]
    for path in [
        *named,
        "/strata",
        "/campaigns/2",
        "/campaigns/2/problems/1",
        "/campaigns/3/problems/0",
    ]:
        page.goto(site + path)
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
        assert page.evaluate(BROKEN_WORDS) == [], path
        assert page.evaluate(CUT_WITHOUT_A_CUE) == [], path
        assert page.evaluate("window.hacked") is None
        assert (HOSTILE in page.inner_text("main")) == (path in named), path


def test_the_tree_is_coloured_by_state_and_says_what_pruned_a_branch(site, page):
    page.goto(f"{site}/campaigns/1/problems/2")
    expect(page.locator(".tree li li", has_text="{3/2, 12, 60, 144}")).to_contain_text(
        "table + order2"
    )
    colour = "node => getComputedStyle(node).backgroundColor"
    colours = {
        page.locator(f".tree .{state}").first.evaluate(colour) for state in ("kept", "pruned")
    }
    page.goto(f"{site}/campaigns/2/problems/1")
    expect(page.locator(".items")).to_contain_text("over the time limit")
    assert len(colours | {page.locator(".tree .time-limit").evaluate(colour)}) == 3


def test_a_60_kb_ideal_is_neither_typeset_nor_laid_out_until_asked_for(site, sample, page):
    page.goto(f"{site}/strata/{darboux.query(eigenvalue=665, db=sample)[0].id}")
    assert page.evaluate("document.querySelectorAll('*').length") < 600
    ideal = page.locator("details", has_text="71 equations")
    expect(ideal.locator("pre")).to_be_hidden()
    ideal.locator("summary").click()
    assert len(ideal.locator("pre").inner_text()) > 55_000


def test_progress_is_live_and_reading_does_not_disturb_a_campaign(page, shared):
    darboux.sweep("3-6", detach=True)
    with serving("darboux.db") as (_, url), Brood() as brood:
        page.goto(f"{url}/campaigns/1")
        expect(page.locator("h1 .badge").first).to_have_text("pending")
        coordinator = brood.start("run", "--workers", 1)
        while coordinator.poll() is None:
            for path in ("/api/strata", "/campaigns/1/problems/2", "/campaigns/1/export/csv"):
                assert get(url, path)[0] == 200
            page.wait_for_timeout(300)
        expect(page.locator("h1 .badge").first).to_have_text("complete")
    assert answers(document("show")) == answers(darboux.sweep("3-6", **shared).to_json())


def test_the_json_routes_hold_the_same_data(site, sample):
    listed = json.loads(get(site, "/api/strata?degree=5&eigenvalue=27/8")[1])
    assert (
        listed["strata"]
        == darboux.query(degree=5, eigenvalue="27/8", db=sample).to_json()["strata"]
    )
    assert (
        json.loads(get(site, f"/api/strata/{listed['strata'][0]['id']}")[1])["stratum"]
        == listed["strata"][0]
    )
    assert [c["name"] for c in json.loads(get(site, "/api/campaigns")[1])["campaigns"]] == [
        "27/8",
        "=1+1",
        HOSTILE,
    ]
    assert (
        json.loads(get(site, "/api/campaigns/2")[1])["status"]["failures"][0]["state"]
        == "time limit"
    )
    assert (
        len(json.loads(get(site, "/api/campaigns/1/problems/2")[1])["problem"]["components"]) == 9
    )


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("/campaigns/99", 404),
        ("/campaigns/" + "9" * 30, 404),
        ("/api/campaigns/1/problems/" + "9" * 30, 404),
        ("/strata/1.0.0000000000", 404),
        ("/api/strata/nonsense", 404),
        ("/nowhere", 404),
        ("/api/strata?limit=-1", 400),
        ("/api/strata?degre=3", 400),
        ("/api/strata?eigenvalue=" + "1x999," * 999, 400),
        ("/api/strata?degree=" + "1-999," * 999, 400),
        ("/campaigns/1/export/excel", 400),
        ("/campaigns/1/problems/0/components.svg", 400),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_wrong_address_gets_a_message(site, path, code):
    status, text = get(site, path)
    assert status == code
    assert json.loads(text)["error"] if path.startswith("/api") else 'class="notice failed"' in text


def test_the_server_is_local_and_read_only(sample):
    shutil.copy(sample, "copy.db")
    before = sample.read_bytes()
    with serving("copy.db") as (server, url):
        assert get(url, "/campaigns/1")[0] == 200
        assert {c.laddr.ip for c in psutil.Process(server.pid).net_connections()} == {"127.0.0.1"}
        assert get(url, "/campaigns/1", "POST")[0] == 405
        assert get(url, "/", Host="rebound.example")[0] == 400
        server.send_signal(signal.SIGINT)
        assert (server.wait(), server.stderr.read().strip()) == (130, "Interrupted.")
    assert Path("copy.db").read_bytes() == before


def test_the_link_to_a_stratum_survives_resuming(client):
    darboux.sweep(3, client=client)
    ids = {s.id for s in darboux.query()}
    sql("darboux.db", "UPDATE jobs SET result = NULL, certainty = NULL WHERE kind = 'normal forms'")
    sql("darboux.db", "UPDATE problem_rows SET state = 'incomplete'")
    with pytest.warns(UserWarning, match="incomplete"):
        darboux.resume(client=client, job_time=1e-6)
    fewer = {s.id: s.to_json() for s in darboux.query()}
    darboux.resume(client=client, job_time="inf")
    assert set() < set(fewer) < ids
    assert fewer.items() <= {s.id: s.to_json() for s in darboux.query()}.items()


def test_a_verdict_shows_with_its_integral_or_its_commutator(page, client):
    darboux.conditions("x^4 + a x^2 y^2 + b y^4", client=client)
    darboux.settle(client=client)
    with serving("darboux.db") as (_, url):
        page.goto(f"{url}/strata?verdict=not+integrable")
        page.get_by_role("row").filter(has_text="3/2, 35/2 ×2, 544").get_by_role("link").click()
        expect(page.locator("main")).to_contain_text("their commutator has a coefficient in [")
        page.goto(f"{url}/strata/{darboux.query(eigenvalue=24)[0].id}")
        expect(page.locator("main")).to_contain_text("integrable: it has a second first integral")


def search(page, site, **boxes):
    page.goto(f"{site}/strata?limit=1")
    for label, text in boxes.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Search").click(timeout=PATIENCE * 1000)


def test_the_search_takes_a_potential_and_finds_the_verdict_of_check(site, page):
    search(page, site, potential="3 x^4 + 6 x^2 y^2 + 3 y^4", campaign="1")
    row = page.get_by_role("listitem").filter(has_text="x^4 + 2 x^2 y^2 + y^4")
    expect(row.locator(".badge")).to_have_text("integrable")
    row.get_by_role("link").click()
    expect(page.locator(".claim")).to_contain_text("the angular momentum is conserved")


@pytest.mark.parametrize("width", [1280, 375])
def test_the_search_gives_the_verdict_case_integral_and_campaign_of_classify(
    each_site, page, width
):
    page.set_viewport_size({"width": width, "height": 800})
    search(page, each_site, potential="u^4 + 6 u^2 v^2 + v^4 ", coordinates="u,v")
    claim = page.locator(".claim")
    expect(claim.locator(".statement")).to_have_text("Integrable:")
    expect(claim).to_contain_text("in case 3: a=6")
    expect(claim.locator(".items li")).to_contain_text("J=pupv")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    claim.get_by_role("link", name="campaign 1").click()
    expect(page.locator("h1")).to_contain_text("x^4 + a x^2 y^2 + y^4")


def test_the_page_of_a_campaign_shows_each_integral_in_its_case(each_site, page):
    page.goto(f"{each_site}/campaigns/1")
    card = page.locator("main > .card").filter(has_text="x^4 + a x^2 y^2 + y^4")
    card.get_by_text("Integrable exactly in these 3 cases").first.click()
    expect(card.locator(".card", has_text="Case 2: a=2").locator("li")).to_have_text("J=xpy−ypx")
    card.get_by_role("link", name="The whole answer").click()
    expect(page).to_have_url(f"{each_site}/campaigns/1/problems/14")


def test_a_campaign_is_titled_with_its_first_and_its_last_problem(page):
    darboux.sweep(8, 9, detach=True)
    darboux.sweep("3-7", detach=True)
    with serving("darboux.db") as (_, url):
        page.goto(url)
        expect(page.locator("h2 a")).to_have_text(
            [
                "2. polynomials of degree 3; 3 others; polynomials of degree 7",
                "1. polynomials of degree 8; polynomials of degree 9",
            ]
        )


def test_a_repeated_filter_loses_no_value(each_site, page):
    page.goto(f"{each_site}/strata?degree=3&degree=5&exceptional=yes&campaign=1&limit=2")
    expect(page.get_by_label("degree")).to_have_value("3, 5")
    expect(page.locator('td[data-label="degree"]')).to_have_text(["3", "5"])
    assert get(each_site, "/api/strata?verdict=open&verdict=integrable")[0] == 400


@pytest.mark.parametrize(
    ("path", "box"),
    [
        ("/strata?contains=u^2 v", "coordinates"),
        ("/strata?contains=z^3&polar=yes", "degree"),
        ("/strata?vars=u,v", "a potential"),
        ("/campaigns/1/problems/14?energy=1", "values"),
    ],
)
def test_an_error_names_a_box_of_its_page_and_no_option(site, page, path, box):
    page.goto(site + path)
    message = page.locator(".notice.failed").inner_text()
    assert f"the box “{box}”" in message and "--" not in message
    expect(page.get_by_label(box)).to_be_visible()


def test_a_formula_that_is_too_wide_says_so_and_scrolls_with_the_keyboard(site, page):
    page.set_viewport_size({"width": 260, "height": 800})
    page.goto(f"{site}/strata?eigenvalue=27/8")
    page.locator(".formula.cut").first.press("ArrowRight")
    wait_until(lambda: page.locator(".formula.cut").first.evaluate("box => box.scrollLeft"))


def test_a_live_refresh_keeps_what_is_unfolded_and_the_focus(sample, page):
    shutil.copy(sample, "live.db")
    sql("live.db", "UPDATE campaign_rows SET state = 'pending' WHERE campaign = 1")
    with serving("live.db") as (_, url):
        page.goto(f"{url}/campaigns/1")
        folded = page.locator("main > .card", has_text="x^4 + a x^2 y^2 + y^4").locator("details")
        folded.locator("summary").click()
        sql("live.db", "UPDATE campaign_rows SET name = 'renamed' WHERE campaign = 1")
        expect(page.locator("h1")).to_contain_text("renamed")
        assert page.locator("details[open]").all_inner_texts() == [folded.inner_text()]
        assert folded.locator("summary").evaluate("box => box === document.activeElement")


def test_a_campaign_at_work_shows_no_share_and_only_the_jobs_that_run(page, tmp_path):
    singular = TroubledSingular(tmp_path)
    singular.stall()
    with Brood(**singular.env) as brood:
        brood.start("sweep", 5, "--workers", 1)
        wait_until(brood.busy_engine)
        wait_until(lambda: darboux.status()[0].jobs["running"])
        with serving("darboux.db") as (_, url):
            page.goto(url)
            expect(page.locator(".card")).to_contain_text(" 1 running")
            assert page.locator("progress").evaluate("bar => bar.position") == -1
        assert sql("darboux.db", "SELECT count(*) > 1 FROM jobs WHERE lease IS NOT NULL") == [(1,)]


def test_the_pages_mark_the_answers_of_a_faulty_release(page):
    with serving(unpacked(RELEASED / "0.4.0" / "store.db.gz", "old.db")) as (_, url):
        for path in ("/", "/campaigns/17", "/campaigns/17/problems/0", "/strata"):
            page.goto(url + path)
            expect(page.locator("main")).to_contain_text("outdated")
            expect(page.locator(".badge.proved")).to_have_count(0)


def sent(url, potential):
    """A search whose answer is not yet awaited."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc)
    connection.request("GET", "/api/strata?" + urlencode({"contains": potential}))
    return connection


def children(server):
    with contextlib.suppress(psutil.Error):
        return [p for p in psutil.Process(server.pid).children() if "-m" in p.cmdline()]
    return children(server)


def test_a_hard_search_ends_at_its_limit_with_no_verdict(sample):
    with serving(sample, "--job-time", 2) as (_, url):
        found = json.loads(get(url, "/api/strata?contains=" + quote("x^1000+x y^999+y^1000"))[1])
    assert (found["verdict"], found["complete"]) == (None, False)
    assert "over the time limit of 2 s" in found["unfinished"][-1]


def test_a_hard_search_stalls_nobody_and_ends_when_its_visitor_leaves_or_on_ctrl_c(sample):
    def hard_at_work():
        return next((p for p in children(server) if p.cpu_times().user > 1.5), None)

    with serving(sample, "--job-time", "inf") as (server, url):
        with contextlib.closing(sent(url, "x^1000+x y^999+y^1000")):
            child = wait_until(hard_at_work)
            assert get(url, "/campaigns/1")[0] == 200
            other = json.loads(get(url, "/api/strata?contains=" + quote("x^4+y^4"))[1])
            assert other["verdict"] == "integrable"
        wait_until(lambda: not child.is_running())
        with contextlib.closing(sent(url, "x^1000+x y^999+y^1000")):
            child = wait_until(hard_at_work)
            server.send_signal(signal.SIGINT)
            assert (server.wait(PATIENCE), server.stderr.read().strip()) == (130, "Interrupted.")
        assert not child.is_running()


def test_searches_beyond_the_bound_are_refused_and_other_pages_are_served(sample, tmp_path):
    """The children never get ready, so the searches hold their turns at no cost."""
    (tmp_path / "sitecustomize.py").write_text(
        "import signal, sys\nif 'darboux.workers.child' in sys.orig_argv:\n    signal.pause()\n"
    )
    with pytest.MonkeyPatch.context() as patch, contextlib.ExitStack() as stack:
        patch.setenv("PYTHONPATH", str(tmp_path))
        server, url = stack.enter_context(serving(sample))
        visitors = [
            stack.enter_context(contextlib.closing(sent(url, "x^3")))
            for _ in range(MOST_RUNNING + MOST_WAITING + 1)
        ]
        answered, _, _ = select.select([v.sock for v in visitors], [], [], PATIENCE)
        refused = next(v for v in visitors if v.sock in answered).getresponse()
        assert (refused.status, "busy" in refused.read().decode()) == (503, True)
        wait_until(lambda: len(children(server)) == MOST_RUNNING)
        status, text = get(url, "/campaigns/1/problems/14")
        assert (status, "Integrable exactly in" in text, "busy" in text) == (200, True, True)
        assert get(url, "/strata?degree=3")[0] == 200
        assert len(children(server)) == MOST_RUNNING


def test_the_search_finds_the_results_of_the_methods_for_equations(site, page):
    page.goto(f"{site}/strata?verdict=integral+found")
    kinds = page.locator('td[data-label="kind"]')
    expect(kinds).to_have_text(["integrals", "rational-integral", "jacobi", "invariants"])


def test_the_page_of_invariants_typesets_functions_and_shows_the_cases(site, page):
    page.goto(f"{site}/campaigns/1/problems/16")
    expect(page.locator("mi", has_text="arctan").first).to_be_visible()
    expect(page.get_by_text("Case 1:").first).to_be_visible()


def test_a_series_has_its_left_side_and_each_term_is_defined_once(site, page):
    page.goto(f"{site}/campaigns/1/problems/9")
    series = page.locator(".card .items li").first
    assert series.locator("mi, mo").all_text_contents()[:2] == ["x", "="]
    defined = page.locator("dfn").all_inner_texts()
    assert {"Balance", "Kowalevski exponents", "Painlevé test"} <= set(defined)
    assert len(defined) == len(set(defined))


def test_a_real_planar_potential_has_a_section_beside_its_verdict(site, page):
    page.goto(f"{site}/campaigns/1/problems/14")
    panel = page.locator("#section")
    expect(panel).to_contain_text("proves nothing")
    expect(panel.locator("img")).to_have_count(0)
    page.get_by_label("values").fill(HOSTILE)
    page.get_by_role("button", name="Draw").click()
    expect(panel.locator(".failed")).to_contain_text("<script>")
    page.get_by_label("values").fill("a = 6")
    page.get_by_label("energy").fill("1/2")
    with page.expect_response("**/section.svg?*", timeout=PATIENCE * 1000) as image:
        page.get_by_role("button", name="Draw").click()
    assert "Verdict: integrable" in image.value.text() and "H = 0.5" in image.value.text()
    page.wait_for_load_state()
    assert panel.locator("img").evaluate("image => image.naturalWidth") > 0
    assert panel.bounding_box()["x"] > page.locator(".claim").bounding_box()["x"] + 300


def test_a_page_says_why_it_has_no_section(site):
    assert "has no well" in get(site, "/campaigns/1/problems/6")[1]
    assert "no orbit keeps" in get(site, "/campaigns/1/problems/6/section.svg?energy=1")[1]
    assert "Poincaré section" not in get(site, "/campaigns/1/problems/15")[1]
    assert get(site, "/campaigns/1/problems/0/section.svg")[0] == 400


def test_the_page_of_a_linear_equation_typesets_its_condition_and_its_solutions(site, page):
    page.goto(f"{site}/campaigns/1/problems/17")
    expect(page.locator(".equation").first).to_contain_text("y′′")
    expect(page.locator(".statement")).to_contain_text("exactly if a is an odd integer")
    expect(page.locator(".statement mi")).to_have_text("a")
    expect(page.locator("mo", has_text="∫").first).to_be_visible()
    page.goto(f"{site}/campaigns/1")
    card = page.locator("main > .card", has_text="sin(x) y''")
    expect(card.locator(".claim")).to_contain_text("y=cos(x)")


def test_a_campaign_shows_its_proof_folded(page, client):
    darboux.classify("(A x^2 + B y^2)/2 + d x^2 y - C y^3/3", client=client)
    with serving("darboux.db") as (_, url):
        page.goto(f"{url}/campaigns/1/problems/0/proof")
        page.get_by_text("Step 1: all members").click()
        page.locator("summary", has_text="Step 3").click()
        expect(page.get_by_text("That is not in the table")).to_be_visible()
        status, text = get(url, "/campaigns/1/problems/0/export/certificate")
        assert (status, len(json.loads(text)["problems"][0]["steps"])) == (200, 8)
    darboux.check("x y^2", client=client)
    with serving("darboux.db") as (_, url):
        wait_until(lambda: "The proof, step by step" in get(url, "/campaigns/2")[1])
        page.goto(f"{url}/campaigns/2")
        expect(page.get_by_text("Step 1: all members")).to_be_hidden()
        page.get_by_text("The proof, step by step").click()
        expect(page.get_by_text("Step 1: all members")).to_be_visible()
