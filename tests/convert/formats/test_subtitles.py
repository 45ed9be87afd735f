"""Only a subtitle's own markup goes, and each word comes once."""

import pytest

from arcloom.convert import read
from support import bundled


def vtt(*cues):
    timed = (f"00:00:{at:02}.000 --> 00:00:{at + 1:02}.000\n{cue}\n" for at, cue in enumerate(cues))
    return "\n".join(["WEBVTT\n", *timed])


def srt(*cues):
    times = "{0}\n00:00:{0:02},000 --> 00:00:{0:02},900\n{1}\n\n"
    return "".join(times.format(at, cue) for at, cue in enumerate(cues, 1))


ROLLING = [
    " \nwe<00:00:00.300><c> went</c><00:00:00.600><c> out</c>",
    "we went out\n ",
    "we went out\nto<00:00:02.300><c> eat</c>",
    "to eat\n ",
]


@pytest.mark.parametrize(
    ("content", "model", "expected"),
    [
        (vtt(*ROLLING), "en-fast", ["we went out to eat"]),
        (srt("<i>Press</i> <Esc> if a<b and b>c."), "en-fast", ["Press <Esc> if a<b and b>c."]),
        (srt("Add &reg=1 to R&amp;D."), "en-fast", ["Add &reg=1 to R&D."]),
        (vtt("<v Ann>so we go\n<v Bo>if you like"), "en-fast", ["so we go", "if you like"]),
        (vtt("NOTE that we left."), "en-fast", ["NOTE that we left."]),
        (vtt("<ruby>山<rt.s>やま</ruby>が見える。"), "ja", ["山が見える。"]),
        (srt("我们明天去图\n书馆。"), "zh", ["我们明天去图书馆。"]),
    ],
)
def test_the_words_of_subtitles(file, tmp_path, content, model, expected):
    bundled(model).parse_files(file(content, "film"), tmp_path / "out.conllu")
    assert [sentence.text for sentence in read(tmp_path / "out.conllu")] == expected
