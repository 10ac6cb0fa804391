"""No container engine is needed: the Compose file's own commands run here as processes."""

import contextlib
import http.client
import json
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest
import yaml

import darboux
from darboux.commands.main import darboux as commands
from darboux.tasks.version import VERSION
from darboux.web.server import allowed_hosts

from support.processes import Brood, command, document, free_port, wait_until

DEPLOY = Path(__file__).parent.parent / "deploy"


def test_the_services_of_the_compose_file_work_a_campaign_off(postgres, tmp_path):
    port, pages, url = free_port(), free_port(), postgres.new_database()
    text = json.dumps(yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"])
    for old, new in (
        ("scheduler:8786", f"127.0.0.1:{port}"),
        ("=8786", f"={port}"),
        ("0.0.0.0", "127.0.0.1"),
        ("=8765", f"={pages}"),
        ("/tls", f"{tmp_path}/tls"),
    ):
        text = text.replace(old, new)
    services = json.loads(text)
    command("certificates", "tls")
    with Brood(DARBOUX_DB=url) as brood, Path("log").open("w") as log:
        for name in ("scheduler", "worker", "service", "pages"):
            program, *arguments = services[name]["command"]
            env = services[name]["environment"] | {"DARBOUX_DB": url}
            arguments += ["--host=127.0.0.1"] * (program == "dask")
            brood.start(*arguments, program=program, env=env, stdout=log, stderr=log)
        command("sweep", 3, "--detach", "--db", url)
        wait_until(lambda: "Campaign 1: complete" in Path("log").read_text())
        wait_until(lambda: "Serving" in Path("log").read_text())
        connection = http.client.HTTPConnection("127.0.0.1", pages)
        connection.request("GET", "/api/campaigns")
        assert json.load(connection.getresponse())["campaigns"][0]["complete"]
        connection.close()
    assert len(document("show", "--db", url)["problems"][0]["components"]) == 4


def test_the_kubernetes_manifests_use_options_that_exist():
    documents = [
        d for path in DEPLOY.glob("kubernetes/*.yaml") for d in yaml.safe_load_all(path.read_text())
    ]
    pods = [d["spec"]["template"]["spec"] for d in documents if d["kind"] == "Deployment"]
    ours = [c["command"] for pod in pods for c in pod["containers"] if c["command"][0] == "darboux"]
    for _, name, *arguments in ours:
        assert commands.commands[name].make_context(name, arguments).params
    assert ours


def test_the_kubernetes_manifests_name_this_version():
    (image,) = yaml.safe_load((DEPLOY / "kubernetes" / "kustomization.yaml").read_text())["images"]
    assert image["newTag"] == VERSION


def test_one_service_builds_the_image_and_none_pulls_a_strangers():
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"].values()
    ours = [(s["pull_policy"], "build" in s) for s in services if s["image"] == "darboux"]
    assert sorted(ours) == [("build", True), *[("never", False)] * 4]


def test_the_pages_of_the_compose_file_check_the_host_header(caplog):
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    _, name, *arguments = services["pages"]["command"]
    options = commands.commands[name].make_context(name, arguments).params
    assert allowed_hosts(options["host"], options["allow_host"]) == {"localhost"}
    assert not caplog.text
    assert allowed_hosts(options["host"], ()) is None and "--allow-host" in caplog.text


def test_the_pages_answer_to_the_allowed_hosts_only(client):
    darboux.sweep(1, client=client)
    expected = {"pages.example:80": 200, "[fd00::1]": 200, "localhost": 200}
    expected |= {"rebound.example": 400, "pages.example.org": 400, "[": 400, "": 400}
    with Brood() as brood:
        allowed = ("--allow-host", "Pages.example", "--allow-host", "[fd00::1]")
        server = brood.start("serve", "--port", 0, "--json", *allowed)
        address = urlsplit(json.loads(server.stdout.readline())["url"]).netloc
        for host, status in expected.items():
            with contextlib.closing(http.client.HTTPConnection(address)) as connection:
                connection.request("GET", "/api/campaigns", headers={"Host": host})
                assert connection.getresponse().status == status, host


@pytest.mark.parametrize("name", ["*", "pages.example:80", "http://pages.example", "a,b", ""])
def test_an_allowed_host_that_could_never_match_is_refused(name):
    with pytest.raises(darboux.InputError, match="one name or address"):
        allowed_hosts("127.0.0.1", [name])


def test_the_password_that_the_manual_gives_to_kubernetes_has_no_newline():
    manual = (DEPLOY.parent / "docs" / "clusters.md").read_text().replace("\\\n", "")
    (line,) = [line for line in manual.splitlines() if "generic darboux-postgres" in line]
    kubectl = 'kubectl() { cat "${5#--from-file=password=}"; }'  # the secret is the file's bytes
    secret = subprocess.check_output(["bash", "-c", f"{kubectl}\n{line}"], text=True)
    assert len(secret) >= 32 and secret.isprintable()
