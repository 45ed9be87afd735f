"""The method `process` of UDPipe's REST protocol."""

import io
import itertools
from collections import Counter
from collections.abc import Callable, Container, Iterator, Mapping

from arcloom.convert.core.errors import quoted
from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.core.surface import opens_paragraph
from arcloom.convert.io.inputs import OpenFile
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.engine.engine import KEEP, REPLACE
from arcloom.parser.pipeline import sinks
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import Router
from arcloom.parser.server.refusals import RefusalError

_PARAMETERS = ("data", "model", "tokenizer", "input", "tagger", "parser", "output")
_OPTIONS = {"tokenizer": ("presegmented", "ranges"), "tagger": (), "parser": ()}
# UDPipe's name for each format, and ours.
_INPUTS = {"conllu": "conllu", "horizontal": "tokens", "vertical": "vertical"}
_OUTPUTS: dict[str, Callable[[Sentence], str]] = {
    "conllu": to_conllu,
    "horizontal": lambda sentence: (
        " ".join(word.form.replace(" ", "\xa0") for word in sentence) + "\n"
    ),
    "plaintext": lambda sentence: spelled_out(surface(sentence)).rstrip() + "\n",
    "vertical": lambda sentence: "".join(word.form + "\n" for word in sentence) + "\n",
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
            self.steps[step] = [part.removesuffix("=") for part in given[step].split(";") if part]
            _refuse_others(f"{step} option", self.steps[step], _OPTIONS[step])
        self.input, self.output = (given.get(key) or "conllu" for key in ("input", "output"))
        _refuse_others("input", [self.input] * ("tokenizer" not in self.steps), _INPUTS)
        _refuse_others("output", [self.output], _OUTPUTS)
        if "\0" in self.data:
            raise RefusalError("the data has a zero byte, and so is no text")


def process(order: Order, router: Router) -> tuple[str, Counter[str]]:
    """The result in the ordered format, and the number of sentences in each language."""
    steps, tokenizer = order.steps.keys(), order.steps.get("tokenizer")
    if engine := router.named:
        able = {"tokenizer": router.reads_text, "tagger": engine.can_tag, "parser": engine.has_tree}
        for step in (step for step in steps if not able[step]):
            raise RefusalError(f"this model has no {step}")
    options = Options(
        tags=REPLACE if "tagger" in steps and tokenizer is None else KEEP,
        lines="presegmented" in (tokenizer or ()),
        offsets="ranges" in (tokenizer or ()),
        threads=1,
    )
    pipeline = Pipeline(router, options, parses=bool(steps - {"tokenizer"}))
    pairs: Iterator[tuple[Sentence, Sentence]]
    if tokenizer is None:
        given, copies = itertools.tee(given_sentences(order.data, _INPUTS[order.input]))
        parses = sinks.sentences(pipeline, pipeline.sources.sentences(copies))
        pairs = zip(parses, given, strict=True) if steps else zip(given, copies, strict=True)
    else:
        chunks = sinks.conllu(pipeline, pipeline.sources.text(order.data))
        text = b"".join(text for _, text in chunks)
        if len(steps) != 2 and order.output == "conllu":
            return text.decode(), pipeline.languages
        pairs = ((parse, _bare(parse)) for parse in sentences_in(text))
    sentences = (_with_columns(sentence, parse, steps) for parse, sentence in pairs)
    return _written(sentences, order.output), pipeline.languages


def given_sentences(data: str, format: str, with_arcs: bool = False) -> Iterator[Sentence]:
    """Those of a text whose words are given. Only `with_arcs` are bad heads an error."""
    if format == "vertical":  # a word a line, whatever it looks like
        words = (line.partition("\t")[0].strip().replace(" ", "\xa0") for line in data.split("\n"))
        data, format = "".join(f"{word} " if word else "\n" for word in words), "tokens"
    file = OpenFile(io.StringIO(data), "data")
    for sentence in Reader(Reading(format=format), check_heads=with_arcs).sentences([file]):
        for word in sentence if format == "tokens" else ():
            word.form = word.form.replace("\xa0", " ")
        yield sentence


def _bare(parse: Sentence) -> Sentence:
    words = [Word(word.form, misc=word.misc, id=word.id) for word in parse]
    return Sentence(words, parse.comments, parse.extras)


def _with_columns(sentence: Sentence, parse: Sentence, steps: Container[str]) -> Sentence:
    """Only the columns of the ordered steps change."""
    sentence = sentence.without_deps() if "parser" in steps else sentence
    for word, new in zip(sentence, parse, strict=True):
        if "tagger" in steps:
            word.lemma, word.upos, word.xpos, word.feats = new.lemma, new.upos, new.xpos, new.feats
        if "parser" in steps:
            word.head, word.deprel = new.head, new.deprel
    return sentence


def _written(sentences: Iterator[Sentence], format: str) -> str:
    """Plain text has a blank line between paragraphs."""
    return "".join(
        "\n" * (format == "plaintext" and number > 0 and opens_paragraph(sentence))
        + _OUTPUTS[format](sentence)
        for number, sentence in enumerate(sentences)
    )
