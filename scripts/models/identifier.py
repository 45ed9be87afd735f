"""Train the language identifier, in about two minutes.

    python -m scripts.models.identifier DATA

It learns from raw text and from the training parts of the treebanks, and sees no dev or test
sentence. Its examples are stretches of one to twelve words, since short texts are the hard ones.
"""

import lzma
import random
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import safetensors.numpy
import torch

from arcloom.parser.compiler.arrays import starts_of
from arcloom.parser.languages import identifier
from arcloom.parser.languages.identifier import CLASSES, GROUPS, LANGUAGES, Features
from scripts.models.data import TREEBANKS, language_of, part

MEMBERS = {
    "Germanic": "af da is nl nn no sv",
    "Romance": "gl la ro",
    "Slavic": "cs hr pl sk sl sr",
    "Cyrillic": "be ky uk",
    "Latin script": "cy fi ga gd id lt lv sa tl tr vi",
    "other script": "ar el fa grc he hi hy ka th ug",
}
_UNUSED = ("hu_szeged", "la_perseus", "fi_ood", "it_twittiro_cut")
_HEADLINES = 0.1
_RAW_LINES, _EXAMPLES, _BATCH, _LISTED_WORDS = 40_000, 250_000, 2000, 25_000


def texts_by_class(data: Path) -> list[list[list[str]]]:
    """For each language and group, the lines of each of its sources."""
    class_of = {code: number for number, code in enumerate(LANGUAGES)}
    for number, group in enumerate(GROUPS, len(LANGUAGES)):
        class_of |= dict.fromkeys(MEMBERS[group].split(), number)
    sources = defaultdict(list)
    for name in (name for name in TREEBANKS if name not in _UNUSED):
        code = language_of(name)
        sources[class_of[code]].append([sentence.text for sentence in part(data, name, "train")])
    for path in sorted(data.glob("raw/*/*.txt.xz")):
        lines = lzma.decompress(path.read_bytes()).decode().splitlines()
        sources[class_of[path.parent.name]].append(lines[:: len(lines) // _RAW_LINES + 1])
    return [sources[number] for number in range(CLASSES)]


def stretch(line: str, chance: random.Random) -> str:
    """Some words in a row, or some characters of a script without spaces."""
    space = " " if 12 * line.count(" ") > len(line) else ""
    words, length = line.split() if space else list(line), chance.randint(1, 12)
    first = chance.randint(0, max(len(words) - length, 0))
    text = space.join(words[first : first + length])
    return text.title() if chance.random() < _HEADLINES else text


def features_of(texts: list[str]) -> Features:
    """Those of separate texts."""
    return identifier.features_of("\n".join(texts), starts_of(len(text) + 1 for text in texts))


def fit(sources: list[list[list[str]]]) -> np.ndarray:
    """The weights, with every class as likely as any other."""
    chance = random.Random(1)
    weights = torch.zeros(identifier.WEIGHT_ROWS, CLASSES, requires_grad=True)
    steps = _EXAMPLES * CLASSES // _BATCH
    optimiser = torch.optim.AdamW([weights], 0.04, weight_decay=0.04, eps=1e-5)
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1, 0, steps)
    classes = torch.arange(_BATCH) % CLASSES
    for _ in range(steps):
        lines = (chance.choice(chance.choice(sources[number])) for number in classes.tolist())
        rows, starts, *_ = features_of([stretch(line, chance) for line in lines])
        scores = torch.nn.functional.embedding_bag(
            torch.from_numpy(rows[: starts[-1]]), weights, torch.from_numpy(starts[:-1]), mode="sum"
        )
        optimiser.zero_grad()
        torch.nn.functional.cross_entropy(scores, classes).backward()
        optimiser.step()
        schedule.step()
    return (weights.detach() / identifier.STEP).round().clamp(-127, 127).to(torch.int8).numpy()


def word_lists(sources: list[list[list[str]]]) -> tuple[np.ndarray, np.ndarray]:
    """A bit for each language's common words, and the least share of a source that they cover."""
    bits, coverage = np.zeros(identifier.WORD_LIST_ROWS, np.uint8), []
    for number, texts in enumerate(sources[: identifier.WITH_WORD_LIST]):
        words = [found.words[: found.word_starts[-1]] for found in map(features_of, texts)]
        counts = np.bincount(np.concatenate(words), minlength=len(bits))
        counts[np.argsort(-counts, kind="stable")[_LISTED_WORDS:]] = 0
        bits[counts > 1] |= 1 << number
        coverage.append(min((counts[rows] > 1).mean() for rows in words))
    return bits, np.array(coverage, np.float32)


def main() -> None:
    """Write the identifier's file."""
    torch.set_num_threads(1)
    sources = texts_by_class(Path(sys.argv[1]))
    bits, coverage = word_lists(sources)
    tables = {"weights": fit(sources), "word_lists": bits, "coverage": coverage}
    safetensors.numpy.save_file(tables, identifier.FILE)


if __name__ == "__main__":
    main()
