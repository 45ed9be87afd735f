"""Score lemmas and agreement on raw text, where test sets hide the faults, and on the test sets.

    python -m scripts.benchmarks.words data/ [LANGUAGE ...] [--size best] [--show]

simplemma judges whether a verb's lemma is a word. A verb agrees if it has the person of the pronoun
that the parse gives it as its subject. Russian counts ё as е.
"""

import argparse
import lzma
import random
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import simplemma

from arcloom.convert import Sentence, Word
from arcloom.parser import Parser
from scripts.models.data import MODELS, part
from scripts.models.morphology import LANGUAGES

WORDS, VERBS = 200_000, ("VERB", "AUX")
# The subjects of the first, the second and the third person.
PRONOUNS = {
    "de": ("ich wir", "du ihr", "er sie es man"),
    "en": ("i we", "you", "he she it they"),
    "es": ("yo nosotros nosotras", "tú vosotros vosotras", "él ella ellos ellas"),
    "fr": ("je j' nous", "tu vous", "il elle on ils elles"),
    "it": ("io noi", "tu voi", "lui lei egli loro essi"),
    "pt": ("eu nós", "tu vós", "ele ela eles elas"),
    "ru": ("я мы", "ты вы", "он она оно они"),
}


def raw_lines(data: Path, language: str) -> list[str]:
    """A seeded sample, with as many words from each file."""
    paths, found = sorted((data / "raw" / language).glob("*.txt.xz")), []
    for path in paths:
        with lzma.open(path, "rt", encoding="utf-8") as file:
            lines, left = file.read().splitlines(), WORDS // len(paths)
        random.Random(1).shuffle(lines)
        while lines and left > 0:
            found.append(lines.pop())
            left -= len(found[-1].split())
    return found


def subjects_and_verbs(sentence: Sentence) -> Iterator[tuple[Word, Word]]:
    """Each subject without conjuncts, and the verb of its clause that has a person."""
    for word in sentence:
        head = sentence.head_of(word) if word.deprel.startswith("nsubj") else None
        if head and all(child.deprel != "conj" for child in sentence.children(word)):
            helpers = [
                child for child in sentence.children(head) if child.deprel[:3] in ("aux", "cop")
            ]
            verbs = (word for word in [*helpers, head] if word.upos in VERBS)
            if verb := next((verb for verb in verbs if "Person" in verb.features), None):
                yield word, verb


def on_raw_text(parser: Parser, data: Path, language: str, show: bool) -> list[float]:
    """The shares of verbs whose lemma is no word, and of those that agree, in per cent."""
    sentences = parser.parse_text("\n\n".join(raw_lines(data, language)))
    verbs = Counter((w.form, w.lemma) for s in sentences for w in s if w.upos in VERBS)
    known = {lemma for _, lemma in verbs if simplemma.is_known(lemma, language)}
    invented = Counter({pair: count for pair, count in verbs.items() if pair[1] not in known})
    persons = {
        form: str(n)
        for n, pronouns in enumerate(PRONOUNS[language], 1)
        for form in pronouns.split()
    }
    pairs = Counter(
        (form, verb.form, verb.features["Person"] == persons[form])
        for sentence in sentences
        for subject, verb in subjects_and_verbs(sentence)
        if (form := subject.form.lower().replace("’", "'").rpartition("-")[2]) in persons
    )
    wrong = Counter({key[:2]: count for key, count in pairs.items() if not key[2]})
    for faults in (invented, wrong) if show else ():
        print(" ".join(f"{a}>{b}:{count}" for (a, b), count in faults.most_common(60)))
    return [100 * invented.total() / verbs.total(), 100 - 100 * wrong.total() / pairs.total()]


def on_test_set(parser: Parser, data: Path, language: str) -> list[float]:
    """The shares of verbs and of all words that get their lemma, with gold tokens."""
    gold = part(data, next(iter(MODELS[f"{language}-accurate"]["dev"])), "test")
    counts = Counter(
        (word.upos == "VERB", word.lemma.replace("ё", "е") == found.lemma.replace("ё", "е"))
        for pair in zip(gold, parser.parse_all(gold, tags="replace"), strict=True)
        for word, found in zip(*pair, strict=True)
        if word.lemma != "_"
    )
    of_verbs = counts[True, True] / (counts[True, True] + counts[True, False])
    return [100 * of_verbs, 100 * (counts[True, True] + counts[False, True]) / counts.total()]


def main() -> None:
    """Print a row for each language."""
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data", type=Path)
    options.add_argument("languages", nargs="*", default=LANGUAGES)
    options.add_argument("--size", default="accurate")
    options.add_argument("--show", action="store_true", help="list the commonest faults")
    options.add_argument("--raw-only", action="store_true", help="leave the test sets alone")
    given = options.parse_args()
    print("| Model | Verbs' lemmas that are no word | Agreement | Verbs' lemmas | All lemmas |")
    for language in given.languages:
        parser = Parser.load(f"{language}-{given.size}")
        scores = on_raw_text(parser, given.data, language, given.show)
        scores += [] if given.raw_only else on_test_set(parser, given.data, language)
        print(f"| `{parser.name}` | {' | '.join(f'{score:.2f}' for score in scores)} |", flush=True)


if __name__ == "__main__":
    main()
