"""The errors that reach a user as one message, with no traceback and no password."""

import re

# In user:…@host, and after password=. These are none: what a shell fills in, the word "password",
# and the tag before a container image's digest.
_PASSWORD = re.compile(
    r"(?<=[\w/]:)(?!//|password@|[$`])\S{1,300}(?=@(?!sha256:)[\w\[])"
    r"""|(?:(?<=password=)|(?<=password = ))(?!["']?[$`])(?:'[^']*'|[^\s&]+)""",
    re.IGNORECASE,
)


def masked(text: str) -> str:
    """The text without the passwords of any addresses in it.

    >>> masked("no campaign postgresql://me:secret@host/results?sslpassword=another")
    'no campaign postgresql://me:***@host/results?sslpassword=***'
    """
    return _PASSWORD.sub("***", text)


class DarbouxError(Exception):
    """Something went wrong, and the message names the cause."""

    def __init__(self, *words: object) -> None:
        """An address that was typed in the wrong place is quoted by its error."""
        super().__init__(*(masked(word) if isinstance(word, str) else word for word in words))


class InputError(DarbouxError, ValueError):
    """The input or the usage is wrong."""


class NotFoundError(InputError):
    """The store has no such campaign, problem or stratum."""


class StoreError(DarbouxError):
    """The database cannot be opened, read or written."""


class ClusterError(DarbouxError):
    """The Dask cluster cannot be reached, or its workers cannot run jobs."""


class EngineError(DarbouxError):
    """msolve or Singular is missing, crashed, or answered something unusable."""


class IncompleteError(DarbouxError):
    """An answer was asked for whose job is unfinished. The campaign can be resumed."""
