"""The spaCy pipeline component `arcloom`, which spaCy finds through an entry point."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.scorer import Scorer
from spacy.tokens import Doc, Span, Token
from spacy.training import Example

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS, Sentence, Word
from arcloom.convert.reader.options import Name
from arcloom.parser.engine.engine import FILL, KEEP
from arcloom.parser.models.config import LEMMAS, SENTENCES, TAG_TASKS, TREE
from arcloom.parser.models.file import DEFAULT_MODEL
from arcloom.parser.parser import Parser
from arcloom.parser.spacy import storage
from arcloom.parser.spacy.noun_chunks import noun_chunks
from arcloom.parser.spacy.tokenizer import words_of

# spaCy's own names for the label of a root, and of white space.
_ROOT, _SPACE = "ROOT", "dep"


class Component:
    """Sets heads and labels. If the model can, it also decides the sentence starts that are still
    open, and completes the tags and lemmas of a sentence in which some word has no tag."""

    def __init__(self, model: str, beam: int, lexicon: str | list[str] | None = None) -> None:
        self._model, self._beam, self._lexicon = model, beam, lexicon

    @cached_property
    def parser(self) -> Parser:
        """Loaded on first use, since a saved pipeline brings its own copy."""
        return Parser.load(self._model, lexicon=self._lexicon)

    @cached_property
    def _info(self) -> dict[str, Any]:
        return self.parser.info()

    @property
    def labels(self) -> tuple[str, ...]:
        """Those that it can give, for `nlp.pipe_labels`."""
        try:
            return tuple(sorted({_ROOT, *self._info["labels"]} - {"root"}))
        except DataError:  # spaCy asks before it loads a saved copy of files that may be gone
            return ()

    def __call__(self, doc: Doc) -> Doc:
        if not len(doc):
            return doc
        tasks = set(self._info["tasks"])
        if TREE not in tasks:
            raise UsageError("the arcloom component needs a model that has learned trees")
        if not (doc.has_annotation("TAG") or doc.has_annotation("POS") or tasks & set(TAG_TASKS)):
            raise UsageError("the Doc has no tags: put a tagger before the arcloom component")
        spans = self._sentences(doc)
        groups = [
            [(t, word) for t in span if not t.is_space for word in _words(t)] for span in spans
        ]
        given = [Sentence([word for _, word in group]) for group in groups]
        can_tag = bool(tasks & set(TAG_TASKS))
        modes = [
            FILL if can_tag and any(w.tag == BLANK for w in sentence) else KEEP
            for sentence in given
        ]
        parses = {
            mode: self.parser.parse_all(
                [sentence for sentence, wanted in zip(given, modes, strict=True) if wanted == mode],
                beam=self._beam,
                tags=mode,
                threads=1,
            )
            for mode in set(modes)
        }
        arcs: Any = np.zeros((len(doc), 2), np.uint64)
        for span, group, mode in zip(spans, groups, modes, strict=True):
            tokens, parsed = [token for token, _ in group], next(parses[mode])
            _attach(span, tokens, parsed, arcs)
            if mode == FILL:
                for token, word in _speakers(tokens, parsed).items():
                    _tag(token, word)
        doc.from_array(["HEAD", "DEP"], arcs)
        doc.noun_chunks_iterator = noun_chunks  # type: ignore[attr-defined]
        return doc

    def _sentences(self, doc: Doc) -> list[Span]:
        marks, starts = [token.is_sent_start for token in doc], set()
        if None in marks and SENTENCES in self._info["tasks"]:
            starts = {sentence[0].start for sentence in self.parser.tokenise(doc.text)[1:]}
        marks = [
            t.idx in starts if mark is None else mark for t, mark in zip(doc, marks, strict=True)
        ]
        firsts = [0, *(place for place, mark in enumerate(marks) if mark and place)]
        return [
            doc[first:stop] for first, stop in zip(firsts, [*firsts[1:], len(doc)], strict=True)
        ]

    def score(self, examples: Iterable[Example], **_: object) -> dict[str, Any]:
        """What `nlp.evaluate` reports, under the names that spaCy's own components use."""
        every, tasks = list(examples), self._info["tasks"]
        scores = Scorer.score_spans(
            every, "sents", has_annotation=lambda doc: doc.has_annotation("SENT_START")
        )
        scores |= Scorer.score_deps(
            every, "dep", getter=lambda token, _: token.dep_.lower(), ignore_labels=("p", "punct")
        )
        for task, name in (("upos", "pos"), ("xpos", "tag"), (LEMMAS, "lemma")):
            scores |= Scorer.score_token_attr(every, name) if task in tasks else {}
        scores.pop("sents_per_type", None)
        return scores

    def to_bytes(self, exclude: Iterable[str] = ()) -> bytes:
        """The model, for `nlp.to_bytes`."""
        return storage.to_bytes(self.parser)

    def from_bytes(self, data: bytes, exclude: Iterable[str] = ()) -> "Component":
        """Load the model from `to_bytes`."""
        self.parser = storage.from_bytes(data)
        self._info = self.parser.info()
        return self

    def to_disk(self, path: Name, exclude: Iterable[str] = ()) -> None:
        """Save the model with the pipeline."""
        storage.to_folder(self.parser, Path(path))

    def from_disk(self, path: Name, exclude: Iterable[str] = ()) -> "Component":
        """Load the model that was saved with the pipeline."""
        self.parser = storage.from_folder(Path(path))
        self._info = self.parser.info()
        return self


