"""SubRip and WebVTT: the words, without numbers, times and markup."""

import itertools
import re
from collections.abc import Iterator

from arcloom.convert.core.metadata import newdoc
from arcloom.convert.formats.documents.text_column import UNSPACED
from arcloom.convert.formats.format import ReaderOptions, Text
from arcloom.convert.io.source import Source

_TIME = r"(?:\d+:)?\d+:\d+[,.:]\d+"
_TIMING = rf"[ \t]*{_TIME}[ \t]*-->[ \t]*{_TIME}"
START = re.compile(rf"WEBVTT(?!\S)|\s*(?:\d+[ \t]*\n)?{_TIMING}")
_NO_CUE = r"(WEBVTT|NOTE|STYLE|REGION)(?!\S)"
_CLASSES = r"(?:\.[^\s<>]+)?"
_VOICE = rf"<v{_CLASSES}(?:\s+([^<>]*))?>"
# Only what the formats and their players know is markup. `<Enter>` and `x<y and y>z` are words.
_MARKUP = (
    rf"(?i)<r[tp]{_CLASSES}>.*?(?:</r[tp]>|(?=</ruby>)|$)"
    rf"|</?(?:[biuscv]|em|strong|ruby|font|span|lang){_CLASSES}>|<lang{_CLASSES}\s+[\w-]+>"
    rf"|<(?:font|span)\s+[\w-]+\s*=[^<>]*>|<{_TIME}>|\{{\\[^{{}}]*\}}|\{{/?[biu]\}}|\{{y:[biu,]+\}}"
)
_BREAK = r"<(?i:br)\s*/?>|(?<![A-Z]:)\\N"
_ENTITY = r"&(?:[A-Za-z]\w*|#\d{1,7}|#[xX][\da-fA-F]{1,6});"
_NEW_SPEAKER = r"[-–—](?![-\d])\s*|>>\s*"
Cue = list[str]


def texts_of(source: Source, _: ReaderOptions, name: str) -> Iterator[Text]:
    """The file as one document."""
    yield Text(spoken_text(source), newdoc(name), 1)


def spoken_text(source: Source) -> str:
    """A sentence may run on through several cues. A new speaker starts a paragraph."""
    parts, voice, is_new = list[str](), None, False
    is_vtt = source.head().startswith("WEBVTT")
    for line in itertools.chain.from_iterable(_said_once(_cues(source, is_vtt))):
        for text in re.split(_BREAK, line):
            pieces = re.split(_VOICE if is_vtt else f"^{_VOICE}", text)
            for speaker, piece in zip([voice, *pieces[1::2]], pieces[::2], strict=True):
                is_new, voice = is_new or speaker != voice, speaker
                if not (words := _words(piece)):
                    continue
                if dash := re.match(_NEW_SPEAKER, words):
                    is_new, words = True, words[dash.end() :]
                if words:
                    parts += ["\n\n" if is_new else _joiner(parts, words), words]
                    is_new = False
    return "".join(parts[1:]) + "\n"


def _joiner(parts: list[str], words: str) -> str:
    """In a script without spaces, a line may break anywhere, as in plain text."""
    sides = (parts[-1][-1] if parts else "") + words[0]
    return "\n" if not sides.isascii() and re.search(UNSPACED, sides) else " "


def _words(line: str) -> str:
    import html.entities  # its table of entities is slow to load

    def character(entity: re.Match[str]) -> str:
        is_known = entity[0][1] == "#" or entity[0][1:] in html.entities.html5
        return html.unescape(entity[0]) if is_known else entity[0]

    return re.sub(_ENTITY, character, re.sub(_MARKUP, "", line)).strip()


def _cues(source: Source, is_vtt: bool) -> list[Cue]:
    """Each one's lines. Only an empty line ends a cue of WebVTT: one with a space does not."""
    numbered, cues, is_spoken = list(source.checked_lines()), list[Cue](), False
    lines, is_timing = [line for _, line in numbered], re.compile(_TIMING).match
    for (number, line), before, after in zip(numbered, ["", *lines], [*lines[1:], ""]):  # noqa: B905
        opens_block = not before or (not before.strip() and bool(cues and cues[-1]))
        if is_timing(line):
            is_spoken = True
            cues.append([])
        elif "-->" in line and re.search(r"\d:\d", line):
            raise source.failure("the times of this cue cannot be read", number)
        elif "-->" in after and (line.strip().isdecimal() or (is_vtt and opens_block)):
            continue  # the cue's number or name
        elif is_vtt and (not before or not cues) and re.match(_NO_CUE, line):
            is_spoken = False
        elif line.strip() and is_spoken:
            cues[-1].append(line.strip())
        elif line.strip() and not is_vtt:
            raise source.failure(
                "this line is in no cue. If the file is prose, say --from text", number
            )
    return cues


def _said_once(cues: list[Cue]) -> list[Cue]:
    """Automatic captions roll: each cue repeats the last lines of the one before."""
    cues = [cue for cue in cues if cue]
    words = [list(map(_words, cue)) for cue in cues]
    shared = [0, *itertools.starmap(_overlap, itertools.pairwise(words))][: len(cues)]
    is_timed = [[bool(re.search(f"<{_TIME}>", line)) for line in cue] for cue in cues]
    rolls = sum(0 < count < len(cue) for count, cue in zip(shared, cues, strict=True))
    is_rolling = any(map(any, is_timed)) or rolls > max(1, len(cues) / 4)
    if not is_rolling or 3 * sum(map(bool, shared)) < len(cues):
        return cues
    return [
        [line for at, line in enumerate(cue) if at >= count or timed[at]]
        for cue, count, timed in zip(cues, shared, is_timed, strict=True)
    ]


def _overlap(before: list[str], after: list[str]) -> int:
    counts = range(min(len(before), len(after), 4), 0, -1)
    return next((count for count in counts if before[-count:] == after[:count]), 0)
