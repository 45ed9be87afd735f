"""The models that a server offers. A request only ever picks one of them by its name."""

import os
import threading
from collections.abc import Sequence

from arcloom.convert.core.errors import UsageError, quoted
from arcloom.parser.engine.engine import Engine
from arcloom.parser.languages.facts import language_code
from arcloom.parser.models.description import Description
from arcloom.parser.models.file import (
    BUNDLED,
    DEFAULT_MODEL,
    bundled_description,
    bundled_models,
    load_model,
    model_path,
)
from arcloom.parser.server.refusals import RefusalError


class Models:
    """Those that are `named` are loaded at once, and the first is the default. Without any, it has
    the bundled ones that need no download, and loads each when it is first asked for."""

    def __init__(self, named: Sequence[str] = ()) -> None:
        self._engines, self._lock = dict[str, Engine](), threading.Lock()
        self._descriptions = dict[str, Description]()
        for path in dict.fromkeys(map(model_path, named or [DEFAULT_MODEL])):
            if (name := os.path.basename(path).removesuffix(".safetensors")) in self._engines:
                raise UsageError(f"two models would both be called {name}: rename one")
            self._engines[name] = engine = Engine(load_model(path))
            self._descriptions[name] = engine.model.description
        self.default = next(iter(self._engines))
        self.are_quick = not any(own.pretrained for own in self._engines.values())
        self._languages = {name: own.writing.code for name, own in self._engines.items()}
        for name in () if named else bundled_models():
            if name not in self._engines and not (own := bundled_description(name)).encoder:
                self._descriptions[name], self._languages[name] = own, name.partition("-")[0]

    def abilities(self) -> dict[str, list[str]]:
        """What each can do, in UDPipe's words."""
        return {
            name: ["tokenizer"] * own.has_segmenter
            + ["tagger"] * (bool(own.analyses) or "lemmas" in own.tasks)
            + ["parser"] * ("tree" in own.tasks)
            for name, own in self._descriptions.items()
        }

    def find(self, asked: str | None) -> str:
        """The name of the one that is asked for, by its name or by its language."""
        if not asked or asked in self._descriptions:
            return asked or self.default
        code = language_code(asked.partition("-")[0])  # UDPipe's names start with the language
        found = [name for name, own in self._languages.items() if own == code]
        # One of our names that is not served, such as en-best, must not get another model.
        if not found or asked in bundled_models():
            names = ", ".join(self._descriptions)
            raise RefusalError(f"the model {quoted(asked)} is not served. Choose from: {names}")
        return found[0]

    def engine(self, name: str) -> Engine:
        """That of a name which `find` gave."""
        if name not in self._engines:
            with self._lock:
                if name not in self._engines:
                    self._engines[name] = Engine(load_model(BUNDLED / f"{name}.safetensors"))
        return self._engines[name]
