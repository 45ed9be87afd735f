"""Downloading one commit of an encoder from Hugging Face, into its cache."""

import errno
import re
import shutil
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from arcloom.convert.core.errors import ArcloomError, log
from arcloom.parser.encoder.checkpoint import read_architecture
from arcloom.parser.encoder.files import (
    CONFIG,
    INDEX,
    SAVING,
    TOKENIZER_CONFIG,
    TOKENIZERS,
    VOCABULARY,
    WEIGHT_FILES,
    shard_names,
)

# A folder that holds encoders' folders, each under the last part of its name.
FOLDER_VARIABLE = "ARCLOOM_ENCODERS"
POINTING = f"set {FOLDER_VARIABLE} to the folder that holds it"
_BUSY, _PAUSES, _LONGEST_PAUSE = (429, 500, 502, 503, 504), (1, 2, 5, 15, 30), 300
_T = TypeVar("_T")


def download(name: str, commit: str, remedy: str) -> Path:
    """Give the folder of the files. If the hub lacks the commit, they are those of `main`."""
    from huggingface_hub import constants

    hub, cache = _Hub(name, commit or "main"), Path(constants.HF_HUB_CACHE)
    try:
        if commit and hub.size(CONFIG) is None:
            hub.revision = "main"
        return _download(hub, cache, remedy)
    except ArcloomError:
        raise
    except Exception as error:  # the hub's client raises those of whichever HTTP library it uses
        reason = _reason(error, name, hub.file, cache)
        raise ArcloomError(f"cannot download the encoder {name}: {reason}") from None


class _Hub:
    """One repository. `file` is the last that was asked for."""

    def __init__(self, name: str, revision: str) -> None:
        self.name, self.revision, self.file = name, revision, CONFIG

    def ask(self, file: str) -> Any:
        import huggingface_hub as hub

        self.file, url = file, hub.hf_hub_url(self.name, file, revision=self.revision)
        return _patiently(lambda: hub.get_hf_file_metadata(url))

    def size(self, file: str) -> int | None:
        """None if there is no such file."""
        try:
            return self.ask(file).size or 0
        except Exception as error:
            if _status(error) == 404:
                return None
            raise

    def first(self, files: tuple[str, ...]) -> str:
        for file in files:
            if self.size(file) is not None:
                return file
        raise ArcloomError(
            f"cannot download the encoder {self.name}: it has no {files[0]}. {SAVING}"
        )

    def get(self, file: str) -> Path:
        import huggingface_hub as hub

        self.file = file
        return Path(
            _patiently(lambda: hub.hf_hub_download(self.name, file, revision=self.revision))
        )


def _download(hub: _Hub, cache: Path, remedy: str) -> Path:
    """The configuration comes first, so that an unsuitable encoder costs no large download."""
    hub.ask(CONFIG)
    config = hub.get(CONFIG)
    hub.revision = config.parent.name  # the branch might move meanwhile
    read_architecture(config, hub.name)
    tokenizer, weights = hub.first(TOKENIZERS), hub.first(WEIGHT_FILES)
    files = [tokenizer, *(shard_names(hub.get(INDEX), remedy) if weights == INDEX else [weights])]
    if tokenizer == VOCABULARY and hub.size(TOKENIZER_CONFIG) is not None:
        files.insert(0, TOKENIZER_CONFIG)
    files = [file for file in files if not config.with_name(file).is_file()]
    size = sum(hub.ask(file).size or 0 for file in files)
    if size > (free := shutil.disk_usage(cache).free):
        raise OSError(
            errno.ENOSPC, f"it needs {size / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB are free"
        )
    if files:
        log.warning(
            "downloading the encoder %s from Hugging Face: %s MB, once, into %s",
            hub.name, f"{max(size / 1e6, 1):,.0f}", cache,
        )  # fmt: skip
    for file in files:
        hub.get(file)
    return config.parent


def _patiently(request: Callable[[], _T]) -> _T:
    for pause in _PAUSES:
        try:
            return request()
        except Exception as error:
            if _status(error) not in _BUSY:
                raise
            asked = _response(error).headers.get("Retry-After", "")
            seconds = min(int(asked), _LONGEST_PAUSE) if asked.isdecimal() else pause
        log.warning("Hugging Face is busy: trying again in %d s", seconds)
        time.sleep(seconds)
    return request()


def _causes(error: BaseException) -> list[BaseException]:
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    return causes


def _response(error: BaseException) -> Any:
    responses = (getattr(cause, "response", None) for cause in _causes(error))
    return next((response for response in responses if response is not None), None)


def _status(error: BaseException) -> int | None:
    return getattr(_response(error), "status_code", None)


def _reason(error: BaseException, name: str, file: str, folder: Path) -> str:
    causes, status = _causes(error), _status(error)
    kinds = " ".join(type(cause).__name__ for cause in causes)
    for os_error in (cause for cause in causes if isinstance(cause, OSError)):
        if os_error.errno in (errno.ENOSPC, errno.EDQUOT):
            return f"the disk of {folder} is full ({os_error.strerror}). Make room, or set HF_HOME"
        if os_error.errno in (errno.EACCES, errno.EROFS):
            return f"{folder} cannot be written. Set HF_HOME to another folder"
    if "Gated" in kinds:
        return (
            f"it is gated. Ask for access on the page of {name} at Hugging Face, then log in "
            "with `hf auth login`, or set HF_TOKEN"
        )
    if status == 404 and file != CONFIG:
        return f"it has no {file}. {SAVING}"
    if status in (401, 403, 404):
        return (
            "there is no such folder, and Hugging Face has no such model that is open to you. "
            "For a private one, log in with `hf auth login`"
        )
    if status in _BUSY:
        return f"Hugging Face is busy (status {status}). Try again later"
    if file == CONFIG and re.search("Connect|Offline|Timeout|Proxy", kinds):
        return (
            "Hugging Face cannot be reached. Connect to the network, or copy the encoder's "
            f"folder from another machine and {POINTING}"
        )
    return f"the download of {file} broke off ({' '.join(str(error).split())[:120]}). Try again"
