"""Finding an encoder's files: in a folder, in Hugging Face's cache, or by downloading them once."""

import errno
import os
import re
import shutil
from pathlib import Path

from arcloom.convert.errors import ArcloomError, DataError, log
from arcloom.parser.pretrained.checkpoint import (
    CONFIG,
    TOKENIZER,
    WEIGHTS,
    Files,
    read_architecture,
)

# A folder that holds encoders' folders, each under the last part of its name.
FOLDER_VARIABLE = "ARCLOOM_ENCODERS"
_NAMES = (CONFIG, TOKENIZER, WEIGHTS)
_HUB_NAME = re.compile(r"\w[\w.-]*(/[\w.-]+)?")
_POINTING = f"set {FOLDER_VARIABLE} to the folder that holds it"
_SAVING = (
    f"Arcloom reads only {CONFIG}, {TOKENIZER} and {WEIGHTS}. To make them, load the encoder "
    "and its tokeniser with transformers, and call save_pretrained on both"
)


def find_files(name: str) -> Files:
    """The network is used only if a file is nowhere on this machine."""
    own = os.environ.get(FOLDER_VARIABLE)
    for folder in (*([Path(own, Path(name).name)] if own else []), Path(name)):
        if folder.is_dir():
            return _in_folder(folder, name)
    if not _HUB_NAME.fullmatch(name):
        cause = f"no such encoder folder. If it has moved, {_POINTING}"
        raise DataError(cause, name, skippable=False)
    from huggingface_hub import try_to_load_from_cache

    found = {file: try_to_load_from_cache(name, file) for file in _NAMES}
    paths = {file: Path(path) for file, path in found.items() if isinstance(path, str)}
    if missing := [file for file in _NAMES if file not in paths]:
        paths |= _download(name, missing)
    remedy = f"delete {paths[WEIGHTS].parents[2]}, and Arcloom will download the encoder again"
    return Files(paths[CONFIG], paths[TOKENIZER], paths[WEIGHTS], remedy)


def _in_folder(folder: Path, name: str) -> Files:
    for file in _NAMES:
        if not (folder / file).is_file():
            raise DataError(f"the encoder has no {file}. {_SAVING}", str(folder), skippable=False)
        if file == CONFIG:
            read_architecture(folder / file, name)
    return Files(folder / CONFIG, folder / TOKENIZER, folder / WEIGHTS, "copy or save it again")


def _download(name: str, files: list[str]) -> dict[str, Path]:
    """The configuration comes first, so that an unsuitable encoder costs no large download."""
    import huggingface_hub as hub
    from huggingface_hub import constants

    paths, file, folder = {}, CONFIG, Path(constants.HF_HUB_CACHE)
    try:
        size = hub.get_hf_file_metadata(hub.hf_hub_url(name, file)).size or 0
        paths[file] = Path(hub.hf_hub_download(name, file))
        read_architecture(paths[file], name)
        for file in (own for own in files if own != CONFIG):
            size += hub.get_hf_file_metadata(hub.hf_hub_url(name, file)).size or 0
        if size > (free := shutil.disk_usage(folder).free):
            raise OSError(
                errno.ENOSPC, f"it needs {size / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB are free"
            )
        log.warning(
            "downloading the encoder %s from Hugging Face: %s MB, once, into %s",
            name, f"{max(size / 1e6, 1):,.0f}", folder,
        )  # fmt: skip
        for file in files:
            paths[file] = Path(hub.hf_hub_download(name, file))
    except ArcloomError:
        raise
    except Exception as error:  # the hub's client raises those of whichever HTTP library it uses
        raise ArcloomError(
            f"cannot download the encoder {name}: {_reason(error, file, folder)}"
        ) from None
    return paths


def _reason(error: BaseException, file: str, folder: Path) -> str:
    causes = [error]
    while (cause := causes[-1].__cause__ or causes[-1].__context__) and cause not in causes:
        causes.append(cause)
    kinds = " ".join(type(cause).__name__ for cause in causes)
    status = getattr(getattr(error, "response", None), "status_code", None)
    for own in (cause for cause in causes if isinstance(cause, OSError)):
        if own.errno in (errno.ENOSPC, errno.EDQUOT):
            return f"the disk of {folder} is full ({own.strerror}). Make room, or set HF_HOME"
        if own.errno in (errno.EACCES, errno.EROFS):
            return f"{folder} cannot be written. Set HF_HOME to another folder"
    if status == 404 and file != CONFIG:
        return f"it has no {file}. {_SAVING}"
    if status in (401, 403, 404):
        return "there is no such folder, and Hugging Face has no such model that is open to you"
    if file == CONFIG and re.search("Connect|Offline|Timeout|Proxy", kinds):
        return (
            "Hugging Face cannot be reached. Connect to the network, or copy the encoder's "
            f"folder from another machine and {_POINTING}"
        )
    return f"the download of {file} broke off ({' '.join(str(error).split())[:120]}). Try again"
