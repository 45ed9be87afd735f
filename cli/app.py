"""The verbs together, and how every run starts and ends."""

import functools
import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Callable, Iterable
from typing import Annotated, Any

import typer

from arcloom.cli.console import complain, log_to_stderr
from arcloom.convert import ArcloomError, DataError, UsageError
from arcloom.convert.files.guard import guarded

BAD_DATA, WRONG_CALL = 1, 2
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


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


# Each verb's module, and two examples.
_VERBS = {
    "convert": ("convert", "wsj/ --rules ptb -o wsj.conllu", "tagged.tsv --columns form,lemma,xpos"),
    "train": ("train", "UD_Korean-GSD/ --config accurate -o ko.safetensors", "wsj/ --rules ptb --set epochs=5 -o wsj.safetensors"),
    "parse": ("parse", '--text "Dogs bark."', "corpus/ -m en-fast -o parsed/"),
    "eval": ("evaluate", "gold.conllu parsed.conllu", "gold.conllu -m en-fast --input text"),
    "oracle": ("oracle", "train.conllu --system all", "--function mine.py:next_move --system arc-eager"),
    "check": ("check", "train.conllu --dev dev.conllu", "train.conllu -m en-accurate"),
    "grammar": ("grammar", "wsj/ --rules ptb", "wsj/ --learn gold.conllu -o rules.toml"),
    "show": ("show", "parsed.conllu --sentence 1-3", "parsed.conllu --gold gold.conllu -o trees.html"),
    "info": ("info", "en-fast", "ko.safetensors --json"),
}  # fmt: skip


def make_app(verbs: Iterable[str] = _VERBS) -> typer.Typer:
    """The command with some of its verbs. Each costs time to import and to declare."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_describe)
    for name in verbs:
        module, *examples = _VERBS[name]
        run = _without_tracebacks(importlib.import_module(f"arcloom.cli.{module}").run)
        epilog = "\n".join(["\b\nExamples:", *(f"  arcloom {name} {example}" for example in examples)])
        app.command(
            name, epilog=epilog, context_settings={"ignore_unknown_options": name == "train"}
        )(run)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"arcloom {version('arcloom')}")
        raise typer.Exit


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
    if sys.argv[1:2] != ["train"]:  # only training uses BLAS, whose idle threads are slow to start
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Sentences hold no cycles, so that frequent collections would only cost time.
    gc.set_threshold(200_000)
    try:
        make_app([name for name in sys.argv[1:2] if name in _VERBS] or _VERBS)(prog_name="arcloom")
    finally:
        gc.freeze()
