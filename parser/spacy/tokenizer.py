"""A model's segmenter as spaCy's tokenizer."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.util import registry

from arcloom.convert.core.errors import DataError
from arcloom.convert.core.notation import surface
from arcloom.convert.reader.options import Name
from arcloom.parser.models.file import DEFAULT_MODEL
from arcloom.parser.parser import Parser
from arcloom.parser.spacy import storage

# In `Doc.user_data`: the words of each token that does not spell them out. They are kept as spaCy
# keeps a token's extensions, so that it moves them along when it joins or cuts a `Doc`.
WORDS_OF_TOKENS = "arcloom.words"
NAME = "arcloom.Tokenizer.v1"


def words_of(token: Token) -> list[str]:
    """Those that the tokenizer found in it, if any. An older `Doc` has them all under one key."""
    data: dict[Any, Any] = token.doc.user_data
    stored = data.get(("._.", WORDS_OF_TOKENS, token.idx, None))
    return list(stored or data.get(WORDS_OF_TOKENS, {}).get(str(token.idx), ()))


class Tokenizer:
    """Uses the model of the pipeline's Arcloom component, under whatever name, and leaves saving
    it to that. Without such a component, it keeps the model itself."""

    def __init__(self, nlp: Language, model: str, lexicon: str | list[str] | None) -> None:
        self._nlp, self.vocab = nlp, nlp.vocab
        self._load: Callable[[], Parser] = partial(Parser.load, model, lexicon=lexicon)
        self._parser: Parser | None = None

    def remember(self, parser: Parser) -> None:
        """Use this model if the pipeline has no Arcloom component."""
        self._parser = parser

    def _component(self) -> Any:
        names = self._nlp.component_names
        component_names = (
            name for name in names if self._nlp.get_pipe_meta(name).factory == "arcloom"
        )
        return next(map(self._nlp.get_pipe, component_names), None)

    @property
    def parser(self) -> Parser:
        """The one that finds the tokens."""
        component = self._component()
        self._parser = component.parser if component else self._parser or self._load()
        return self._parser

    def pipe(self, texts: Iterable[str], batch_size: int = 1000) -> Iterator[Doc]:
        """A `Doc` for each text."""
        return map(self, texts)

    def __call__(self, text: str) -> Doc:
        spans, starts, parts = list[tuple[int, int]](), set(), dict[Any, Any]()
        for sentence in self.parser.tokenise(text):
            starts.add(sentence[0].start)
            spans += dict.fromkeys((word.start or 0, word.end or 0) for word in sentence)
            for token in surface(sentence):
                token_words = sentence[token.first : token.stop]
                if len(token_words) > 1 and token_words[0].start == token_words[1].start:
                    parts["._.", WORDS_OF_TOKENS, token_words[0].start, None] = [
                        word.form for word in token_words
                    ]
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
        doc.user_data.update(parts)
        return doc

    def to_bytes(self, **_: object) -> bytes:
        """The model, unless a component saves it."""
        return b"" if self._component() else storage.to_bytes(self.parser)

    def from_bytes(self, data: bytes, **_: object) -> "Tokenizer":
        """Load what `to_bytes` gave."""
        if data:
            self._parser = storage.from_bytes(data)
        return self

    def to_disk(self, path: Name, **_: object) -> None:
        """Save the model, unless a component does."""
        if not self._component():
            storage.to_folder(self.parser, Path(path))

    def from_disk(self, path: Name, **_: object) -> "Tokenizer":
        """The model lies in its own folder, or in that of a component which may be excluded."""
        if not self._component():
            for file in sorted(Path(path).parent.glob(f"*/{storage.MODEL}")):
                with suppress(DataError):  # another library's model
                    self._parser = storage.from_folder(file.parent)
        return self


@registry.tokenizers(NAME)  # type: ignore[untyped-decorator]
def make_tokenizer(
    model: str = DEFAULT_MODEL, lexicon: str | list[str] | None = None
) -> Callable[[Language], Tokenizer]:
    """What a pipeline's configuration names."""
    return partial(Tokenizer, model=model, lexicon=lexicon)
