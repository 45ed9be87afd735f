"""Running the application on a socket."""

import socket
from collections.abc import Sequence

import uvicorn

from arcloom.convert.core.errors import ArcloomError, UsageError, log
from arcloom.parser.editor.files import EditedFile
from arcloom.parser.pipeline.threads import thread_count
from arcloom.parser.server.app import Service
from arcloom.parser.server.models import Models
from arcloom.parser.server.protocol import Order, process
from arcloom.parser.server.workers import Workers

# Connections that are only sending or idle, beside those whose requests wait for a worker.
_IDLE_CONNECTIONS = 256


def serve(
    names: Sequence[str],
    host: str,
    port: int,
    *,
    paths: Sequence[str],
    threads: int | None,
    size: int,
    seconds: float,
    waiting: int,
    hosts: Sequence[str],
    origins: Sequence[str],
) -> None:
    """Answer until the process is interrupted."""
    if not (0 <= port < 1 << 16 and size > 0 and seconds > 0 and waiting >= 0):
        raise UsageError("the port must be 0 to 65535, and the limits above 0")
    files = list({file.id: file for file in map(EditedFile, paths)}.values())
    count, models = thread_count(threads), Models(names)
    # The first parse compiles the code, which no client should have to wait for.
    steps = dict.fromkeys(models.abilities()[models.default], "")
    process(Order({"data": "A", "input": "horizontal"} | steps), models.router(models.default))
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        cause = f"cannot listen on {host}, port {port}: {error.strerror or error}"
        raise ArcloomError(f"{cause}. Choose another with --host or --port") from None
    # Its connections inherit this. Without it, each answer waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    workers = Workers(count, waiting, seconds)
    config = uvicorn.Config(
        Service(models, workers, [host, *hosts], size, files).application(origins),
        http="h11",
        ws="none",
        lifespan="off",
        log_level="error",
        access_log=False,
        proxy_headers=False,
        limit_concurrency=count + waiting + _IDLE_CONNECTIONS,
        timeout_graceful_shutdown=2,
    )
    address = f"[{host}]" if ":" in host else host
    log.info("Serving at http://%s:%d/ . Ctrl+C stops it.", address, listener.getsockname()[1])
    try:
        uvicorn.Server(config).run([listener])
    finally:
        workers.close()
        listener.close()
