"""The models that a server offers. A request only ever picks one of them by its name."""

import os
from collections import Counter
from collections.abc import Sequence

from arcloom.convert.core.errors import UsageError, quoted
from arcloom.parser.languages.facts import language_code
from arcloom.parser.models.config import LEMMAS, TAG_TASKS, TASKS, TOKENS, TREE
from arcloom.parser.models.file import (
    DEFAULT_MODEL,
    bundled_description,
    bundled_models,
    bundled_name,
)
from arcloom.parser.pipeline.router import AUTO, Router, model_for
from arcloom.parser.server.refusals import RefusalError


class Models:
    """Those that are `named` are loaded at once, and the first is the default. Without any, it has
    the bundled ones that need no download, and loads each when it is first asked for. The default
    is then AUTO, which chooses among them by the text's language."""

    def __init__(self, named: Sequence[str] = ()) -> None:
        self._routers, self._bundled = dict[str, Router](), Router()
        self._tasks, self._languages = dict[str, Sequence[str]](), dict[str, str]()
        for given in dict.fromkeys(named or [AUTO]):
            if given == AUTO:
                self._routers[AUTO], self._tasks[AUTO] = self._bundled, TASKS
                continue
            router = Router.load(given)
            name = os.path.basename(given) if os.path.isfile(given) else bundled_name(given)
            name = name.removesuffix(".safetensors")
            if name in self._routers and os.path.isfile(given):
                raise UsageError(f"two models would both be called {name}: rename one")
            self._routers[name], self._languages[name] = router, router.main.language
            self._tasks[name] = router.main.model.description.tasks
        self.default = next(iter(self._routers))
        for name in () if named else dict.fromkeys([DEFAULT_MODEL, *bundled_models()]):
            if not (description := bundled_description(name)).encoder:
                self._tasks[name], self._languages[name] = description.tasks, name.partition("-")[0]

    def abilities(self) -> dict[str, list[str]]:
        """What each can do, in UDPipe's words."""
        steps = {"tokenizer": {TOKENS}, "tagger": {*TAG_TASKS, LEMMAS}, "parser": {TREE}}
        return {
            name: [step for step, needed in steps.items() if not needed.isdisjoint(tasks)]
            for name, tasks in self._tasks.items()
        }

    def find(self, asked: str | None) -> str:
        """The name of the one that is asked for, by its name or by its language."""
        if not asked or asked in self._tasks:
            return asked or self.default
        code = language_code(asked.partition("-")[0])  # UDPipe's names start with the language
        found = [name for name, language in self._languages.items() if language == code]
        # One of our names that is not served, such as en-best, must not get another model.
        if not found or asked in bundled_models():
            names = ", ".join(self._tasks)
            raise RefusalError(f"the model {quoted(asked)} is not served. Choose from: {names}")
        return found[0]

    def router(self, name: str) -> Router:
        """That of a name which `find` gave."""
        if name not in self._routers:
            self._routers[name] = Router(self._bundled.loaded(name))
        return self._routers[name]

    def is_quick(self, name: str) -> bool:
        """Whether a model parses a short text at once, and needs no encoder."""
        router = self._routers.get(name)
        return router is not None and not any(engine.pretrained for engine in router.engines)


def model_used(name: str, languages: Counter[str]) -> str:
    """The name of the model that parsed most of a text."""
    return (
        model_for(max(languages, key=languages.__getitem__, default="en")) if name == AUTO else name
    )
