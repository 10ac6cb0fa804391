"""The proof of a problem on the page of its campaign, if it is found at once."""

from collections.abc import Iterator
from dataclasses import replace

from darboux.campaigns.proofs import Answered, has_proof, proof_of
from darboux.tasks.core import blocks as b
from darboux.tasks.core.data import canonical
from darboux.tasks.core.method import AnySolved
from darboux.tasks.proofs.document import as_tree
from darboux.workers.errands import Abandoned, Errands, Unfinished

_SECONDS = 5.0  # that a page waits. The proof's own page has the server's whole limit
_MOST_KEPT = 100
_kept: dict[str, list[b.Block]] = {}  # by the problem, since a live page asks again and again


def folded(solved: AnySolved, campaign: int, errands: Errands | None) -> Iterator[b.Block]:
    """Without `errands`, only the link to the proof's own page."""
    if not has_proof(solved):
        return
    link = b.Paragraph(
        b.Link("The proof, with its downloads", f"{campaign}.{solved.position}/proof")
    )
    if errands is None:
        yield link
        return
    key = canonical(Answered.of(solved))
    tree = _kept.get(key)
    if tree is None:
        limits = replace(errands.limits, seconds=min(errands.limits.seconds or _SECONDS, _SECONDS))
        try:
            tree = as_tree(proof_of(solved, replace(errands, limits=limits), is_patient=False))
        except Unfinished:
            tree = []
        except Abandoned:
            yield link
            return
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        _kept[key] = tree
    yield b.Details("The proof, step by step", [*tree, link]) if tree else link
