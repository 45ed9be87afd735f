"""The method `process` of UDPipe's REST protocol."""

import io
from collections.abc import Callable, Iterator, Mapping

from arcloom.convert.core.errors import quoted
from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.surface import opens_paragraph
from arcloom.convert.io.inputs import OpenFile
from arcloom.convert.reader.options import Reading
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.arrays.sentence_ids import Numbering
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.engine.engine import KEEP, REPLACE, Engine
from arcloom.parser.features.tokens import tokens_of
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.prose import Prose, passages_in, segmented
from arcloom.parser.pipeline.rendering import annotated
from arcloom.parser.pipeline.suitability import Suitability
from arcloom.parser.server.refusals import RefusalError

_PARAMETERS = ("data", "model", "tokenizer", "input", "tagger", "parser", "output")
_OPTIONS = {"tokenizer": ("presegmented", "ranges"), "tagger": (), "parser": ()}
# UDPipe's name for each format, and ours.
_INPUTS = {"conllu": "conllu", "horizontal": "tokens", "vertical": "vertical"}
_OUTPUTS: dict[str, Callable[[Sentence], str]] = {
    "conllu": to_conllu,
    "horizontal": lambda own: " ".join(word.form.replace(" ", "\xa0") for word in own) + "\n",
    "plaintext": lambda own: spelled_out(surface(own)).rstrip() + "\n",
    "vertical": lambda own: "".join(word.form + "\n" for word in own) + "\n",
}


def _refuse_others(
    kind: str, names: list[str], known: Mapping[str, object] | tuple[str, ...]
) -> None:
    for name in names:
        if name not in known:
            others = f" Choose from: {', '.join(known)}" if known else ""
            raise RefusalError(f"the {kind} {quoted(name)} is not supported.{others}")


class Order:
    """What a request asks for. Making one refuses all that is not supported."""

    def __init__(self, given: Mapping[str, str]) -> None:
        _refuse_others("parameter", list(given), _PARAMETERS)
        if "data" not in given:
            raise RefusalError("the parameter 'data' is missing")
        self.data, self.steps = given["data"], dict[str, list[str]]()
        for step in filter(given.__contains__, _OPTIONS):
            self.steps[step] = [own.removesuffix("=") for own in given[step].split(";") if own]
            _refuse_others(f"{step} option", self.steps[step], _OPTIONS[step])
        self.input, self.output = (given.get(key) or "conllu" for key in ("input", "output"))
        _refuse_others("input", [self.input] * ("tokenizer" not in self.steps), _INPUTS)
        _refuse_others("output", [self.output], _OUTPUTS)
        if "\0" in self.data:
            raise RefusalError("the data has a zero byte, and so is no text")


def process(order: Order, engine: Engine) -> str:
    """The result, in the ordered format."""
    able = {"tokenizer": engine.segmenter, "tagger": engine.can_tag, "parser": engine.has_tree}
    for step in order.steps:
        if not able[step]:
            raise RefusalError(f"this model has no {step}")
    suitability = Suitability(engine, "tagger" not in order.steps and "parser" in order.steps)
    if "tokenizer" not in order.steps:
        sentences = given_sentences(order.data, _INPUTS[order.input], engine)
    else:
        is_whole = {"tagger", "parser"} <= order.steps.keys()
        text = from_text(order.data, order.steps["tokenizer"], engine, suitability, is_whole)
        if is_whole and order.output == "conllu":
            return text.decode()
        sentences = sentences_in(text)
        if is_whole:
            return _written(sentences, order.output)
    if order.steps.keys() - {"tokenizer"}:
        sentences = _analysed(sentences, order, engine, suitability)
    return _written(sentences, order.output)


def from_text(
    text: str, options: list[str], engine: Engine, suitability: Suitability, parses: bool = True
) -> bytes:
    """CoNLL-U, for the tokenizer's `options`."""
    by_lines, parts = "presegmented" in options, list[bytes | memoryview]()
    for passage in passages_in(engine, text, by_lines):
        check_stop()
        scanned = segmented(engine, Prose([passage], by_lines), "ranges" in options)
        suitability.follow(scanned.tokens)
        parts.append(annotated(engine, scanned, Options(), None) if parses else scanned.text())
    return Numbering().numbered(b"".join(parts))


def given_sentences(
    data: str, format: str, engine: Engine, with_arcs: bool = False
) -> Iterator[Sentence]:
    """Those of a text whose words are given. Only `with_arcs` are bad heads an error."""
    if format == "vertical":  # a word a line, whatever it looks like
        words = (line.partition("\t")[0].strip().replace(" ", "\xa0") for line in data.split("\n"))
        data, format = "".join(f"{word} " if word else "\n" for word in words), "tokens"
    file = OpenFile(io.StringIO(data), "data")
    for sentence in engine.reader(Reading(format=format), with_arcs).sentences([file]):
        for word in sentence if format == "tokens" else ():
            word.form = word.form.replace("\xa0", " ")
        yield sentence


def _analysed(
    sentences: Iterator[Sentence], order: Order, engine: Engine, suitability: Suitability
) -> Iterator[Sentence]:
    """Only the columns of the ordered steps change."""
    for batch in in_batches(sentences, engine.chunk_divisor):
        check_stop()
        if batch:
            suitability.follow(tokens_of(batch))
        parses = engine.parse(batch, tags=REPLACE if "tagger" in order.steps else KEEP)
        for sentence, parse in zip(batch, parses, strict=True):
            sentence = sentence.without_deps() if "parser" in order.steps else sentence
            for word, new in zip(sentence, parse, strict=True):
                if "tagger" in order.steps:
                    word.lemma, word.upos = new.lemma, new.upos
                    word.xpos, word.feats = new.xpos, new.feats
                if "parser" in order.steps:
                    word.head, word.deprel = new.head, new.deprel
            yield sentence


def _written(sentences: Iterator[Sentence], format: str) -> str:
    """Plain text has a blank line between paragraphs."""
    return "".join(
        "\n" * (format == "plaintext" and number > 0 and opens_paragraph(own))
        + _OUTPUTS[format](own)
        for number, own in enumerate(sentences)
    )
