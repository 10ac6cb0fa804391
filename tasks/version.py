"""The version that a coordinator and its workers must share, and the releases that had faults."""

VERSION = "0.5.0"

# These could give a wrong result and call it proved: CHANGELOG.md says when. Their answers are
# outdated. The last of them enters the keys of jobs, so none of their results is reused.
FAULTY_RELEASES = ("0.1.0", "0.2.0", "0.3.0", "0.4.0")
# The kinds of job and of problem that those faults cannot have touched: they use no engine, no
# clock and no formula of the user's.
SPARED_KINDS = ("spectra",)


def is_outdated(kind: str, release: str | None) -> bool:
    """Whether a fault may have touched what this release computed for a job or a problem."""
    return release in FAULTY_RELEASES and kind not in SPARED_KINDS


def key_suffix(kind: str) -> str:
    """What sets the keys of a kind of job apart from those of the faulty releases."""
    return "" if kind in SPARED_KINDS else f"\nafter {FAULTY_RELEASES[-1]}"
