"""What a treebank can teach, of all that was asked for."""

from collections.abc import Sequence

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import BLANK, Sentence
from arcloom.parser.models.config import (
    LEMMAS,
    MULTIWORD,
    SENTENCES,
    TAG_TASKS,
    TASKS,
    TOKENS,
    Config,
)

FIELDS = {task: task for task in TAG_TASKS} | {LEMMAS: "lemma"}
# Some treebanks note odd words in XPOS, and leave it empty otherwise. That is no column of tags.
_STRAY_TAGS = 0.05
_NAMES = {
    SENTENCES: "sentence ends",
    MULTIWORD: "multiword tokens",
    **{task: task.upper() for task in TAG_TASKS},
}


def lacking_columns(sentences: Sequence[Sentence]) -> list[str]:
    """The tasks whose column is empty throughout."""
    return [
        task
        for task, field in FIELDS.items()
        if all(getattr(word, field) == BLANK for sentence in sentences for word in sentence)
    ]


def choose_tasks(
    sentences: Sequence[Sentence], config: Config, known: Sequence[str] = ()
) -> list[str]:
    """Say what will be learned and what the data lacks, and give the first.

    The `known` tasks are those of a model to go on from.
    """
    lacking = lacking_columns(sentences)
    words = [word for sentence in sentences for word in sentence]
    filled = {tag: sum(getattr(word, tag) != BLANK for word in words) for tag in ("upos", "xpos")}
    lacking += ["xpos"] * (filled["xpos"] < _STRAY_TAGS * filled["upos"])
    lacking += [MULTIWORD] * (
        MULTIWORD not in known and not any(sentence.multiword_tokens() for sentence in sentences)
    )
    for task in (SENTENCES, MULTIWORD):
        if task in config.tasks and TOKENS not in config.tasks:
            raise UsageError(f"the task {task} needs the task {TOKENS}")
    tasks = [task for task in TASKS if task in config.tasks and task not in lacking]
    missing = listed([task for task in TASKS if task in config.tasks and task in lacking])
    if not tasks:
        raise UsageError(f"there is nothing to learn: the data has no {missing}")
    log.info("Learning: %s.%s", listed(tasks), f" The data has no {missing}." if missing else "")
    return tasks


def listed(tasks: list[str]) -> str:
    """Tasks, for a message."""
    return ", ".join(_NAMES.get(task, task) for task in tasks)
