"""The one job that answers `jacobi`."""

from darboux.tasks.jacobi import kinds
from darboux.tasks.jobs import Json
from darboux.tasks.plans import Answer
from darboux.tasks.systems.documents import Inquiry, listed


async def jacobi(arguments: Json) -> Answer:
    inquiry = Inquiry(arguments, "form", "matrix", "variables", "generator", "minimal_polynomial")
    found = await inquiry.ask(kinds.JACOBI, "Jacobi equation", "system", "variables", "generator")
    if found is None:
        return inquiry.unfinished("linear", "pencil")
    entries = [entry for row in arguments["matrix"] for entry in row]
    objects = [
        listed("form", "P, Q and R", arguments["form"]),
        listed("canonical_matrix", "The canonical matrix, row by row", entries),
        listed("linear", "Linear solutions, conjugate ones multiplied together", found["linear"]),
        listed("pencil", "The two generators of the pencil of solutions", found["pencil"] or []),
    ]
    if arguments["generator"]:
        title = f"The minimal polynomial of {arguments['generator']}"
        objects.append(listed("minimal_polynomial", title, [arguments["minimal_polynomial"]]))
    return inquiry.finished(found, objects)
