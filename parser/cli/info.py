"""`arcloom info`"""

import os
from typing import Annotated, Any

from typer import Argument

from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_json, print_table

_HEADER = ("Model", "Language", "Licence", "MB", "Downloads", "Words/s", "Words", "UPOS", "LAS")
_NOTES = """\
-m es is short for -m es-accurate. A model downloads its encoder once; models share it.
Words/s: from plain text, on one core of a server. Scores: from plain text, on dev sets.

multi has learned these languages. -m pl parses Polish, and `arcloom info pl` credits its data.
Scores: from plain text, on test sets.
"""
_LANGUAGE_HEADER = ("Code", "Language", "UPOS", "Features", "Lemmas", "LAS", "Treebanks")


def run(
    model: Annotated[
        str | None, Argument(metavar="MODEL", help="A model file, or a bundled model.")
    ] = None,
    as_json: options.Json = False,
) -> None:
    """List the bundled models, or describe a model: its settings, labels, tags and training."""
    from arcloom.parser import Parser
    from arcloom.parser.languages.facts import ANY
    from arcloom.parser.models.catalogue import catalogue, languages
    from arcloom.parser.models.file import bundled_name

    if model is None:
        if as_json:  # programs rely on the default model's keys
            print_json(Parser.load().info() | {"bundled": catalogue(), "languages": languages()})
        else:
            print_table([_HEADER, *map(_row, catalogue())])
            print(_NOTES)
            print_table([_LANGUAGE_HEADER, *map(_language_row, languages())])
        return
    info = Parser.load(model).info()
    if not os.path.isfile(model) and (name := bundled_name(model)) and "-" not in name:
        entries = (entry for entry in languages() if name in (entry["code"], ANY))
        info["treebanks"] = [treebank for entry in entries for treebank in entry["treebanks"]]
    if as_json:
        print_json(info)
        return
    rows: dict[str, object] = {}
    for key, value in info.items():
        inner = value if isinstance(value, dict) else {"": value}
        rows |= {f"{key}.{name}".rstrip("."): item for name, item in inner.items()}
    print_table(
        [key * (not number), line]
        for key, value in rows.items()
        for number, line in enumerate(_lines(value))
    )


def _lines(value: object) -> list[str]:
    """Files come one to a line, each with its checksum."""
    if not isinstance(value, list):
        return [str(value)]
    if value and isinstance(value[0], dict):
        return ["  ".join(map(str, entry.values())) for entry in value]
    return [" ".join(map(str, value))]


def _row(entry: dict[str, Any]) -> list[object]:
    encoder, size = entry["download"], entry["download_megabytes"]
    return [
        *(entry[key] for key in ("name", "language", "licence", "megabytes")),
        f"{encoder.rpartition('/')[2]}, {size:,} MB" if encoder else "nothing",
        entry["words_a_second"],
        *(entry[f"dev_text_{key}"] for key in ("words", "upos", "las")),
    ]


def _language_row(entry: dict[str, Any]) -> list[object]:
    treebanks = (
        f"{one['name'].partition('-')[2]} ({one['licence']})" for one in entry["treebanks"]
    )
    scores = (entry["scores"].get(key, "") for key in ("UPOS", "UFeats", "Lemmas", "LAS"))
    return [entry["code"], entry["name"], *scores, ", ".join(treebanks)]
