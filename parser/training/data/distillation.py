"""Learning from a better model: it labels raw text, and its student learns from that."""

import hashlib
import os
import re
import zlib
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.core.progress import progress_of
from arcloom.convert.core.sentence import Sentence, Word, relation
from arcloom.convert.formats.format import Kind
from arcloom.convert.reader.files import File
from arcloom.convert.reader.options import Reading
from arcloom.convert.reader.reader import Reader
from arcloom.parser.arrays.blocks import in_batches
from arcloom.parser.arrays.objects import sentences_in
from arcloom.parser.corpus_search.rewriter import Rewriter, sentences_of
from arcloom.parser.models.config import TAG_TASKS, TREE, Config
from arcloom.parser.models.file import Model, load_model
from arcloom.parser.parser import Parser
from arcloom.parser.pipeline.threads import on_threads
from arcloom.parser.training.data.saved_work import SavedWork

# Longer sentences of raw text are mostly lists and tables.
_LONGEST = 80
# It gains a quarter of a point over greedy search.
_BEAM = 4
_PART_CHARACTERS = 30_000
_FINAL_MARK = re.compile(r"""[.!?…。！？]["'”»’)」]*\Z""")


class TeacherSentences(NamedTuple):
    """A teacher's sentences. Only one that `cut` them with an encoder can teach where words end."""

    cut: list[Sentence]
    others: list[Sentence]


def teacher_sentences(
    config: Config, gold: list[Sentence], threads: int, work: SavedWork
) -> TeacherSentences:
    """The `unlabelled` files as the `teacher` analyses them and the `teacher_rules` correct that,
    without sentences that repeat."""
    if not (config.teacher and config.unlabelled):
        if config.unlabelled:
            raise UsageError(
                "unlabelled text needs a teacher: name a model with the setting teacher"
            )
        for setting in ("teacher_rules", "second_teacher"):
            if getattr(config, setting) and not config.teacher:
                raise UsageError(f"you need a teacher for {setting}: name one as teacher=MODEL")
        if config.teacher:
            raise UsageError(
                "the teacher has nothing to label: name some text with the setting unlabelled"
            )
        return TeacherSentences([], [])
    model = _teacher(config.teacher)
    teacher, name = Parser(model), hashlib.sha256(model.to_bytes()).hexdigest()
    second = Parser(_teacher(config.second_teacher)) if config.second_teacher else None
    labels, seen = {word.deprel for s in gold for word in s}, {_key(s) for s in gold}
    labelled, reader = TeacherSentences([], []), Reader(check_heads=False, takes_text=True)
    rewriter = Rewriter(config.teacher_rules, None, Reading()) if config.teacher_rules else None
    for file in reader.open(config.unlabelled):
        parts, counts = list(_parts(reader, file)), Counter[bool]()
        is_cut = model.description.encoder_segments and file.record.is_text
        taught = labelled.cut if is_cut else labelled.others
        jobs = (
            partial(work.part, (name, part), partial(_labelled, teacher, part)) for part in parts
        )
        with progress_of(f"Labelling {os.path.basename(file.source.name)}") as advance:
            for done, text in enumerate(on_threads(jobs, threads), 1):
                found: Iterable[Sentence] = sentences_in(zlib.decompress(text))
                found = _agreed(list(found), second) if second else found
                for sentence in sentences_of(rewriter.rewritten(found)) if rewriter else found:
                    if (key := _key(sentence)) not in seen:
                        seen.add(key)
                        is_usable = labels.issuperset(word.deprel for word in sentence)
                        counts[is_usable] += 1
                        taught += [sentence] * is_usable
                advance(done, len(parts))
        if counts[False] > counts[True]:
            log.warning("%s: the teacher gives labels that the treebank lacks", file.source.name)
    sizes = [len(sentence) for some in labelled for sentence in some]
    log.info(
        "The teacher labelled %s sentences, with %s words.", f"{len(sizes):,}", f"{sum(sizes):,}"
    )
    return labelled


def _teacher(name: str) -> Model:
    model = load_model(name)
    if TREE not in model.description.tasks:
        raise UsageError(f"the teacher {name} has learned no trees")
    return model


def _agreed(sentences: list[Sentence], second: Parser) -> Iterator[Sentence]:
    """Those to which another model gives the same heads, universal relations and UPOS."""

    def view(sentence: Sentence) -> list[tuple[int | None, str, str]]:
        return [(w.head, relation(w.deprel), w.upos) for w in sentence if w.upos != "PUNCT"]

    bare = [Sentence([Word(word.form) for word in sentence]) for sentence in sentences]
    for one, other in zip(sentences, second.parse_all(bare, threads=1), strict=True):
        if view(one) == view(other):
            yield one


def _parts(reader: Reader, file: File) -> Iterator[tuple[bool, str]]:
    """A file in parts, each with whether it is plain text. The others are CoNLL-U."""
    if not file.record.is_text:
        for batch in in_batches(reader.of(file)):
            yield (
                False,
                "".join(to_conllu(Sentence(sentence.words)) for sentence in batch if sentence),
            )
        return
    paragraphs, size = list[str](), 0
    if file.record.kind is Kind.DOCUMENTS:
        texts: Iterable[str] = (text.text for text in reader.texts(file))
    else:
        texts = _paragraphs(file.source.whole_text())
    for paragraph in texts:
        paragraphs.append(paragraph)
        if (size := size + len(paragraph)) >= _PART_CHARACTERS:
            yield True, "\n\n".join(paragraphs)
            paragraphs, size = [], 0
    yield True, "\n\n".join(paragraphs)


def _paragraphs(text: str) -> list[str]:
    """Where most lines end with a final mark, they were not wrapped: each is a paragraph."""
    lines = [line for line in text.splitlines() if line.strip()]
    if sum(bool(_FINAL_MARK.search(line[-4:].rstrip())) for line in lines) > len(lines) / 2:
        return lines
    return re.split(r"\n[^\S\n]*\n", text)


def _labelled(teacher: Parser, part: tuple[bool, str]) -> bytes:
    """Text is cut and parsed in one go, so that an encoder reads it once."""
    is_text, text = part
    if is_text:
        parsed = _short(teacher.parse_text(text, beam=_BEAM, threads=1))
    else:
        given = _short(sentences_in(text.encode()))
        parsed = list(teacher.parse_all(given, beam=_BEAM, threads=1, tags=_tags(teacher)))
    return zlib.compress("".join(map(to_conllu, parsed)).encode(), 1)


def _short(sentences: Iterable[Sentence]) -> list[Sentence]:
    return list(
        {_key(sentence): sentence for sentence in sentences if len(sentence) <= _LONGEST}.values()
    )


def _key(sentence: Sentence) -> int:
    return hash(tuple(word.form for word in sentence))


def _tags(teacher: Parser) -> str:
    return "fill" if set(teacher.info()["tasks"]) & set(TAG_TASKS) else "keep"
