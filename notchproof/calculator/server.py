"""Serves the page and its requests, to this machine alone."""

import contextlib
import functools
import json
import os
import socket
from collections.abc import Iterator
from importlib import metadata, resources
from typing import Any

from werkzeug.serving import BaseWSGIServer, WSGIRequestHandler, make_server
from werkzeug.wrappers import Request, Response

from notchproof.calculator import answers
from notchproof.calculator.forms import forms
from notchproof.calculator.query import Query, refusal
from notchproof.calculator.sweep import Sweep
from notchproof.calculator.workers import Messages, Workers
from notchproof.errors import BadInput, Unfinished
from notchproof.solvers.interface.request import Limits

USUAL_PORT = 8750
LONGEST_QUERY = 2000
FILES = {
    "/": ("index.html", "text/html"),
    "/calculator.css": ("calculator.css", "text/css"),
} | {f"/{name}.js": (f"{name}.js", "text/javascript") for name in ("calculator", "form", "views")}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


class Calculator:
    def __init__(self, limits: Limits) -> None:
        # Drawings have workers of their own, so that they follow the numbers while solids solve.
        self.solving, self.drawing = Workers(limits, 2, 4), Workers(limits, 1, 1)

    def respond(self, request: Request) -> Response:
        try:
            response = _refused(request) or self._answer(request)
        except BadInput as error:
            response = _json(refusal(error), 400)
        response.headers.update(HEADERS)
        return response

    def _answer(self, request: Request) -> Response:
        if file := FILES.get(request.path):
            content = (resources.files(__package__) / "page" / file[0]).read_bytes()
            return Response(content, mimetype=file[1])
        pairs = [*request.args.items(multi=True)]
        match request.path:
            case "/api/forms":
                return _json(forms() | {"version": metadata.version("notchproof")})
            case "/api/solve":
                return _last(self.solving.run(answers.as_json, Query.of(pairs)))
            case "/api/drawing":
                return _stream(self.drawing.run(answers.drawing, Query.of(pairs)))
            case "/api/answer":
                return _stream(self.solving.run(answers.answer, Query.of(pairs)))
            case "/api/restated":
                query = Query.of(each for each in pairs if not each[0].startswith("to."))
                units = {key.removeprefix("to."): v for key, v in pairs if key.startswith("to.")}
                job = functools.partial(answers.in_other_units, units)
                return _stream(self.drawing.run(job, query))
            case "/api/sweep":
                query = Query.of(each for each in pairs if not each[0].startswith("sweep."))
                asked = {key.removeprefix("sweep."): v for key, v in pairs if "sweep." in key}
                return _stream(self.solving.run(Sweep.of(query.specimen, asked).run, query))
        return _json({"error": "there is no such page."}, 404)


def _refused(request: Request) -> Response | None:
    """Another site's page can send requests here, even under a name of its own for this address."""
    port, headers = request.environ["SERVER_PORT"], request.headers
    hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
    origins = [None, *(f"http://{each}" for each in hosts)]
    is_from_elsewhere = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    is_ours = headers.get("Host", "").lower() in hosts and headers.get("Origin") in origins
    if not is_ours or (is_from_elsewhere and request.path != "/"):
        return _json({"error": "the calculator answers only its own page, on this machine."}, 403)
    if len(request.query_string) > LONGEST_QUERY or request.content_length:
        message = f"the request is too large. It may have {LONGEST_QUERY} characters, and no body."
        return _json({"error": message, "field": None}, 400)
    return None if request.method == "GET" else _json({"error": "only GET is taken."}, 405)


def _json(content: dict[str, Any], status: int = 200) -> Response:
    return Response(json.dumps(content), status, mimetype="application/json")


def _last(messages: Messages) -> Response:
    *_, found = filter(None, messages)
    return _json(found, found.pop("status", 400) if "error" in found else 200)


def _stream(messages: Messages) -> Response:
    """A line of JSON for each. Writing one fails once the client has gone, which ends the job."""
    lines = (json.dumps(each) + "\n" for each in messages)
    response = Response(lines, mimetype="application/x-ndjson")
    response.call_on_close(messages.close)
    return response


class _Quiet(WSGIRequestHandler):
    timeout = 30  # seconds, for a client that stalls
    disable_nagle_algorithm = True

    def log(self, type: str, message: str, *args: Any) -> None:
        pass


def _listening(port: int | None) -> socket.socket:
    """Werkzeug would end the process if the port were taken."""
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        why = os.strerror(error.errno or 0)
        raise Unfinished(f"port {port} cannot be used ({why}). Choose another.") from None


@contextlib.contextmanager
def serving(port: int | None, limits: Limits | None = None) -> Iterator[BaseWSGIServer]:
    with contextlib.ExitStack() as stack:
        listener = stack.enter_context(_listening(port))
        calculator = Calculator(limits or Limits())
        stack.callback(calculator.solving.stop)
        stack.callback(calculator.drawing.stop)
        application = Request.application(calculator.respond)
        host, port = listener.getsockname()
        options: dict[str, Any] = {"request_handler": _Quiet, "fd": listener.fileno()}
        yield stack.enter_context(make_server(host, port or 0, application, True, **options))
