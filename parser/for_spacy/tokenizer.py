"""A model's segmenter as spaCy's tokenizer."""

from collections.abc import Callable
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.util import registry

from arcloom.convert.reading.options import Name
from arcloom.convert.text.tokens import surface
from arcloom.parser.parser import Parser

# In `Doc.user_data`: the words of each token that does not spell them out, by its offset as text.
WORDS_OF_TOKENS = "arcloom.words"
NAME = "arcloom.Tokenizer.v1"


class Tokenizer:
    """Uses the model of the pipeline's component `arcloom`, which also saves it."""

    def __init__(self, nlp: Language) -> None:
        self._nlp, self.vocab = nlp, nlp.vocab

    def __call__(self, text: str) -> Doc:
        component: Any = self._nlp.get_pipe("arcloom")
        parser: Parser = component.parser
        spans, starts, parts = list[tuple[int, int]](), set(), {}
        for sentence in parser.tokenise(text):
            starts.add(sentence[0].start)
            spans += dict.fromkeys((word.start or 0, word.end or 0) for word in sentence)
            for token in surface(sentence):
                own = sentence[token.first : token.stop]
                if len(own) > 1 and own[0].start == own[1].start:
                    parts[str(own[0].start)] = [word.form for word in own]
        # White space other than one space after a word is a token, as spaCy has it.
        words, spaces, firsts, done = list[str](), list[bool](), list[Any](), 0
        for start, end in [*spans, (len(text), len(text))]:
            if words and text[done:start].startswith(" "):
                spaces[-1], done = True, done + 1
            for word, is_first in ((text[done:start], False), (text[start:end], start in starts)):
                if word:
                    words.append(word)
                    spaces.append(False)
                    firsts.append(is_first and start > spans[0][0])
            done = end
        firsts[:1] = [True] * bool(firsts)
        doc = Doc(self.vocab, words=words, spaces=spaces, sent_starts=firsts)
        doc.user_data[WORDS_OF_TOKENS] = parts
        return doc

    def to_bytes(self, **_: object) -> bytes:
        """There is nothing to save."""
        return b""

    def from_bytes(self, data: bytes, **_: object) -> "Tokenizer":
        """There is nothing to load."""
        return self

    def to_disk(self, path: Name, **_: object) -> None:
        """There is nothing to save."""

    def from_disk(self, path: Name, **_: object) -> "Tokenizer":
        """There is nothing to load."""
        return self


@registry.tokenizers(NAME)  # type: ignore[untyped-decorator]
def make_tokenizer() -> Callable[[Language], Tokenizer]:
    """What a pipeline's configuration names."""
    return Tokenizer
