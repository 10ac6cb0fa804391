"""A Dask worker as a batch job has it, whose jobs sleep and then give a recorded result.

Only the computing child is replaced: 200 of those would need more cores than there are.
"""

import contextlib
import json
import os
import time
from pathlib import Path

from darboux.workers import dask_worker, task


class Sleepers:
    def __init__(self, recording):
        self._description, self._replies = recording["description"], recording["replies"]

    def warm_up(self):
        pass

    def borrowed(self, memory=None):
        return contextlib.nullcontext(self)

    def describe(self, cancelled=None):
        return self._description

    def ask(self, job, seconds, memory, cancelled):
        reply = self._replies[job["kind"] + job["arguments"]]
        if seconds is not None and reply["seconds"] > seconds:
            time.sleep(seconds)
            return {"state": "time limit"}
        time.sleep(reply["seconds"])
        return reply | {"result": json.loads(reply["result"])}


if __name__ == "__main__":
    task.children = Sleepers(json.loads(Path(os.environ["RECORDING"]).read_text()))
    dask_worker.main()
