"""Noticing text that a model was not made for: another tagset, or another language."""

from collections import Counter

from arcloom.convert.core.errors import log, quoted
from arcloom.convert.core.sentence import BLANK
from arcloom.parser.engine.engine import Engine
from arcloom.parser.features.spelling import normalised
from arcloom.parser.features.tokens import Tokens
from arcloom.parser.languages.facts import ANY, shipped_language
from arcloom.parser.pipeline.foreign import better_model, foreign_sentences
from arcloom.parser.pipeline.router import Polyglot

# Foreign tagsets share some tags with any model's, such as NN, so a third is already alarming.
_ALARMING_SHARE = 1 / 3
_SAMPLE_WORDS, _FOUND_SHOWN, _EXPECTED_SHOWN = 200, 12, 80


class Suitability:
    """Looks closely at a text's first words, and watches the rest. It gives each warning once."""

    def __init__(self, engine: Engine, checks_tags: bool = True) -> None:
        self._vocabulary, self._can_tag = engine.vocabulary, engine.can_tag
        has_one = not isinstance(engine, Polyglot)
        self._checks_tags = checks_tags and has_one
        self._checks_language = has_one and engine.model.description.language != ANY
        self._named = dict[str, object]()
        self._rows: list[list[str]] = []
        self._engine = engine

    @property
    def wants_words(self) -> bool:
        """Whether more words are wanted."""
        return len(self._rows) < _SAMPLE_WORDS and (self._checks_tags or self._checks_language)

    def restart(self) -> None:
        """Go on to another file."""
        self._rows = []

    def inspect(self, tokens: Tokens) -> None:
        """Look at some more words."""
        sample = tokens.type_of[:_SAMPLE_WORDS].tolist()
        lines = normalised(b"\n".join(tokens.types.split(b"\n", _SAMPLE_WORDS)[:-1])).split("\n")
        self._rows += [lines[number].split("\t") for number in sample]
        if self._checks_tags:
            self._check_tags()
        if self._checks_language:
            self._check_language()

    def follow(self, tokens: Tokens) -> None:
        """Do both, for a caller that has the words only as they are parsed."""
        if self.wants_words:
            self.inspect(tokens)
        self.watch(tokens)

    def watch(self, tokens: Tokens) -> None:
        """Look for single sentences in another language. Any thread may call it."""
        found = foreign_sentences(tokens, self._engine) if self._checks_language else ()
        for code, forms in found:
            if self._named.setdefault(code, forms) is forms:
                log.warning(
                    "part of the text seems to be in %s, as in %s, and its parses will be poor; "
                    "try -m auto",
                    "another language" if code == ANY else shipped_language(code).name,
                    quoted(" ".join(forms), 60),
                )

    def _check_tags(self) -> None:
        known = self._vocabulary.tags
        pairs = [row[2:4] for row in self._rows if not self._can_tag or row[2:4] != [BLANK, BLANK]]
        lost = [tags for tags in pairs if known.isdisjoint(tags)]
        if not known or len(lost) <= _ALARMING_SHARE * len(self._rows):
            return
        self._checks_tags = False
        found = Counter(tag for tags in lost for tag in tags if tag != BLANK)
        log.warning(
            "%d%% of the words have no tag that the model knows (%s), so the parses will be "
            "poor%s. The model expects the tags %s%s",
            round(100 * len(lost) / len(self._rows)),
            " ".join(tag for tag, _ in found.most_common(_FOUND_SHOWN)) or "they have no tags",
            " unless it tags anew, with --tags replace" * self._can_tag,
            " ".join(sorted(known)[:_EXPECTED_SHOWN]),
            " …" if len(known) > _EXPECTED_SHOWN else "",
        )

    def _check_language(self) -> None:
        if name := better_model([row[0] for row in self._rows], self._engine):
            self._checks_language = False
            log.warning(
                "the model knows few of these words, so the text seems to be in another language, "
                "and the parses will be poor; try -m %s",
                name,
            )
