"""The spaCy pipeline component `arcloom`, which spaCy finds through an entry point."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc, Token

from arcloom.convert.errors import UsageError
from arcloom.convert.sentence import BLANK, Sentence, Word
from arcloom.parser.model import DEFAULT_MODEL
from arcloom.parser.parser import Parser

_SAVED = "model.safetensors"
# spaCy's own names for the label of a root, and of white space.
_ROOT, _SPACE = "ROOT", "dep"


class Component:
    """Sets heads and labels on a tagged `Doc`. One without sentence starts is one sentence."""

    def __init__(self, model: str, beam: int) -> None:
        self._model, self._beam = model, beam

    @cached_property
    def parser(self) -> Parser:
        """Loaded on first use, since a saved pipeline brings its own copy."""
        return Parser.load(self._model)

    def __call__(self, doc: Doc) -> Doc:
        if len(doc) and not (doc.has_annotation("TAG") or doc.has_annotation("POS")):
            raise UsageError("the Doc has no tags: put a tagger before the arcloom component")
        spans = list(doc.sents) if doc.has_annotation("SENT_START") else [doc[:]]
        groups = [[token for token in span if not token.is_space] for span in spans]
        sentences = (Sentence(list(map(_word, tokens))) for tokens in groups)
        parses = self.parser.parse_all(sentences, beam=self._beam, threads=1)
        arcs: Any = np.zeros((len(doc), 2), np.uint64)
        for span, tokens, parsed in zip(spans, groups, parses, strict=True):
            found = {
                token.i: (tokens[word.head - 1].i, word.deprel) if word.head else (token.i, _ROOT)
                for token, word in zip(tokens, parsed, strict=True)
            }
            neighbour = tokens[0].i if tokens else span.start
            for index in range(span.start, span.end):
                neighbour = index if index in found else neighbour
                head, label = found.get(index, (neighbour, _SPACE if neighbour != index else _ROOT))
                arcs[index] = (head - index) % 2**64, doc.vocab.strings.add(label)
        return doc.from_array(["HEAD", "DEP"], arcs) if len(doc) else doc

    def to_disk(self, path: Path, exclude: Iterable[str] = ()) -> None:
        """Save the model with the pipeline."""
        path.mkdir(exist_ok=True)
        self.parser.save(path / _SAVED)

    def from_disk(self, path: Path, exclude: Iterable[str] = ()) -> "Component":
        """Load the model that was saved with the pipeline."""
        self.parser = Parser.load(path / _SAVED)
        return self


def _word(token: Token) -> Word:
    columns = (token.lemma_, token.pos_, token.tag_, str(token.morph))
    lemma, upos, xpos, feats = (column or BLANK for column in columns)
    return Word(token.text, lemma, upos, xpos, feats)


@Language.factory(
    "arcloom",
    default_config={"model": DEFAULT_MODEL, "beam": 1},
    assigns=["token.head", "token.dep"],
)
def make_component(nlp: Language, name: str, model: str, beam: int) -> Component:
    """`nlp.add_pipe("arcloom", config={"model": "en-fast"})`"""
    return Component(model, beam)
