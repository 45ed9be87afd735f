"""Choosing an output's format: the one that is asked for, or the one that its name ends in."""

import os

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.formats.format import Format
from arcloom.convert.formats.registry import FORMATS, OUTPUTS
from arcloom.convert.io.output import Target, ending_of

_SPREADSHEETS = (".xlsx", ".xls", ".ods")
_OF_OTHER_PROGRAMS = ".docx .doc .odt .pdf .png .jpg .md .feather .pkl".split()
_WRITTEN = {ending: format for format in OUTPUTS.values() for ending in format.endings}
_KNOWN = {*_SPREADSHEETS, *_OF_OTHER_PROGRAMS, *(end for one in FORMATS for end in one.endings)}


def output_format(name: str | None, output: Target = None) -> Format:
    """By default it is CoNLL-U. A file name that promises another format is a wrong call."""
    if name is not None:
        if name not in OUTPUTS:
            raise UsageError(unknown("output format", name, OUTPUTS))
        return OUTPUTS[name]
    ending = ending_of(os.fspath(output or ""))
    if ending in _KNOWN and ending not in _WRITTEN:
        advice = "name the file .csv" if ending in _SPREADSHEETS else "name the format with --to"
        raise UsageError(f"{output}: Arcloom writes no {ending} files: {advice}")
    return _WRITTEN.get(ending, OUTPUTS["conllu"])


def require_room(format: Format, **wanted: bool) -> None:
    """Refuse to compute annotation that a format cannot hold."""
    for name, is_wanted in wanted.items():
        if is_wanted and name not in format.shows:
            able = ", ".join(key for key, other in OUTPUTS.items() if name in other.shows)
            raise UsageError(f"--{name} would not show in {format.name}: write one of {able}")