def _words(token: Token) -> list[Word]:
    if not (token.pos or token.tag) and (parts := words_of(token)):
        return list(map(Word, parts))
    columns = (token.lemma_, token.pos_, token.tag_, str(token.morph))
    lemma, upos, xpos, feats = (column or BLANK for column in columns)
    return [Word(token.text, lemma, upos, xpos, feats)]


def _speakers(tokens: list[Token], parsed: Sentence) -> dict[Token, Word]:
    """The word that stands for each token: of several, the highest in the tree."""
    speakers: dict[Token, Word] = {}
    for token, word in zip(tokens, parsed, strict=True):
        if token not in speakers or _depth(parsed, word) < _depth(parsed, speakers[token]):
            speakers[token] = word
    return speakers


def _depth(parsed: Sentence, word: Word) -> int:
    depth = 0
    while word.head:
        word, depth = parsed[word.head - 1], depth + 1
    return depth


def _attach(span: Span, tokens: list[Token], parsed: Sentence, arcs: Any) -> None:
    """White space depends on the word before it."""
    found = {
        token.i: (tokens[word.head - 1].i, word.deprel) if word.head else (token.i, _ROOT)
        for token, word in _speakers(tokens, parsed).items()
    }
    neighbour = tokens[0].i if tokens else span.start
    for index in range(span.start, span.end):
        neighbour = index if index in found else neighbour
        head, label = found.get(index, (neighbour, _SPACE if neighbour != index else _ROOT))
        arcs[index] = (head - index) % 2**64, span.doc.vocab.strings.add(label)


def _tag(token: Token, word: Word) -> None:
    """What an earlier component has set stays."""
    if word.upos in UNIVERSAL_TAGS and not token.pos:
        token.pos_ = word.upos
    if word.xpos != BLANK and not token.tag:
        token.tag_ = word.xpos
    if word.lemma != BLANK and not token.lemma_:
        token.lemma_ = word.lemma
    if ("=" in word.feats or word.tag != BLANK) and not token.has_morph():
        token.set_morph(word.feats if "=" in word.feats else "")  # type: ignore[attr-defined]


@Language.factory(
    "arcloom",
    default_config={"model": DEFAULT_MODEL, "beam": 1, "lexicon": None},
    assigns=[
        *(f"token.{name}" for name in "head dep is_sent_start tag pos morph lemma".split()),
        "doc.sents",
    ],
    default_score_weights={"dep_uas": 0.5, "dep_las": 0.5, "sents_f": 0.0},
)
def make_component(
    nlp: Language, name: str, model: str, beam: int, lexicon: str | list[str] | None = None
) -> Component:
    """`nlp.add_pipe("arcloom", config={"model": "en-fast"})`"""
    nlp.vocab.get_noun_chunks = noun_chunks  # type: ignore[assignment]
    return Component(model, beam, lexicon)
