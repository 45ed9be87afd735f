"""The method `process` of UDPipe's REST protocol."""

import itertools
import re
from collections import Counter
from collections.abc import Container, Iterator, Mapping

from arcloom.convert.core.errors import quoted
from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence, Word, without_attributes
from arcloom.convert.core.surface import change_misc
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.engine.engine import KEEP, REPLACE
from arcloom.parser.pipeline import sinks
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import Router
from arcloom.parser.server import formats
from arcloom.parser.server.refusals import RefusalError

_PARAMETERS = ("data", "model", "tokenizer", "input", "tagger", "parser", "output")
_OPTIONS = {
    "tokenizer": ("normalized_spaces", "presegmented", "ranges"),
    "tagger": (),
    "parser": ("beam_search",),
}
# UDPipe passes over options that it does not know, so clients say these to mean none.
_YES = ("1", "true", "yes", "on", "default")
_SPACES = ("SpacesBefore", "SpacesInToken", "SpacesAfter")


def _refuse_others(
    kind: str, names: list[str], known: Mapping[str, object] | tuple[str, ...]
) -> None:
    for name in names:
        if name not in known:
            others = f" Choose from: {', '.join(known)}" if known else ""
            raise RefusalError(f"the {kind} {quoted(name)} is not supported.{others}")


def _options(kind: str, text: str, known: tuple[str, ...]) -> dict[str, str]:
    parts = (part for part in text.split(";") if part and part.lower() not in _YES)
    found = dict(part.partition("=")[::2] for part in parts)
    _refuse_others(
        f"{kind} option",
        [p for p in text.split(";") if p.partition("=")[0] in found.keys() - known],
        known,
    )
    return found


def _format(kind: str, text: str, known: Mapping[str, tuple[str, ...]]) -> tuple[str, list[str]]:
    """Its name, and its options."""
    name, _, options = (text or "conllu").partition("=")
    _refuse_others(kind, [name], known)
    return name, list(_options(kind, options, known[name]))


class Order:
    """What a request asks for. Making one refuses all that is not supported."""

    def __init__(self, given: Mapping[str, str]) -> None:
        _refuse_others("parameter", list(given), _PARAMETERS)
        if "data" not in given:
            raise RefusalError("the parameter 'data' is missing")
        self.data, self.steps = given["data"], dict[str, dict[str, str]]()
        for step, known in _OPTIONS.items():
            if given.get(step, "none") != "none":
                self.steps[step] = _options(step, given[step], known)
        is_text = "tokenizer" in self.steps
        self.input = _format("input", "" if is_text else given.get("input", ""), formats.INPUTS)[0]
        self.output, self.output_options = _format(
            "output", given.get("output", ""), formats.OUTPUTS
        )
        if not re.fullmatch(
            "[0-9]{1,4}", beam := self.steps.get("parser", {}).get("beam_search", "1")
        ):
            raise RefusalError(f"beam_search needs a number, not {quoted(beam)}")
        self.beam = max(int(beam), 1)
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
        beam=order.beam,
        threads=1,
    )
    pipeline = Pipeline(router, options, parses=bool(steps - {"tokenizer"}))
    pairs: Iterator[tuple[Sentence, Sentence]]
    if tokenizer is None:
        given, copies = itertools.tee(formats.sentences_of(order.data, order.input))
        parses = sinks.sentences(pipeline, pipeline.sources.sentences(copies))
        pairs = zip(parses, given, strict=True) if steps else zip(given, copies, strict=True)
    else:
        chunks = sinks.conllu(pipeline, pipeline.sources.text(order.data))
        text = b"".join(text for _, text in chunks)
        is_normalized = "normalized_spaces" in tokenizer
        is_plain = order.output == "conllu" and not (is_normalized or "v1" in order.output_options)
        if len(steps) != 2 and is_plain:
            return text.decode(), pipeline.languages
        pairs = ((parse, _bare(parse, is_normalized)) for parse in sentences_in(text))
    sentences = (_with_columns(sentence, parse, steps) for parse, sentence in pairs)
    return formats.written(sentences, order.output, order.output_options), pipeline.languages


def _bare(parse: Sentence, is_normalized: bool) -> Sentence:
    """Only its words. If it `is_normalized`, they say no more of spaces than whether one
    follows."""
    words = [Word(word.form, misc=word.misc, id=word.id) for word in parse]
    bare = Sentence(words, parse.comments, parse.extras[:])
    for token in surface(bare) if is_normalized else ():
        change_misc(bare, token, lambda misc: without_attributes(misc, *_SPACES))
    return bare


def _with_columns(sentence: Sentence, parse: Sentence, steps: Container[str]) -> Sentence:
    """Only the columns of the ordered steps change."""
    sentence = sentence.without_deps() if "parser" in steps else sentence
    for word, new in zip(sentence, parse, strict=True):
        if "tagger" in steps:
            word.lemma, word.upos, word.xpos, word.feats = new.lemma, new.upos, new.xpos, new.feats
        if "parser" in steps:
            word.head, word.deprel = new.head, new.deprel
    return sentence
