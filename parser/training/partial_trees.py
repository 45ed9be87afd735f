"""Filling the blanks of partial trees before the real training.

A first model learns from the known arcs alone. Parsing around those, it gets most of the others
right, and whole trees then teach better: with exploration, and with their crossing arcs.
"""

from collections.abc import Callable

import msgspec

from arcloom.convert.core.errors import log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.engine.engine import Engine
from arcloom.parser.models.config import TAG_TASKS, TREE, Config
from arcloom.parser.models.file import Model
from arcloom.parser.parser import Parser
from arcloom.parser.training.data.inheritance import Inheritance
from arcloom.parser.training.data.plan import make_plan
from arcloom.parser.training.data.saved_work import SavedWork

# With fewer blanks than this share of the words, a first model would cost more than it gives.
_MANY_BLANKS = 0.05


def has_many_blanks(sentences: list[Sentence], config: Config) -> bool:
    """Whether a first model is worth its time."""
    words = [word for sentence in sentences for word in sentence]
    has_labels = any(word.deprel != BLANK for word in words)
    blanks = sum(word.head is None or (has_labels and word.deprel == BLANK) for word in words)
    return TREE in config.tasks and blanks > _MANY_BLANKS * len(words)


def completed_trees(
    sentences: list[Sentence],
    dev: list[Sentence],
    config: Config,
    start: Inheritance,
    threads: int,
    work: SavedWork,
    progress: Callable[[int, int], None],
) -> list[Sentence]:
    """The same sentences, with all their heads and relations."""
    from arcloom.parser.training.loop.epochs import Run

    log.info("Many heads or relations are blank: a first model learns to fill them in.")
    tasks = [task for task in config.tasks if task in (*TAG_TASKS, TREE)]
    first = msgspec.structs.replace(config, tasks=tasks, teacher="", unlabelled="", dictionary="")
    plan = make_plan(sentences, dev, first, threads, work, start)
    run = Run(plan.treebank, plan.dev, plan.vectors, None, start, plan.scales)
    model = Model(plan.treebank.description, run.train(threads, False, progress)[0])
    log.info("Now the model itself learns, from whole trees.")
    keeper = Engine(model).core.keeper
    open_ones = [sentence for sentence in sentences if keeper.checked(sentence) is sentence]
    parses = Parser(model).parse_all(open_ones, threads=threads, keep_arcs=True)
    filled = {
        id(open_one): open_one.with_arcs(parse.heads, (word.deprel for word in parse))
        for open_one, parse in zip(open_ones, parses, strict=True)
    }
    return [filled.get(id(sentence), sentence) for sentence in sentences]
