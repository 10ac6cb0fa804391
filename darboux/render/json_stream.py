"""JSON that is written as it is read from the store."""

import json
from collections.abc import Iterable, Iterator
from typing import Any


def json_pieces(heading: dict[str, Any], **lists: Iterable[Any]) -> Iterator[str]:
    """One JSON object, in pieces, so that its lists are never in memory whole."""
    yield json.dumps(heading)[:-1]
    for key, items in lists.items():
        yield f", {json.dumps(key)}: ["
        for j, item in enumerate(items):
            yield ("," if j else "") + "\n" + json.dumps(item)
        yield "]"
    yield "}\n"
