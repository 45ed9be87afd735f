"""UDPipe's formats of input and output, written as it writes them."""

import io
import json
import re
from collections.abc import Callable, Iterable, Iterator

from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence, Word, attributes
from arcloom.convert.core.surface import opens_paragraph
from arcloom.convert.formats.markup import start_tag
from arcloom.convert.io.inputs import OpenFile
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader

# Each format, with its options.
INPUTS = {"conllu": ("v1", "v2"), "horizontal": (), "vertical": ()}
OUTPUTS = {
    "conllu": ("v1", "v2"),
    "horizontal": ("paragraphs",),
    "vertical": ("paragraphs",),
    "plaintext": ("normalized_spaces",),
    "matxin": (),
    "epe": (),
}
_ESCAPES = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|", "\\": "\\"}


def sentences_of(data: str, format: str) -> Iterator[Sentence]:
    """Those of a text whose words are given."""
    if format == "conllu":
        file = OpenFile(io.StringIO(data), "data")
        yield from Reader(Reading(format=format), check_heads=False).sentences([file])
        return
    data = re.sub(r"(?m)^[ \t]+$", "", re.sub(r"\r\n?", "\n", data.removeprefix("\ufeff")))
    number = 0
    between = "\n" if format == "horizontal" else "\n\n"
    for paragraph in re.split(f"{between}\n+", data.strip("\n")):
        comments = ["# newdoc"] * (not number) + ["# newpar"]
        for text in filter(None, paragraph.split(between)):
            if format == "horizontal":
                forms = [form.replace("\xa0", " ") for form in re.findall("[^ \t]+", text)]
            else:
                forms = [line.partition("\t")[0] for line in text.split("\n")]
            if words := [Word(form) for form in forms if form.strip()]:
                number += 1
                yield Sentence(words, [*comments, f"# sent_id = {number}"])
                comments = []


def written(sentences: Iterable[Sentence], format: str, options: list[str]) -> str:
    """Some sentences in one of the OUTPUTS."""
    if format == "matxin":
        texts = [_matxin(number, sentence) for number, sentence in enumerate(sentences, 1)]
        return f"<corpus>{''.join(texts)}</corpus>\n"
    if format == "epe":
        return "".join(_epe(number, sentence) for number, sentence in enumerate(sentences, 1))
    parts_paragraphs = "paragraphs" in options or "normalized_spaces" in options
    writers: dict[str, Callable[[Sentence], str]] = {
        "conllu": _first_conllu if "v1" in options else to_conllu,
        "horizontal": lambda words: " ".join(w.form.replace(" ", "\xa0") for w in words) + "\n",
        "vertical": lambda words: "".join(word.form + "\n" for word in words) + "\n",
        "plaintext": _normalized if options else _exact_text,
    }
    return "".join(
        "\n" * (parts_paragraphs and number > 0 and opens_paragraph(sentence))
        + writers[format](sentence)
        for number, sentence in enumerate(sentences)
    )


def _first_conllu(sentence: Sentence) -> str:
    """Version 1 has no empty nodes, and no spaces in words."""
    lines = to_conllu(sentence).split("\n")
    rows = (line.split("\t") for line in lines if not re.match(r"[0-9]+\.", line))
    return "\n".join(
        "\t".join(cell.replace(" ", "_") if 0 < n < 3 else cell for n, cell in enumerate(row))
        for row in rows
    )


def _normalized(sentence: Sentence) -> str:
    return spelled_out(surface(sentence)).removesuffix(" ") + "\n"


def _exact_text(sentence: Sentence) -> str:
    of_tokens = {first - 1: cells[-1] for first, _, cells in sentence.multiword_tokens()}
    parts: list[str] = []
    for token in surface(sentence):
        misc = attributes(of_tokens.get(token.first, sentence[token.first].misc))
        before, inside, after = (
            re.sub(r"\\(?:u([0-9A-Fa-f]{4})|([strnp\\]))", _character, misc.get(f"Spaces{key}", ""))
            for key in ("Before", "InToken", "After")
        )
        parts += before, inside or token.form, after or " " * token.space_after
    return "".join(parts)


def _character(escape: re.Match[str]) -> str:
    return chr(int(escape[1], 16)) if escape[1] else _ESCAPES[escape[2]]


def _given(cell: str) -> str:
    return "" if cell == BLANK else cell


def _dependents(sentence: Sentence) -> dict[int | None, list[int]]:
    found: dict[int | None, list[int]] = {}
    for number, word in enumerate(sentence, 1):
        found.setdefault(word.head, []).append(number)
    return found


def _matxin(number: int, sentence: Sentence) -> str:
    lines, dependents = [f'\n<SENTENCE ord="{number}" alloc="0">'], _dependents(sentence)
    # Each word with its depth. A 0 stands for the end of a node.
    waiting = [(root, 1) for root in reversed(dependents.get(0, []))]
    while waiting:
        place, depth = waiting.pop()
        if not place:
            lines.append(" " * depth + "</NODE>")
            continue
        word, below = sentence[place - 1], dependents.get(place, [])
        values = {"ord": str(place), "alloc": "0", "form": word.form, "lem": word.lemma}
        tag = start_tag("NODE", values | {"mi": _given(word.feats), "si": _given(word.deprel)})
        lines.append(" " * depth + (tag if below else tag[:-1] + "/>"))
        waiting += [(0, depth)] * bool(below) + [(child, depth + 1) for child in reversed(below)]
    return "\n".join([*lines, "</SENTENCE>\n"])


def _epe(number: int, sentence: Sentence) -> str:
    nodes, dependents = list[dict[str, object]](), _dependents(sentence)
    for place, word in enumerate(sentence, 1):
        nodes.append(node := {"id": place, "form": word.form})
        if span := re.search(r"(?:^|\|)TokenRange=([0-9]+):([0-9]+)", word.misc):
            node |= {"start": int(span[1]), "end": int(span[2])}
        if word.head == 0:
            node["top"] = True
        tags = {"lemma": word.lemma, "upos": _given(word.upos), "xpos": _given(word.xpos)}
        node["properties"] = tags | attributes(word.feats)
        if below := dependents.get(place):
            node["edges"] = [{"label": _given(sentence[n - 1].deprel), "target": n} for n in below]
    graph = {"id": number, "nodes": nodes}
    return json.dumps(graph, ensure_ascii=False, separators=(", ", ":")) + "\n"
