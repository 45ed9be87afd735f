"""`arcloom serve`"""

from importlib.util import find_spec
from typing import Annotated

from typer import Argument, Option

from arcloom.convert.core.errors import UsageError
from arcloom.parser.cli import options


def run(
    files: Annotated[
        list[str] | None,
        Argument(
            metavar="FILE...",
            help="CoNLL-U files that the page edits in place.",
            show_default=False,
        ),
    ] = None,
    model: Annotated[
        list[str] | None,
        Option(
            "-m",
            "--model",
            metavar="MODEL",
            help="One to serve. By default, all bundled ones that need no download.",
        ),
    ] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", help="The port; 0 takes a free one.")] = 8001,
    threads: options.Threads = None,
    max_bytes: Annotated[int, Option(metavar="N", help="The size limit of a request.")] = 4_000_000,
    timeout: Annotated[int, Option(metavar="SECONDS", help="Its time limit.")] = 60,
    max_waiting: Annotated[int, Option(metavar="N", help="How many requests may wait.")] = 64,
    allow_host: Annotated[
        list[str] | None,
        Option(
            "--allow-host", metavar="NAME", help="A name that clients may call this machine by."
        ),
    ] = None,
    allow_origin: Annotated[
        list[str] | None,
        Option("--allow-origin", metavar="URL", help="A web site whose pages may call the server."),
    ] = None,
) -> None:
    """Serve UDPipe's REST protocol, and an editor for trees."""
    if not all(map(find_spec, ("starlette", "uvicorn", "python_multipart"))):
        raise UsageError("the server needs an extra: pip install 'arcloom[serve]'")
    from arcloom.parser.server.serve import serve

    serve(
        model or (), host, port, paths=files or (), threads=threads, size=max_bytes,
        seconds=timeout, waiting=max_waiting, hosts=allow_host or (),
        origins=allow_origin or (),
    )  # fmt: skip
