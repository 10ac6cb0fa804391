"""The errors that reach a user as one message, with no traceback."""


class DarbouxError(Exception):
    """Something went wrong, and the message names the cause."""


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
