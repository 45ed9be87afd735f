"""Saying so when an output's name promises another format than it gets."""

import os

from arcloom.convert.errors import log
from arcloom.convert.files.output import Target, ending_of
from arcloom.convert.formats.registry import FORMATS, OUTPUTS

_SPREADSHEETS = (".xlsx", ".xls", ".ods")
_FOREIGN = ".docx .doc .odt .pdf .png .jpg .svg .tex .md .html .htm .json .xml .feather .pkl"
_KNOWN = {*_SPREADSHEETS, *_FOREIGN.split(), *(own for one in FORMATS for own in one.endings)}
# Those that do not choose a format, but suit it.
_SUITABLE = {
    "jsonl": (".json", ".ndjson"),
    "tsv": (".tsv",),
    "triples": (".tsv",),
    "malttab": (".tsv",),
    "vertical": (".vrt", ".vert"),
    "HTML": (".html", ".htm"),
}


def check_ending(output: Target, format: str) -> None:
    """Warn if the name is known to stand for another format."""
    name = os.fspath(output or "")
    own = OUTPUTS[format].endings if format in OUTPUTS else ()
    if (ending := ending_of(name)) not in _KNOWN or ending in (*own, *_SUITABLE.get(format, ())):
        return
    writers = [key for key, one in OUTPUTS.items() if ending in (*one.endings, f".{key}")]
    writers += [key for key in OUTPUTS if ending in _SUITABLE.get(key, ())]
    if format not in OUTPUTS:
        advice = f"name the file {_SUITABLE[format][0]}"
    elif writers:
        advice = f"ask for the format {writers[0]} if you want that"
    else:
        advice = f"Arcloom writes no {ending} files"
        advice += ". For a spreadsheet, name the file .csv" * (ending in _SPREADSHEETS)
    log.warning("%s will hold %s: %s", name, format, advice)
