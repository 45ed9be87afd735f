"""The share of everyday texts that a model gets right, by a table of checks.

    python -m scripts.benchmarks.everyday CHECKS.tsv [--size best] [--model FILE] [--show]

The table has the columns language, kind, text, word, column and right. A text is right if all its
rows hold. The column `head` gives the head's form or ROOT, `feats` one pair that must be present,
`form` a word that must exist, and `sentences` a count.
"""

import argparse
import csv
import functools
from collections import defaultdict
from pathlib import Path

from arcloom.convert import Sentence
from arcloom.parser import Parser


def holds(row: dict[str, str], sentences: list[Sentence]) -> bool:
    """Whether a parse passes one check."""
    column, right = row["column"], row["right"].split("|")
    if column == "sentences":
        return str(len(sentences)) in right
    for sentence in sentences:
        for word in (word for word in sentence if word.form == row["word"]):
            head = sentence[word.head - 1].form if word.head else "ROOT"
            value = head if column == "head" else getattr(word, column)
            if column == "feats":
                return not set(right).isdisjoint(value.split("|"))
            return value in right or (column == "deprel" and value.partition(":")[0] in right)
    return False


def main() -> None:
    """Print the share for each language, and for all."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("checks", type=Path)
    arguments.add_argument("--size", default="", help="accurate or best")
    arguments.add_argument("--model", help="one model for all languages")
    arguments.add_argument("--show", action="store_true", help="print the checks that fail")
    given, texts, results = arguments.parse_args(), defaultdict(list), defaultdict(list)
    with given.checks.open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            texts[row["language"], row["text"]].append(row)
    load = functools.lru_cache(1)(Parser.load)
    for (code, text), rows in texts.items():
        name = f"{code}-{given.size}".rstrip("-")
        sentences = (load(given.model, language=code) if given.model else load(name))(text)
        failed = [row for row in rows if not holds(row, sentences)]
        results[code].append(not failed)
        if failed and given.show:
            print(code, text, [(row["word"], row["column"], row["right"]) for row in failed])
    results["all"] = [result for some in results.values() for result in some]
    print(", ".join(f"{code} {sum(some) / len(some):.0%}" for code, some in results.items()))


if __name__ == "__main__":
    main()
