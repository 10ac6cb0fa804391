import json
import shutil
import site
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_a_wheel_runs_the_sweep_outside_the_checkout(tmp_path):
    """Through the source distribution. The dependencies are borrowed, so it needs no network."""
    leave_out = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "*.db*")
    source = shutil.copytree(ROOT, tmp_path / "source", ignore=leave_out)
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", "dist", source],
        check=True,
        capture_output=True,
    )
    shutil.rmtree(source)
    venv.create("fresh")
    (wheel,) = Path("dist").glob("*.whl")
    install = [
        "-m",
        "pip",
        "--python",
        "fresh/bin/python",
        "install",
        "--no-deps",
        "--no-index",
        wheel,
    ]
    subprocess.run([sys.executable, *install], check=True, capture_output=True)
    (packages,) = tmp_path.glob("fresh/lib/*/site-packages")
    assert sorted(p.name.split("-")[0] for p in packages.iterdir()) == ["darboux", "darboux"]
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))

    done = subprocess.run(
        ["fresh/bin/darboux", "sweep", "8", "9", "--json"], check=True, capture_output=True
    )
    result = json.loads(done.stdout)
    assert (result["complete"], result["certainty"]) == (True, "proved")
    assert ["4", "99", "99", "99", "99"] in [s["spectrum"] for s in result["problems"][1]["strata"]]
