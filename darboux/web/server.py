"""The web server: its socket, and the headers that every answer carries."""

import ipaddress
import logging
import re
import socket
from collections.abc import Collection
from pathlib import Path
from urllib.parse import urlsplit

import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import PlainTextResponse
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from darboux.storage.database import Database
from darboux.tasks.core.jobs import Limits
from darboux.tasks.errors import DarbouxError, InputError
from darboux.web.routes import failure, routes
from darboux.web.turns import Turns

# Inline styles are for Matplotlib's SVG. No script runs but our own file.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'self'; frame-ancestors "
    "'none'"
)


def listen(host: str, port: int) -> tuple[socket.socket, str]:
    """A listening socket, and the address of the pages on it. Port 0 takes a free one."""
    try:
        listener = socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        )
    except OSError as error:
        raise DarbouxError(
            f"cannot listen on {host}, port {port}: {error.strerror}; try --port 0"
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # else 40 ms on each page
    return listener, f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/"


def _is_loopback(name: str | None) -> bool:
    try:
        return name == "localhost" or ipaddress.ip_address(name or "").is_loopback
    except ValueError:
        return False


def _name_in(host_header: str) -> str | None:
    try:
        return urlsplit(f"//{host_header}").hostname
    except ValueError:
        return None


def allowed_hosts(address: str, given: Collection[str]) -> frozenset[str] | None:
    """The names, besides the loopback's, by which a browser may ask a server on this address.

    Another site could point its own name at the server, and so read the store through a visitor's
    browser. None means any name: beyond the loopback interface only the user knows the right ones.
    """
    for name in given:
        if not re.fullmatch(r"[\w.-]+|\[[0-9a-fA-F:.]+\]", name, re.ASCII):
            raise InputError(
                f"--allow-host takes one name or address, with no port, such as pages.example.org "
                f"or [fd00::1], and not {name!r}"
            )
    if given or _is_loopback(address):
        return frozenset(name.lower().strip("[]") for name in given)
    logging.getLogger("darboux").warning(
        "The pages answer to any host name, so a web site that you visit could read them: "
        "give their names with --allow-host."
    )
    return None


def application(database: Database, hosts: frozenset[str] | None, turns: Turns) -> ASGIApp:
    """The pages of a store. `hosts` is what `allowed_hosts` returns."""
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    handlers = dict.fromkeys((DarbouxError, HTTPException), failure)
    inner = Starlette(routes=[*routes(database, turns), static], exception_handlers=handlers)

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}
                )
            await send(message)

        name = _name_in(Headers(scope=scope).get("host", ""))
        if hosts is None or name in hosts or _is_loopback(name):
            await inner(scope, receive, with_headers)
        else:
            refusal = "Use localhost or 127.0.0.1, or serve with --allow-host for this name."
            await PlainTextResponse(refusal, 400)(scope, receive, with_headers)

    return guarded


def run(
    database: Database, listener: socket.socket, hosts: frozenset[str] | None, limits: Limits
) -> None:
    """Serve the pages until the process is interrupted. `limits` are those of one errand."""
    app = application(database, hosts, Turns(limits, lambda: server.should_exit))
    config = uvicorn.Config(
        app, log_level="warning", lifespan="off", ws="none", timeout_graceful_shutdown=2
    )
    server: uvicorn.Server = uvicorn.Server(config)
    server.run(sockets=[listener])
