"""Learn the morphologies of the bundled languages. It takes a few minutes, and needs no network.

python -m scripts.models.morphology data/ [LANGUAGE ...]
"""

import argparse
import lzma
import re
from collections import Counter
from pathlib import Path

from arcloom.parser.languages.facts import load_language
from arcloom.parser.tagger.morphology.record import Morphology
from arcloom.parser.training.components.morphology.from_dictionary import learn_morphology
from arcloom.parser.training.data.dictionary import Entry, read_dictionary
from scripts.models.data import sentences_for

LANGUAGES = ("de", "en", "es", "fr", "it", "pt", "ru")
FOLDER = Path(__file__).parents[2] / "parser" / "models" / "morphology"


def mended(entry: Entry) -> Entry:
    """Faults of these dictionaries: verbs and adjectives in capitals, and papá for mamá."""
    if entry.upos == "VERB" or (entry.upos == "ADJ" and entry.lemma.isupper()):
        return entry._replace(lemma=entry.lemma.lower())
    is_other_word = entry.upos == "NOUN" and entry.feats == "_" and entry.form[0] != entry.lemma[0]
    return entry._replace(lemma=entry.form) if is_other_word else entry


def learned(data: Path, language: str) -> Morphology:
    """From the language's dictionary, its models' training data, and the words of its raw text."""
    frequencies = Counter[str]()
    for path in sorted((data / "raw" / language).glob("*.txt.xz")):
        with lzma.open(path, "rt", encoding="utf-8") as file:
            frequencies.update(re.findall(r"\w+", file.read().lower()))
    entries = read_dictionary(str(data / "dictionaries" / f"{language}.tsv.xz"))
    sentences = sentences_for(data, f"{language}-accurate", "train")
    return learn_morphology(
        [*map(mended, entries)], sentences, load_language(language), frequencies
    )


def main() -> None:
    """Write a file for each language."""
    options = argparse.ArgumentParser(description=__doc__)
    options.add_argument("data", type=Path)
    options.add_argument("languages", nargs="*", default=LANGUAGES)
    given = options.parse_args()
    for language in given.languages:
        morphology = learned(given.data, language)
        size = (FOLDER / f"{language}.safetensors").write_bytes(morphology.to_bytes())
        print(f"{language}: {len(morphology.rules):,} rules, {size / 1e6:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
