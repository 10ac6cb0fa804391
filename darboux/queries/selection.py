"""What an export, a picture or a page shows: a campaign, a problem, or one stratum."""

from msgspec.structs import replace

from darboux.campaigns.documents import Document, find_document
from darboux.queries.rulings import PlacedStratum
from darboux.storage import strata
from darboux.storage.database import Database
from darboux.tasks.core.data import changed
from darboux.tasks.errors import InputError
from darboux.tasks.methods.homogeneous.answers import ConditionsAnswer


def select(
    database: Database,
    campaign: int | str | None = None,
    problem: int | None = None,
    stratum: str | None = None,
) -> Document:
    """By default the whole of the latest campaign."""
    if stratum is None:
        return find_document(database, campaign, problem)
    if campaign is not None or problem is not None:
        raise InputError("a stratum's id names its campaign and problem: give it alone")
    return _excerpt(database, PlacedStratum.from_json(strata.by_id(database, stratum)))


def _excerpt(database: Database, stratum: PlacedStratum) -> Document:
    """The stratum's problem, with that stratum alone and the components in which it is dense."""
    whole = find_document(database, stratum.campaign, stratum.problem)
    (solved,) = whole.solved()
    answer = solved.answer
    assert isinstance(answer, ConditionsAnswer)
    shape = stratum.k0, stratum.multiplicities, stratum.spectrum
    own = {j for j, s in enumerate(answer.strata) if (s.k0, s.multiplicities, s.spectrum) == shape}
    # Which exceptional model is dense in an exceptional component is not known.
    is_whole = stratum.exceptional and stratum.k0 is not None
    dense = [
        changed(c, strata=[0] if c.strata else [])
        for c in answer.components
        if own & set(c.strata) or (is_whole and not c.strata)
    ]
    part = replace(solved, answer=changed(answer, strata=[stratum], components=dense, excerpt=True))
    return Document(whole.heading, 1, lambda: [part])
