"""SubRip and WebVTT: the words, without numbers, times and markup."""

import re
from collections.abc import Iterator

from arcloom.convert.files.source import Source
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.text.metadata import newdoc

_TIME = r"(?:\d+:)?\d+:\d+[,.:]\d+"
_TIMING = re.compile(rf"[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}")
START = re.compile(rf"WEBVTT(?!\S)|\s*(?:\d+[ \t]*\n)?{_TIMING.pattern}")
_NO_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(?!\S)")
_MARKUP = re.compile(rf"<rt>.*?</rt>|</?[A-Za-z][^<>]*>|<{_TIME}>|\{{\\[^{{}}]*\}}")
_NEW_SPEAKER = re.compile(r"[-–—](?![-\d])\s*|>>\s*")


def texts_of(source: Source, _: ReaderOptions, name: str) -> Iterator[Text]:
    """The file as one document."""
    yield Text(spoken_text(source), newdoc(name), 1)


def spoken_text(source: Source) -> str:
    """A sentence may run on through several cues. A dash for a new speaker starts a paragraph."""
    import html  # its table of entities is slow to load

    numbered = list(source.checked_lines())
    lines, parts, is_spoken = [line.strip() for _, line in numbered], list[str](), False
    is_vtt = source.head().startswith("WEBVTT")
    for at, (before, line, after) in enumerate(zip(["", *lines], lines, [*lines[1:], ""])):  # noqa: B905
        if _TIMING.match(line):
            is_spoken = True
        elif "-->" in line and re.search(r"\d:\d", line):
            raise source.failure("the times of this cue cannot be read", numbered[at][0])
        elif "-->" in after and (line.isdecimal() or (is_vtt and not before)):
            continue  # the cue's number or name
        elif is_vtt and not before and _NO_CUE.match(line):
            is_spoken = False
        elif is_spoken and (words := html.unescape(_MARKUP.sub("", line)).strip()):
            dash = _NEW_SPEAKER.match(words)
            parts += ["\n\n", words[dash.end() :]] if dash else [" ", words]
    return "".join(parts[1:]) + "\n"
