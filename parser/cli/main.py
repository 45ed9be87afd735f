"""How every run starts."""

import gc
import io
import os
import signal
import sys

_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]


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
        _run(sys.argv[1:])
    finally:
        gc.freeze()


def _run(words: list[str]) -> None:
    from arcloom.parser.cli.app import make_app
    from arcloom.parser.cli.verbs import VERBS

    make_app(words[:1] if words and words[0] in VERBS else VERBS)(prog_name="arcloom")
