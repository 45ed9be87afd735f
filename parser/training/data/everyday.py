"""Copies of a treebank's trees that look like what users type.

Treebanks have long, edited sentences. People first try short ones, and write chat and headlines.
The transformations use only UD's relations, so they serve any language.
"""

import random
from collections.abc import Callable, Iterator

from arcloom.convert.core.notation import surface
from arcloom.convert.core.sentence import Sentence, relation
from arcloom.convert.trees.heads import dependents_of
from arcloom.convert.trees.word_removal import without_words

# A clause that stands alone keeps its word order if it has one of these relations.
_MAIN = {"root", "conj", "parataxis", "ccomp"}
_SUBJECTS = {"nsubj", "csubj", "expl"}
# The chance that a dependent stays in a short clause. Any other is dropped.
_KEPT = dict.fromkeys(
    "nsubj obj iobj expl aux cop det case fixed flat compound goeswith clf mark nummod".split(), 1.0
) | {"xcomp": 1.0, "advmod": 0.5, "obl": 0.35, "amod": 0.3}
_SHORTEST, _LONGEST = 2, 8
_FINAL_MARKS = set(".!?。！？।؟։;")
_TRIES = 4


def everyday_copies(sentences: list[Sentence], share: float, seed: int) -> list[Sentence]:
    """Copies with about that share of the sentences' words, and none that is there already."""
    chance, wanted = random.Random(seed), share * sum(map(len, sentences))
    whole = [sentence for sentence in sentences if sentence.has_heads]
    seen, copies = {tuple(word.form for word in sentence) for sentence in sentences}, []
    for transform, part in _TRANSFORMATIONS if wanted else ():
        left = part * wanted
        for sentence in chance.sample(whole * _TRIES, len(whole) * _TRIES):
            if left <= 0:
                break
            copy = transform(sentence, chance)
            if copy and (forms := tuple(word.form for word in copy)) not in seen:
                seen.add(forms)
                copies.append(copy)
                left -= len(copy)
    return copies


def short_clause(sentence: Sentence, chance: random.Random) -> Sentence | None:
    """A main clause, cut down to its core. A command stays one, and a question keeps its mark."""
    below = dependents_of(sentence.heads)
    heads = [n for n, word in enumerate(sentence, 1) if _stands_alone(sentence, n, below[n])]
    if not heads:
        return None
    root = chance.choice(heads)
    kept = set(_core(sentence, root, below, chance))
    if any(len({n + 1 in kept for n in range(t.first, t.stop)}) > 1 for t in surface(sentence)):
        return None
    if not _SHORTEST <= len(kept) <= _LONGEST:
        return None
    last, copy = sentence.words[-1], sentence.without_deps()
    has_mark = last.form in _FINAL_MARKS and last.upos == "PUNCT" and len(sentence) not in kept
    if has_mark:
        kept.add(len(sentence))
        copy.words[-1].head = root
        if last.form == "." and "Mood=Imp" in sentence[root - 1].feats and chance.random() < 0.5:
            copy.words[-1].form = copy.words[-1].lemma = "!"
    for number, word in enumerate(copy, 1):
        word.head = (
            word.head if number in kept and number != root else 0 if number == root else root
        )
    copy[root - 1].deprel = "root"
    clause = without_words(copy, [number not in kept for number in range(1, len(copy) + 1)])
    if sentence.words[0].form[:1].isupper():
        clause[0].form = clause[0].form[:1].upper() + clause[0].form[1:]
    return clause


def chat(sentence: Sentence, _: random.Random) -> Sentence | None:
    """In small letters, and without punctuation."""
    marks = [word.upos == "PUNCT" and bool(word.head) for word in sentence]
    copy = without_words(sentence.without_deps(), marks)
    for word in copy:
        word.form = word.form.lower()
    return copy


def short_chat(sentence: Sentence, chance: random.Random) -> Sentence | None:
    """A short clause as chat."""
    clause = short_clause(sentence, chance)
    return clause and chat(clause, chance)


def headline(sentence: Sentence, chance: random.Random) -> Sentence | None:
    """A short clause without its final mark, perhaps without articles or with capitals."""
    if not (clause := short_clause(sentence, chance)):
        return None
    is_terse = chance.random() < 0.5
    dropped = [
        word.deprel == "punct" or (is_terse and "PronType=Art" in word.feats) for word in clause
    ]
    if len(clause) - sum(dropped) < _SHORTEST or dropped[clause.heads.index(0)]:
        return None
    clause = without_words(clause, dropped)
    capitalised = clause.words[: chance.choice([1, len(clause)])]
    for word in capitalised:
        word.form = word.form[:1].upper() + word.form[1:]
    return clause


def command_or_question(sentence: Sentence, chance: random.Random) -> Sentence | None:
    """Treebanks have few of them, so each that there is gets its short copies."""
    is_wanted = sentence.words[-1].form in "?？؟" or any("Mood=Imp" in w.feats for w in sentence)
    return chance.choice([short_clause, short_chat])(sentence, chance) if is_wanted else None


# Each with its share of the copies' words.
_TRANSFORMATIONS: list[tuple[Callable[[Sentence, random.Random], Sentence | None], float]] = [
    (command_or_question, 0.1),
    (short_clause, 0.35),
    (short_chat, 0.1),
    (headline, 0.1),
    (chat, 0.35),
]


def _stands_alone(sentence: Sentence, number: int, dependents: list[int]) -> bool:
    """Whether a word heads a finite clause that needs nothing from outside it."""
    word, names = sentence[number - 1], {relation(sentence[n - 1].deprel) for n in dependents}
    if relation(word.deprel) not in _MAIN or names & {"mark", "ccomp", "csubj", "orphan"}:
        return False
    verbs = [word, *(sentence[n - 1] for n in dependents if sentence[n - 1].upos == "AUX")]
    is_finite = any("VerbForm=Fin" in verb.feats or "Mood=" in verb.feats for verb in verbs)
    is_predicate = word.upos == "VERB" or "cop" in names
    if not word.head:
        return is_predicate
    has_subject = bool(names & _SUBJECTS) or "Mood=Imp" in word.feats
    return is_predicate and is_finite and has_subject


def _core(
    sentence: Sentence, head: int, below: list[list[int]], chance: random.Random
) -> Iterator[int]:
    waiting = [head]
    while waiting:
        yield (number := waiting.pop())
        for dependent in below[number]:
            word = sentence[dependent - 1]
            is_needed = word.deprel.endswith(":poss") or any(
                feature in word.feats for feature in ("Polarity=Neg", "PronType=Int")
            )
            if is_needed or chance.random() < _KEPT.get(relation(word.deprel), 0):
                waiting.append(dependent)
