"""Learning from a better model: it labels raw text, and its pupil learns from that."""

from collections.abc import Iterable

from arcloom.convert.errors import UsageError, log
from arcloom.convert.formats.registry import PLAIN_TEXT
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence
from arcloom.parser.model.config import TAG_TASKS, TREE, Config
from arcloom.parser.parser import Parser

# Longer sentences of raw text are mostly lists and tables.
_LONGEST = 80
# It gains a quarter of a point over greedy search.
_BEAM = 4


def teacher_sentences(config: Config, gold: list[Sentence], threads: int) -> list[Sentence]:
    """The `unlabelled` files as the `teacher` analyses them, without sentences that repeat."""
    if not (config.teacher and config.unlabelled):
        if config.unlabelled:
            raise UsageError(
                "unlabelled text needs a teacher: name a model with the setting teacher"
            )
        if config.teacher:
            log.warning(
                "the teacher has nothing to label: name some text with the setting unlabelled"
            )
        return []
    teacher = Parser.load(config.teacher)
    if TREE not in teacher.info()["tasks"]:
        raise UsageError(f"the teacher {config.teacher} has learned no trees")
    reader, labels = Reader(check_heads=False, takes_text=True), {w.deprel for s in gold for w in s}
    seen, taught = {_key(sentence) for sentence in gold}, list[Sentence]()
    for file in reader.open(config.unlabelled):
        if file.format in PLAIN_TEXT:
            given: Iterable[Sentence] = teacher.tokenise(file.source.whole_text())
        else:
            given = reader.of(file)
        fresh = []
        for sentence in given:
            if 0 < len(sentence) <= _LONGEST and (key := _key(sentence)) not in seen:
                seen.add(key)
                fresh.append(Sentence(sentence.words))
        parsed = teacher.parse_all(fresh, beam=_BEAM, threads=threads, tags=_tags(teacher))
        usable = [s for s in parsed if labels.issuperset(word.deprel for word in s)]
        if 2 * len(usable) < len(fresh):
            log.warning("%s: the teacher gives labels that the treebank lacks", file.source.name)
        taught += usable
    words = sum(map(len, taught))
    log.info("The teacher labelled %s sentences, with %s words.", f"{len(taught):,}", f"{words:,}")
    return taught


def _key(sentence: Sentence) -> int:
    return hash(tuple(word.form for word in sentence))


def _tags(teacher: Parser) -> str:
    return "fill" if set(teacher.info()["tasks"]) & set(TAG_TASKS) else "keep"
