"""An encoder's tokeniser, from `tokenizer.json` or from BERT's plain list of subwords."""

import os
from importlib.util import source_hash
from typing import Any

import msgspec

from arcloom.convert.core.errors import UsageError
from arcloom.parser.compiler import cache
from arcloom.parser.encoder.files import SAVING, TOKENIZER_CONFIG, VOCABULARY, Files
from arcloom.parser.encoder.unigram import Unigram, packed

# Raise the version when `packed` changes.
_ENTRY, _VERSION = "subwords", 1
_LIKE_BERT = ("Bert", "DistilBert", "Electra")
_SPECIAL = {"unk": "[UNK]", "cls": "[CLS]", "sep": "[SEP]", "pad": "[PAD]", "mask": "[MASK]"}


def quick_tokenizer(files: Files) -> Any:
    """One that gives the same subwords as `load_tokenizer`'s, and may load much faster."""
    key = source_hash(repr((_VERSION, files.stamp())).encode()).hex()
    if (kept := cache.fetch(_ENTRY, key)) is None:
        cache.keep(_ENTRY, key, kept := packed(load_tokenizer(files)))
    return Unigram(kept) if kept else load_tokenizer(files)


def load_tokenizer(files: Files) -> Any:
    """It neither pads nor cuts off, and takes the names of special subwords for text."""
    os.environ.setdefault("TOKENIZERS_PARALLELISM", "false")
    from tokenizers import Tokenizer

    is_list = files.tokenizer.name == VOCABULARY
    settings = _settings(files) if is_list else {}
    try:
        path = str(files.tokenizer)
        tokenizer = _word_pieces(path, settings) if is_list else Tokenizer.from_file(path)
    except Exception as error:  # the library raises no narrower kind
        raise files.damaged(files.tokenizer, str(error)[:80]) from None
    tokenizer.no_truncation()
    tokenizer.no_padding()
    tokenizer.encode_special_tokens = True
    return tokenizer


def _settings(files: Files) -> dict[str, Any]:
    if not (path := files.config.with_name(TOKENIZER_CONFIG)).is_file():
        return {}
    try:
        settings = msgspec.json.decode(path.read_bytes(), type=dict[str, Any])
    except msgspec.MsgspecError as error:
        raise files.damaged(path, error) from None
    kind = str(settings.get("tokenizer_class") or "Bert")
    if kind.removesuffix("Fast").removesuffix("Tokenizer") not in _LIKE_BERT:
        raise UsageError(f"{path}: the tokeniser {kind} needs more than {VOCABULARY}. {SAVING}")
    return settings


def _word_pieces(path: str, settings: dict[str, Any]) -> Any:
    from tokenizers import Tokenizer, models, normalizers, pre_tokenizers, processors

    given = {role: settings.get(f"{role}_token") or usual for role, usual in _SPECIAL.items()}
    names = {
        role: setting["content"] if isinstance(setting, dict) else setting
        for role, setting in given.items()
    }
    numbers = models.WordPiece.read_file(path)
    if missing := [names[role] for role in ("unk", "cls", "sep") if names[role] not in numbers]:
        raise ValueError(f"it lacks {missing[0]}")
    has_capitals = (
        sum(number.istitle() and number.isalpha() for number in numbers) > len(numbers) / 1000
    )
    tokenizer: Any = Tokenizer(models.WordPiece(numbers, unk_token=names["unk"]))
    tokenizer.add_special_tokens([name for name in names.values() if name in numbers])
    tokenizer.normalizer = normalizers.BertNormalizer(
        handle_chinese_chars=settings.get("tokenize_chinese_chars", True),
        strip_accents=settings.get("strip_accents"),
        lowercase=settings.get("do_lower_case", not has_capitals),
    )
    tokenizer.pre_tokenizer = pre_tokenizers.BertPreTokenizer()
    tokenizer.post_processor = processors.BertProcessing(
        *((names[role], numbers[names[role]]) for role in ("sep", "cls"))
    )
    return tokenizer
