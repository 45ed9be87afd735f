"""A program that writes a little, and waits for the answer."""

import os
import select
import subprocess
import threading

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arcloom.convert.io.passages import passages
from support import ARCLOOM, rows, run

WORDS = "Dogs", "Cats", "Birds"
CONLLU = rows("# sent_id = {0}\n1 {0} _ _ _ _ _ _ _ _\n2 sleep _ _ _ _ _ _ _ _")
CASES = {
    "lines": (["--from", "lines"], "", "{} sleep.\n"),
    "one thread": (["--from", "lines", "--threads", "1", "--to", "tsv"], "", "{} sleep.\r\n"),
    "paragraphs": ([], "", "{}\nsleep.\n\n"),
    "tokens": (["--from", "tokens"], "", "{} sleep .\n"),
    "tagged": (["--from", "tagged"], "", "{}/NNS sleep/VBP ./.\n"),
    "conllu": ([], "", CONLLU),
    "conllu as objects": (["--keep-arcs"], "", CONLLU),
    "vertical": (["--to", "vertical"], "<text>\n", "<s>\n{}\tNNS\nsleep\tVBP\n</s>\n"),
    "jsonl": ([], "", '{{"text": "{} sleep at night."}}\n'),
    "csv": ([], "id,text\n", '{0},"{0} sleep,\nand so do we."\n'),
    "xml": (["--from", "xml"], "<doc>\n", "<p>{} sleep.</p>\n"),
}


def read_until(process, word):
    found = b""
    while f"{word}\t".encode() not in found:
        assert select.select([process.stdout], [], [], 120)[0], f"no answer with {word}"
        more = os.read(process.stdout.fileno(), 1 << 16)
        assert more
        found += more
    return found


def talk(options, parts, ending=""):
    command = [*ARCLOOM, "parse", "-m", "en-fast", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            found = b""
            for word, part in zip(WORDS, parts, strict=True):
                process.stdin.write(part.encode())
                process.stdin.flush()
                found += read_until(process, word)
            process.stdin.write(ending.encode())
            process.stdin.close()
            found += process.stdout.read()
            assert process.wait() == 0
        finally:
            process.kill()
    return found.decode()


@pytest.mark.parametrize("name", CASES)
def test_each_unit_is_answered_at_once_and_as_in_a_file(name, file):
    options, opening, unit = CASES[name]
    parts, ending = list(map(unit.format, WORDS)), "</doc>\n" * (name == "xml")
    parts[0] = opening + parts[0]
    whole = run("parse", "-m", "en-fast", *options, file("".join(parts) + ending)).stdout
    assert talk(options, parts, ending) == whole


@pytest.mark.parametrize("name", ["lines", "conllu", "jsonl"])
def test_a_pause_after_much_text_is_answered_too(name):
    options, _, unit = CASES[name]
    parts = ["".join(map(unit.format, [f"N{n}" for n in range(2500)] + [word])) for word in WORDS]
    command = [*ARCLOOM, "parse", "-m", "en-fast", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            for word, part in zip(WORDS, parts, strict=True):
                writer = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=process.stdin)
                feeder = threading.Thread(target=writer.communicate, args=[part.encode()])
                feeder.start()
                assert read_until(process, word).count(b"\tsleep\t") >= 2500
                feeder.join()
        finally:
            process.kill()


@given(st.lists(st.sampled_from(["a", "b c", " ", "\n", "\r\n", "\r", "\n\n"])), st.booleans())
def test_pauses_lose_no_text_and_no_paragraph(pieces, by_lines):
    text = "".join(pieces)
    found = list(passages(pieces, by_lines, None, is_paused=lambda: True))
    assert "".join(item.text for item in found).rstrip() == text.rstrip()
    for one in found:
        before = text[: one.offset + len(one.text) - len(one.text.lstrip())]
        gap = before[len(before.rstrip()) :].replace("\r\n", "\n").replace("\r", "\n")
        assert text.startswith(one.text, one.offset)
        assert one.opens_paragraph == (not before.strip() or gap.count("\n") > 1)
