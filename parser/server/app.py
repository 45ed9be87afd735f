"""The web application: its addresses, and the limits on a request."""

import asyncio
import ipaddress
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from http import HTTPStatus
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote, unquote_to_bytes

import msgspec
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.formparsers import MultiPartException
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route

from arcloom.convert.core.errors import ArcloomError, quoted
from arcloom.parser.editor import files, requests
from arcloom.parser.pipeline.router import Router
from arcloom.parser.server.models import Models, model_used
from arcloom.parser.server.protocol import Order, process
from arcloom.parser.server.refusals import RefusalError
from arcloom.parser.server.workers import Workers

Handler = Callable[[Request], Awaitable[Response]]
_Ask = TypeVar("_Ask")
_PAGE = Path(files.__file__).with_name("page")
_KINDS = {".html": "text/html", ".css": "text/css", ".mjs": "text/javascript"}
_PAGE_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}
_ENCODED, _MULTIPART = "application/x-www-form-urlencoded", "multipart/form-data"
_SHORT = 2000  # characters
_CREDIT = "Arcloom. `arcloom info MODEL` names the data that a model has learned from."


class Service:
    """It answers under any address in numbers, `localhost`, and the names in `hosts`. Other names
    may be an attacker's, pointed at this machine. A request has at most `size` bytes. The page
    may change the `edited` files."""

    def __init__(
        self,
        models: Models,
        workers: Workers,
        hosts: Sequence[str],
        size: int,
        edited: Sequence[files.EditedFile] = (),
    ) -> None:
        self._models, self._workers, self._size = models, workers, size
        self._files = edited
        self._hosts = {"localhost", *map(str.lower, hosts)}

    def application(self, origins: Sequence[str] = ()) -> Starlette:
        """The pages of some other `origins` may read its answers."""
        routes = [
            Route("/process", self._guarded(self._process), methods=["GET", "POST"]),
            Route("/models", self._guarded(self._list), methods=["GET", "POST"]),
        ]
        handlers: dict[str, Handler] = {"files": self._list_files, "file": self._edit_file}
        handlers |= {name: partial(self._answer, job) for name, job in requests.REQUESTS.items()}
        for name, handler in handlers.items():
            routes.append(Route(f"/page/{name}", self._guarded(handler), methods=["POST"]))
        for path in (path for path in _PAGE.iterdir() if path.suffix in _KINDS):
            handler = partial(_file, path.read_bytes(), _KINDS[path.suffix])
            routes.append(Route(f"/{path.name}".removesuffix("index.html"), self._guarded(handler)))
        sharing = Middleware(CORSMiddleware, allow_origins=origins, allow_methods=["GET", "POST"])
        return Starlette(routes=routes, middleware=[sharing] if origins else [])

    def _guarded(self, handler: Handler) -> Handler:
        async def answer(request: Request) -> Response:
            try:
                self._check_host(request.headers.get("host", ""))
                response = await handler(request)
            except ArcloomError as error:
                status = error.status if isinstance(error, RefusalError) else HTTPStatus.BAD_REQUEST
                response = PlainTextResponse(f"{error}\n".encode("utf-8", "replace"), status)
                if status == HTTPStatus.SERVICE_UNAVAILABLE:
                    response.headers["Retry-After"] = "1"
            response.headers["X-Content-Type-Options"] = "nosniff"
            return response

        return answer

    def _check_host(self, header: str) -> None:
        name = header[1:].partition("]")[0] if header[:1] == "[" else header.partition(":")[0]
        try:
            if name.lower() not in self._hosts:
                ipaddress.ip_address(name)
        except ValueError:
            cause = f"the host {quoted(name)} is not this server's; --allow-host adds one"
            raise RefusalError(cause, HTTPStatus.FORBIDDEN) from None

    async def _body(self, request: Request) -> bytes:
        """A client reads no answer before it has sent all. So a large body is read, and dropped."""
        parts, size = [], len(request.scope["query_string"])
        try:
            async with asyncio.timeout(self._workers.seconds):
                async for part in request.stream():
                    if (size := size + len(part)) <= self._size:
                        parts.append(part)
        except (TimeoutError, ClientDisconnect):
            if size <= self._size:
                cause = f"the request did not arrive within {self._workers.seconds:g} s"
                raise RefusalError(cause, HTTPStatus.REQUEST_TIMEOUT) from None
        if size > self._size:
            cause = (
                f"the request is larger than the limit of {self._size:,} bytes: send it in parts"
            )
            raise RefusalError(cause, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        return b"".join(parts)

    async def _list(self, _: Request) -> Response:
        return _json({"models": self._models.abilities(), "default_model": self._models.default})

    async def _process(self, request: Request) -> Response:
        body = await self._body(request)
        given = await _parameters(request, body)
        order, name = Order(given), self._models.find(given.get("model"))
        is_short = len(order.data) < _SHORT and self._models.is_quick(name)
        (result, languages), warnings = await self._workers.run(
            lambda: process(order, self._models.router(name)), is_short
        )
        answer = {"model": model_used(name, languages), "acknowledgements": [_CREDIT]}
        return _json(answer | {"result": result, "warnings": warnings})

    async def _decoded(self, request: Request, kind: type[_Ask]) -> _Ask:
        try:
            return msgspec.json.decode(await self._body(request), type=kind)
        except (msgspec.DecodeError, UnicodeError) as error:
            raise RefusalError(f"bad JSON: {error}") from None

    async def _answer(
        self, job: Callable[[requests.Ask, Router], requests.Answer], request: Request
    ) -> Response:
        ask = await self._decoded(request, requests.Ask)
        name = self._models.find(ask.model)
        answer, warnings = await self._workers.run(lambda: job(ask, self._models.router(name)))
        return _json(answer | {"warnings": warnings})

    async def _list_files(self, request: Request) -> Response:
        _require_own_page(request)
        return _json({"files": [{"id": file.id, "name": file.name} for file in self._files]})

    async def _edit_file(self, request: Request) -> Response:
        ask = await self._decoded(request, files.Ask)
        _require_own_page(request)
        if (file := next((file for file in self._files if file.id == ask.file), None)) is None:
            raise RefusalError("the server was not started with this file", HTTPStatus.NOT_FOUND)
        if ask.parts is None:
            return _json(await asyncio.to_thread(file.read, ask.revision))
        try:
            return _json(await asyncio.to_thread(file.save, ask.revision, ask.parts))
        except files.ChangedFileError as error:
            raise RefusalError(str(error), HTTPStatus.CONFLICT) from None


def _require_own_page(request: Request) -> None:
    """A browser names the site whose page sends JSON. Even an allowed one never gets the files."""
    headers = request.headers
    site = headers.get("origin", f"//{headers.get('host')}").partition("//")[2]
    is_own = (
        site == headers.get("host")
        and headers.get("sec-fetch-site", "same-origin") == "same-origin"
    )
    if not is_own or headers.get("content-type") != "application/json":
        raise RefusalError("only this server's own page may use its files", HTTPStatus.FORBIDDEN)


async def _parameters(request: Request, body: bytes) -> dict[str, str]:
    """Those of the address and of the form. A file counts as a field."""
    kind, query = request.headers.get("content-type", _ENCODED), request.scope["query_string"]
    if kind.lower().startswith(_MULTIPART):
        raw = body
        if not body.rstrip().endswith(b"--"):
            raise RefusalError("the multipart body is cut off")
    elif kind.lower().startswith(_ENCODED) or not body:
        # `curl -d` sends text unescaped, which Starlette would read as Latin-1.
        raw, body = unquote_to_bytes(body), quote(body, "%&=+").encode()
    else:
        cause = f"the content type {quoted(kind)} is not supported: send a form"
        raise RefusalError(cause, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)

    async def receive() -> dict[str, Any]:
        return {"type": "http.request", "body": body}

    scope = {**request.scope, "headers": [(b"content-type", kind.encode())]}
    found = dict[str, str]()
    try:
        (unquote_to_bytes(query) + raw).decode()
        async with Request(scope, receive).form(max_part_size=len(body) + 1) as form:
            for name, value in [*request.query_params.multi_items(), *form.multi_items()]:
                text = value if isinstance(value, str) else (await value.read()).decode()
                if found.setdefault(name, text) != text:
                    raise RefusalError(f"{quoted(name)} is given twice")
    except UnicodeDecodeError as error:
        line = 1 + error.object.count(b"\n", 0, error.start)
        raise RefusalError(f"the request is not UTF-8, on line {line}") from None
    except (HTTPException, MultiPartException, ValueError) as error:
        raise RefusalError(f"the form is broken: {error}") from None
    return found


async def _file(content: bytes, kind: str, _: Request) -> Response:
    return Response(content, media_type=kind, headers=_PAGE_HEADERS)


def _json(answer: dict[str, Any]) -> Response:
    return Response(msgspec.json.encode(answer), media_type="application/json")
