"""The manual's examples print what it shows, its links hold, and it names every option."""

import re
import shlex
from pathlib import Path

import click

from darboux.commands.main import darboux

from support.processes import command

ROOT = Path(__file__).parent.parent
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose(page)):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.relative_to(ROOT)}: {path}#{anchor}")
    assert broken == []


def names_in(group):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield {name}
        yield from (set(p.opts) for p in command.params if isinstance(p, click.Option))
        if isinstance(command, click.Group):
            yield from names_in(command)


def test_every_command_and_option_is_in_the_manual():
    text = " ".join(page.read_text() for page in ROOT.glob("docs/*.md"))
    words = set(re.findall(r"[\w-]+", text))
    assert [spellings for spellings in names_in(darboux) if not spellings & words] == []


def test_the_examples_print_what_the_manual_shows():
    """All share one store, in which the guide's campaign is the first. … stands for any text."""
    guide = ROOT / "docs" / "guide.md"
    text = "".join(page.read_text() for page in dict.fromkeys([guide, *PAGES]))
    examples = re.findall(r"(?ms)^```console\n\$ darboux (.*?)\n(.*?)^```", text)
    assert examples
    for line, shown in examples:
        done = command(*shlex.split(line), code=2 if shown.startswith("Error") else 0)
        pattern = ".*".join(re.escape(part.strip()) for part in shown.split("…"))
        assert re.fullmatch(pattern, (done.stdout or done.stderr).strip(), re.DOTALL), line
