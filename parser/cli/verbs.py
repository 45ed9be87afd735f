"""The verbs by name, and how each run of one ends."""

import functools
import importlib
import os
import sys
from collections.abc import Callable
from typing import Any

from arcloom.convert.core.errors import ArcloomError, DataError, PlacedError, UsageError
from arcloom.convert.io.guard import guarded, plan_output
from arcloom.parser.cli.console import complain, log_to_stderr

BAD_DATA, WRONG_CALL, _INTERRUPTED = 1, 2, 130
# Each verb's module, and two examples.
VERBS = {
    "convert": (
        "convert",
        "wsj/ --rules ptb-ud -o wsj.conllu",
        "tagged.tsv --columns form,lemma,xpos",
    ),
    "train": (
        "train",
        "UD_Korean-GSD/ -o ko.safetensors",
        "recipes.conllu --init en --set epochs=5 -o mine.safetensors",
    ),
    "parse": ("parse", '--text "Dogs bark."', "corpus/ -m en-fast -o parsed/"),
    "serve": ("serve", "treebank.conllu", "--port 8002 -m de -m mine.safetensors"),
    "search": (
        "search",
        "'pattern { V -[iobj]-> I }' corpus/ --by V.lemma",
        "passives essay.txt -m en",
    ),
    "rewrite": (
        "rewrite",
        "rules.grs treebank.conllu -o new.conllu",
        "rules.grs old.conllu --diff",
    ),
    "eval": ("evaluate", "gold.conllu parsed.conllu", "gold.conllu en-fast en --input text"),
    "split": ("split", "treebank.conllu -o parts/", "wsj/ --rules ptb-ud --folds 10 -o folds/"),
    "select": ("select", "corpus/ -n 50", "text.txt -m mine.safetensors --done mine.conllu"),
    "oracle": (
        "oracle",
        "train.conllu --system all",
        "--function mine.py:next_move --system arc-eager",
    ),
    "check": ("check", "train.conllu --dev dev.conllu", "train.conllu -m en-accurate"),
    "grammar": ("grammar", "wsj/ --rules ptb", "wsj/ --learn gold.conllu -o rules.toml"),
    "show": (
        "show",
        "parsed.conllu --sentence 1-3",
        "parsed.conllu --gold gold.conllu -o trees.html",
    ),
    "info": ("info", "zh", "ko.safetensors --json"),
}


def verb_named(name: str) -> Callable[..., None]:
    """A verb, imported now."""
    return _without_tracebacks(importlib.import_module(f"arcloom.parser.cli.{VERBS[name][0]}").run)


def _without_tracebacks(verb: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(verb)
    def run(**options: Any) -> None:
        try:
            with log_to_stderr(), guarded():
                for output in filter(None, map(options.get, ("output", "report"))):
                    plan_output(output)
                verb(**options)
            sys.stdout.flush()
        except ArcloomError as error:
            message = f"error: {error}"
            for line in message.split("\n") if isinstance(error, PlacedError) else [message]:
                complain(line)
            if (
                isinstance(error, DataError)
                and error.skippable
                and not error.is_general
                and options.get("skip_invalid") is False
            ):
                complain(error.advice)
            sys.exit(WRONG_CALL if isinstance(error, UsageError) else BAD_DATA)
        except KeyboardInterrupt:
            sys.exit(_INTERRUPTED)
        except OSError as error:
            # Python would try to flush standard output once more on its way out.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if not isinstance(error, BrokenPipeError):
                complain(f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
                sys.exit(BAD_DATA)

    return run
