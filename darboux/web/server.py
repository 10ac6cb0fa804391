"""The web server: its socket, and the headers that every answer carries."""

import ipaddress
import socket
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
from darboux.tasks.errors import DarbouxError
from darboux.web.routes import failure, routes

# Inline styles are for Matplotlib's SVG. No script runs but our own file.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; form-action 'self'; frame-ancestors "
    "'none'"
)


def listen(host: str, port: int) -> tuple[socket.socket, str]:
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


def _names_loopback(host_header: str) -> bool:
    try:
        return _is_loopback(urlsplit(f"//{host_header}").hostname)
    except ValueError:
        return False


def application(database: Database, local_only: bool) -> ASGIApp:
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    handlers = dict.fromkeys((DarbouxError, HTTPException), failure)
    inner = Starlette(routes=[*routes(database), static], exception_handlers=handlers)

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {"Content-Security-Policy": _POLICY, "X-Content-Type-Options": "nosniff"}
                )
            await send(message)

        # Another site could point its own name at 127.0.0.1, and read the store through a browser.
        if local_only and not _names_loopback(Headers(scope=scope).get("host", "")):
            await PlainTextResponse("Use localhost or 127.0.0.1.", 400)(
                scope, receive, with_headers
            )
        else:
            await inner(scope, receive, with_headers)

    return guarded


def run(database: Database, listener: socket.socket) -> None:
    app = application(database, _is_loopback(listener.getsockname()[0]))
    config = uvicorn.Config(
        app, log_level="warning", lifespan="off", ws="none", timeout_graceful_shutdown=2
    )
    uvicorn.Server(config).run(sockets=[listener])
