"""The verbs together, and how every run starts and ends."""

import functools
import gc
import io
import os
import signal
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from arcloom.cli import check, convert, evaluate, grammar, info, oracle, parse, show, train
from arcloom.cli.console import complain, log_to_stderr
from arcloom.convert import ArcloomError, DataError, UsageError
from arcloom.convert.files.guard import guarded

BAD_DATA, WRONG_CALL = 1, 2
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _without_tracebacks(verb: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(verb)
    def run(**options: Any) -> None:
        try:
            with log_to_stderr(), guarded():
                verb(**options)
            sys.stdout.flush()
        except ArcloomError as error:
            complain(f"error: {error}")
            if (
                isinstance(error, DataError)
                and error.skippable
                and not error.is_general
                and options.get("skip_invalid") is False
            ):
                complain("Use --skip-invalid to go on without such sentences.")
            raise typer.Exit(WRONG_CALL if isinstance(error, UsageError) else BAD_DATA) from None
        except OSError as error:
            # Python would try to flush standard output once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                complain(f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
                raise typer.Exit(BAD_DATA) from None

    return run


_VERBS: dict[str, Callable[..., None]] = {
    "convert": convert.run,
    "train": train.run,
    "parse": parse.run,
    "eval": evaluate.run,
    "oracle": oracle.run,
    "check": check.run,
    "grammar": grammar.run,
    "show": show.run,
    "info": info.run,
}
for _name, _verb in _VERBS.items():
    app.command(_name)(_without_tracebacks(_verb))


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"arcloom {version('arcloom')}")
        raise typer.Exit


@app.callback()
def _describe(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Convert treebanks, train a dependency parser, parse text, and check oracles."""


def _leave(number: int, _: object) -> None:
    """A second signal, as a closing terminal sends, must not interrupt the cleaning up."""
    for ending in _ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    sys.exit(128 + number)


def main() -> None:
    """Run the command line."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    # Leaving by an exception removes half-written files.
    for ending in _ENDINGS:
        if signal.getsignal(ending) != signal.SIG_IGN:  # as under nohup
            signal.signal(ending, _leave)
    # Sentences hold no cycles, so that frequent collections would only cost time.
    gc.set_threshold(200_000)
    try:
        app(prog_name="arcloom")
    finally:
        gc.freeze()
