"""What the page asks of the server, which keeps nothing between two requests."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import msgspec

from arcloom.convert.core.errors import DataError, log
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.convert.core.sentence import BLANK, Sentence, relation
from arcloom.convert.core.word import UNIVERSAL_RELATIONS
from arcloom.convert.drawing.arcs import draw_arcs
from arcloom.convert.drawing.canvas import to_svg
from arcloom.convert.drawing.printable import printable
from arcloom.convert.trees.ud_guidelines import breaches
from arcloom.parser.compiler.threads import check_stop
from arcloom.parser.editor import marks
from arcloom.parser.editor.blocks import Block
from arcloom.parser.editor.corrections import Edit, edited, without_faults
from arcloom.parser.engine.engine import Engine
from arcloom.parser.languages.facts import language_code, language_name
from arcloom.parser.languages.tracker import language_of
from arcloom.parser.pipeline import sinks
from arcloom.parser.pipeline.options import Options
from arcloom.parser.pipeline.pipeline import Pipeline
from arcloom.parser.pipeline.router import ENGLISH, Router

Answer = dict[str, Any]
_NARROWEST, _WIDEST = 280, 4000


class Ask(msgspec.Struct, forbid_unknown_fields=True):
    """`text` is one to parse, or a request to search for. `blocks` are sentences as they stand in
    a file, with its `declaration` of columns. A `sample` of its text tells its language."""

    model: str = ""
    text: str = ""
    blocks: list[str] = []
    declaration: str = ""
    sample: str = ""
    width: int = 1100
    edit: Edit | None = None
    reparse: bool = True


class _Engines:
    """Each sentence gets that of its `# lang`, or else that of its document."""

    def __init__(self, ask: Ask, router: Router) -> None:
        self._router = router
        self._usual = language_of(ask.sample, ENGLISH, router.learned) if router.identifies else ""

    def of(self, sentence: Sentence | None = None) -> Engine | None:
        named = language_code(comment_value(sentence, "lang")) if sentence else ""
        return self._router.engine(named or self._usual)

    def warn(self) -> None:
        log.warning(
            "Nothing was parsed, since the model for %s needs a download: start the server "
            "with -m multi.", language_name(self._usual),
        )  # fmt: skip


def _readable(ask: Ask) -> Iterator[tuple[int, Block]]:
    for place, text in enumerate(ask.blocks):
        check_stop()
        try:
            yield place, Block(text, ask.declaration)
        except DataError:
            continue


def parse(ask: Ask, router: Router) -> Answer:
    """The sentences of a text."""
    pipeline = Pipeline(router, Options(threads=1))
    return {
        "blocks": list(map(to_conllu, sinks.sentences(pipeline, pipeline.sources.text(ask.text))))
    }


def _faults(sentence: Sentence, sound: Sentence) -> dict[int, list[str]]:
    """Those against the guidelines of UD, unless the sentence is of another scheme."""
    found: dict[int, list[str]] = {}
    is_universal = 2 * sum(relation(w.deprel) in UNIVERSAL_RELATIONS for w in sentence) > len(
        sentence
    )
    for _, number, cause in breaches(sound) if is_universal else ():
        found.setdefault(number, []).append(cause)
    for number, word in enumerate(sentence, 1):
        items = [] if word.feats == BLANK or not is_universal else word.feats.split("|")
        for item in (
            item for item in items if not re.fullmatch(r"[A-Z][\w\[\]]*=[A-Z0-9][\w,]*", item)
        ):
            found.setdefault(number, []).append(f"has {item}, which is no feature such as Case=Nom")
    return found


def _view(text: str, ask: Ask) -> Answer:
    check_stop()
    try:
        sentence = Block(text, ask.declaration).sentence
    except DataError as error:
        return {"error": error.cause, "line": error.line}
    sound, broken = without_faults(sentence)
    faults, words = _faults(sentence, sound), []
    for token in (tokens := surface(sentence)):
        for number, word in enumerate(sentence[token.first : token.stop], token.first + 1):
            causes = [f"has no head: {broken[number]}"] if number in broken else []
            words.append(
                {column: getattr(word, column) for column in ("form", *marks.TAG_COLUMNS)}
                | {"head": sound[number - 1].head, "relation": word.deprel}
                | {"corrected": marks.arc_mark(word), "edited": marks.edited_columns(word)}
                | {
                    "token": token.form * (token.stop > token.first + 1),
                    "spaceAfter": token.space_after,
                }
                | {"faults": causes + faults.get(number, [])}
            )
    svg = to_svg(draw_arcs(sound, room=min(max(ask.width, _NARROWEST), _WIDEST)))
    shown = printable(spelled_out(tokens).strip())
    return {"text": shown, "svg": svg, "words": words, "isBroken": bool(broken)}


def draw(ask: Ask, router: Router) -> Answer:
    """Pictures for a width, and the model's relations."""
    engine = _Engines(ask, router).of()
    relations = sorted(engine.labels if engine else UNIVERSAL_RELATIONS)
    return {"views": [_view(text, ask) for text in ask.blocks], "relations": relations}


