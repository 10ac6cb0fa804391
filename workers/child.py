"""The process that computes: one line of JSON in, one line out, job after job.

It is apart from the Dask worker so that it can be limited and killed, and so that FLINT, which
holds the interpreter lock, never stops the worker's heartbeat.
"""

import gc
import json
import os
import pkgutil
import sys
import time
from typing import TextIO

from darboux.tasks import registry
from darboux.tasks.algebra import msolve, singular
from darboux.tasks.algebra.engines import EXACT_BUDGET, Engines
from darboux.tasks.algebra.programs import OverBudget
from darboux.tasks.core.data import Json
from darboux.tasks.core.jobs import Certainty, State
from darboux.tasks.errors import DarbouxError, EngineError, InputError
from darboux.tasks.version import VERSION

_PROBES = 3  # an engine that is killed once, as on a node short of memory, is no fault of its own


def describe() -> Json:
    """What a coordinator must know of this installation before it trusts it."""
    description: Json = {"version": VERSION, "kinds": registry.versions()}
    for _ in range(_PROBES):
        try:
            singular.version()
            msolve.version()
            _exact_budget()
        except DarbouxError as error:
            fault = str(error)
        else:
            return description
    return description | {"fault": fault}


def _exact_budget() -> float:
    setting = os.environ.get("DARBOUX_EXACT_BUDGET") or EXACT_BUDGET
    try:
        return float(setting)
    except ValueError:
        raise DarbouxError(
            f"DARBOUX_EXACT_BUDGET is {setting!r}, not a number of seconds"
        ) from None


def compute(request: Json) -> Json:
    """Run one job. The reply has its result and certainty, or the cause of its failure.

    A failure is marked as transient if another attempt might succeed, and as refused if the
    fault is in the input.
    """
    engines, started = Engines(request["proof"], _exact_budget()), time.perf_counter()
    try:
        name = request["kind"]  # that of an errand is its place in the source
        kind = pkgutil.resolve_name(name) if ":" in name else registry.kinds()[name]
        arguments = kind.arguments.from_json(json.loads(request["arguments"]))
        result = kind.compute(arguments, engines).to_json()
    except OverBudget as error:
        cause = str(error) or "a step of the job went over its budget of processor time"
        return {"state": State.TIME_LIMIT, "cause": cause, "seconds": time.perf_counter() - started}
    except MemoryError:
        return {"state": State.FAILED, "cause": "out of memory"}
    except (EngineError, OSError) as error:
        return {"state": State.FAILED, "cause": str(error), "transient": True}
    except DarbouxError as error:
        return {
            "state": State.FAILED,
            "cause": str(error),
            "refused": isinstance(error, InputError),
        }
    except Exception as error:  # a fault of ours: the rest of the campaign goes on
        return {"state": State.FAILED, "cause": f"internal error: {error!r}"[:500]}
    return {
        "state": State.DONE,
        "result": result,
        "certainty": Certainty.PROBABILISTIC if engines.used_msolve else Certainty.PROVED,
        "seconds": time.perf_counter() - started,
        "provenance": {"darboux": VERSION} | engines.provenance(),
    }


def _say(replies: TextIO, message: Json) -> None:
    replies.write(json.dumps(message) + "\n")
    replies.flush()


def main() -> None:
    """Describe this installation, and then answer each line of the input until it ends."""
    sys.set_int_max_str_digits(0)
    replies = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)  # a library that prints cannot garble a reply
    gc.disable()  # what the imports make lasts: it need never be searched for garbage
    _say(replies, describe())
    gc.freeze()
    gc.enable()
    for line in sys.stdin:
        _say(replies, compute(json.loads(line)))


if __name__ == "__main__":
    main()
