"""What a treebank can teach, of all that was asked for."""

from collections.abc import Sequence

from arcloom.convert.errors import UsageError, log
from arcloom.convert.sentence import BLANK, Sentence
from arcloom.parser.config import LEMMAS, MULTIWORD, SENTENCES, TAG_TASKS, TASKS, TOKENS, Config

_NAMES = {
    SENTENCES: "sentence ends",
    MULTIWORD: "multiword tokens",
    **{task: task.upper() for task in TAG_TASKS},
}


def choose_tasks(sentences: Sequence[Sentence], config: Config) -> list[str]:
    """Say what will be learned and what the data lacks, and give the first."""
    words = [word for sentence in sentences for word in sentence]
    lacking = [task for task in TAG_TASKS if all(getattr(w, task) == BLANK for w in words)]
    lacking += [LEMMAS] * all(word.lemma == BLANK for word in words)
    lacking += [MULTIWORD] * (not any(sentence.multiword_tokens() for sentence in sentences))
    for task in (SENTENCES, MULTIWORD):
        if task in config.tasks and TOKENS not in config.tasks:
            raise UsageError(f"the task {task} needs the task {TOKENS}")
    tasks = [task for task in TASKS if task in config.tasks and task not in lacking]
    missing = _listed([task for task in TASKS if task in config.tasks and task in lacking])
    if not tasks:
        raise UsageError(f"there is nothing to learn: the data has no {missing}")
    log.info("Learning: %s.%s", _listed(tasks), f" The data has no {missing}." if missing else "")
    return tasks


def _listed(tasks: list[str]) -> str:
    return ", ".join(_NAMES.get(task, task) for task in tasks)