def correct(ask: Ask, router: Router) -> Answer:
    """The blocks that take the place of the given ones, and their pictures."""
    if ask.edit is None or not ask.blocks:
        raise DataError("a correction needs an edit and its sentence")
    blocks, engines = [Block(text, ask.declaration) for text in ask.blocks], _Engines(ask, router)
    if (engine := engines.of(blocks[0].sentence)) is None:
        engines.warn()
    can_follow = ask.reparse and engine is not None and engine.has_tree
    sentences = edited([block.sentence for block in blocks], ask.edit, engine, can_follow)
    texts = blocks[0].texts(sentences, blocks[-1])
    return {"blocks": texts, "views": [_view(text, ask) for text in texts]}


def fill(ask: Ask, router: Router) -> Answer:
    """The blocks, with the arcs that they lack."""
    texts, engines = ask.blocks[:], _Engines(ask, router)
    for place, block in _readable(ask):
        if not block.sentence.has_heads:
            filled = edited([block.sentence], Edit("fill"), engines.of(block.sentence), False)
            [texts[place]] = block.texts(filled)
    return {"blocks": texts}


def sureness(ask: Ask, router: Router) -> Answer:
    """For each block, the chance of its least sure arc. Where the parser would choose another
    arc, that is what its own choice leaves. The user's arcs are certain."""
    engines, groups = _Engines(ask, router), dict[Engine | None, dict[int, Sentence]]()
    for place, block in _readable(ask):
        groups.setdefault(engines.of(block.sentence), {})[place] = block.sentence
    chances = [0.0] * len(ask.blocks)
    for engine, sentences in groups.items():
        if engine is None or not engine.has_tree:
            raise DataError("no parser for this language is served", skippable=False)
        parses = engine.parse(list(sentences.values()), confidence=True)
        for (place, sentence), parsed in zip(sentences.items(), parses, strict=True):
            pairs = (
                pair for pair in zip(sentence, parsed, strict=True) if not marks.arc_mark(pair[0])
            )
            chances[place] = min(
                (
                    abs(
                        ((word.head, word.deprel) != (best.head, best.deprel))
                        - (best.confidence or 0)
                    )
                    for word, best in pairs
                ),
                default=1.0,
            )
    return {"chances": chances}


def find(ask: Ask, _: Router) -> Answer:
    """The first block in which a request matches, or which has some words; and the words there."""
    from arcloom.convert.grew.lexer import Text
    from arcloom.parser.corpus_search.search import Search, request_for
    from arcloom.parser.corpus_search.sources import batch_of

    search = Search(Text(ask.text if "{" in ask.text else request_for(ask.text, None), "request"))
    sentences = {place: without_faults(block.sentence)[0] for place, block in _readable(ask)}
    for hits in search.hits(
        [("", batch_of(list(sentences.values())))] if sentences else [], 1, True
    ):
        if len(hits.rows):
            match = next(search.matches(hits))
            words = [word.id for word in match.nodes.values() if word.id]
            return {"place": list(sentences)[hits.rows[0, 0]], "words": words}
    return {"place": None}


REQUESTS: dict[str, Callable[[Ask, Router], Answer]] = {
    function.__name__: function for function in (parse, draw, correct, fill, sureness, find)
}
