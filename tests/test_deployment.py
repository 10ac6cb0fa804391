"""No container engine is needed: the Compose file's own commands run here as processes."""

import http.client
import json
from pathlib import Path

import yaml

from darboux.commands.main import darboux as commands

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
