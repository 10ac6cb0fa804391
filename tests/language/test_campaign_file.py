from pathlib import Path

import pytest

from darboux.campaigns.campaign_file import CampaignFile
from darboux.campaigns.settings import Settings
from darboux.tasks.core.jobs import Limits
from darboux.tasks.errors import InputError

TEXT = """
name = "Hénon"
priority = 3
criteria = ["table", "jordan"]

[limits]
job-time = "2h"
job_memory = "4 GiB"

[cluster]
workers = 3

[[family]]
file = "list.txt"

[[sweep]]
degrees = [3, "4-5"]
inverse = true
criteria = "table"

[[family]]
potential = "z + a/z"
polar = true
degree = 3
"""


def read(text, encoding="utf-8"):
    Path("work").mkdir(exist_ok=True)
    Path("work/list.txt").write_text("x^3 + a y^3\n")
    Path("work/c.toml").write_bytes(text.encode(encoding))
    found = CampaignFile(Path("work/c.toml"))
    return found.settings, found.questions()


@pytest.mark.parametrize(
    ("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")]
)
def test_a_file_gives_its_settings_and_its_problems_in_order(encoding, newline):
    settings, problems = read(TEXT.replace("\n", newline), encoding)
    assert (settings.name, settings.priority, settings.workers) == ("Hénon", 3, 3)
    assert settings.limits(Limits()) == Limits(7200, 4 * 2**30)
    assert [p.to_json()["potential"]["degree"] for p in problems] == [3, -3, -4, -5, 3]
    assert [len(p.criteria) for p in problems] == [2, 1, 1, 1, 2]


def test_options_override_the_file():
    settings = Settings(job_time="inf", scheduler="127.0.0.1:1", priority=0).over(read(TEXT)[0])
    cluster, limits = settings.for_new_campaign()
    assert (cluster.scheduler, cluster.workers, settings.priority) == ("tcp://127.0.0.1:1", None, 0)
    assert limits == Limits(None, 4 * 2**30)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (
            "degrees",
            "degree",
            r"unknown key 'degree' in \[\[sweep\]\] number 1: did you mean 'degrees'",
        ),
        ("priority", "priorty", "did you mean 'priority'"),
        ("[[sweep]]", "[[sweeps]]", "did you mean 'sweep'"),
        ("priority = 3", "workers = 3", r"'workers', which belongs in \[cluster\]"),
        ("workers = 3", "colour = 3", "the keys there are workers, "),
        ("workers = 3", 'queue = "long"', "needs cluster.system"),
        ("workers = 3", 'system = "lsf"', "one of slurm, pbs, sge, not 'lsf'"),
        ("workers = 3", "workers = 0", "workers must be"),
        ("inverse = true", 'inverse = "no"', "inverse = 'no' in .*true or false"),
        ('"2h"', '"soon"', "job time must be"),
        ('"4 GiB"', "512", "job memory must be"),
        ('"4-5"', '"2-5"', r"\[\[sweep\]\] number 1: degree -2"),
        ('"list.txt"', '"other.txt"', "cannot read work/other.txt"),
        ("z + a/z", "z + a", r"\[\[family\]\] number 2: .*parity"),
        ('name = "Hénon"', "name = “x”", r"line 2.*straight quotes"),
        ('name = "Hénon"', 'name = "12"', "taken for a campaign's id"),
        ('file = "list.txt"', "", "either a potential, in quotes, or the key 'file'"),
        (TEXT, "sweep = [8, 9]", r"must be a table: write \[\[sweep\]\]"),
        ('"list.txt"', r'"data\new.txt"', "control character.*single quotes"),
        ('"list.txt"', r'"\u0000"', "control character"),
        ('"list.txt"', '"~no such user/list.txt"', "names no home folder"),
        ("z + a/z", r"z + \nu/z", "TOML has changed a backslash"),
        ('[3, "4-5"]', "[]", r"\[\[sweep\]\] number 1: "),
        ("workers = 3", "workers = 3.5", "must be an integer"),
        ("priority = 3", "```toml", "line 3.*Markdown"),
        (TEXT, "", "holds no problem"),
    ],
    ids=lambda text: text[:25],
)
def test_a_mistake_is_named_with_its_fix(old, new, words):
    with pytest.raises(InputError, match=words):
        read(TEXT.replace(old, new))


def test_a_decimal_keeps_all_its_digits():
    digits = "0.1234567890123456789"
    unquoted, quoted = (
        read(f"[[spectra]]\ndegree = 3\ncount = 2\nsum = {value}")[1][0].to_json()
        for value in (digits, '"1234567890123456789/10000000000000000000"')
    )
    assert unquoted == quoted
    settings, _ = read(TEXT.replace("workers = 3", 'system = "slurm"\naccount = 1.10'))
    assert settings.batch.account == "1.10"


def test_the_encoding_of_a_list_is_a_key_of_its_table():
    Path("old.txt").write_bytes("x³ + y³".encode("cp1252"))
    table = "[[check]]\nfile = '../old.txt'\n"
    with pytest.raises(InputError, match='as in encoding = "cp1252"'):
        read(table)
    assert read(table + 'encoding = "cp1252"')[1][0].subject == "x**3 + y**3"


@pytest.mark.parametrize(
    ("listed", "words"),
    [
        ('"V_1 = x^3", "V_2 = V_1 + x^2"', "potential 2: .* V1 a parameter, or what potential 1"),
        ('"base + x^2", "base: x^3"', "potential 1: .* base a parameter, or what potential 2"),
        ('"a = 2", "x^3 + a y^3"', "is no potential"),
    ],
)
def test_a_potential_of_a_list_that_leans_on_another_is_refused(listed, words, tmp_path):
    (path := tmp_path / "list.toml").write_text(f"[[classify]]\npotential = [{listed}]\n")
    with pytest.raises(InputError, match=words):
        CampaignFile(path).questions()
