"""Telling whether two copies of an encoder give the same vectors."""

import hashlib
from collections.abc import Callable, Iterator
from importlib.util import source_hash

import msgspec

from arcloom.parser.compiler import cache
from arcloom.parser.encoder.checkpoint import Tensors, read_architecture
from arcloom.parser.encoder.files import Files
from arcloom.parser.encoder.subword_tokenizer import load_tokenizer

# Libraries write a tokeniser's steps in many ways, so those are judged by what they do to this.
# Saved models depend on it, as on all that goes into a checksum: never change it.
_PROBE = "The Élan of naïve CAFÉS isn't 3.5%, «Straße» ﬁne (Ёж) 猫が ｆｕｌｌ."


def checksum(files: Files) -> str:
    """Of the architecture, the weights and the tokeniser, whichever way they are written."""
    return _remembered("contents", files, _contents)


def checksum_of_bytes(files: Files) -> str:
    """What older models hold: that of the files of weights and of the tokeniser."""
    return _remembered("bytes", files, _file_digests)


def _remembered(
    kind: str, files: Files, parts: Callable[[Files], Iterator[bytes | memoryview]]
) -> str:
    key = source_hash(repr(files.stamp()).encode()).hex()
    if (kept := cache.fetch(kind, key)) is None:
        digest = hashlib.sha256()
        for part in parts(files):
            digest.update(part)
        cache.keep(kind, key, kept := digest.hexdigest().encode())
    return kept.decode()


def _file_digests(files: Files) -> Iterator[bytes]:
    for path in (files.weights, files.tokenizer):
        with open(path, "rb") as file:
            yield hashlib.file_digest(file, "sha256").digest()


class _Subwords(msgspec.Struct):
    vocab: dict[str, int] | list[tuple[str, float]]
    merges: list[str | list[str]] = []


def _contents(files: Files) -> Iterator[bytes | memoryview]:
    architecture = read_architecture(files.config, str(files.config.parent))
    sizes = (
        architecture.num_attention_heads,
        architecture.first_position,
        f"{architecture.layer_norm_eps:.3e}",
    )
    yield msgspec.json.encode(sizes)
    yield from Tensors(files).contents()
    tokenizer = load_tokenizer(files)
    model = msgspec.json.decode(tokenizer.model.__getstate__(), type=_Subwords)
    if isinstance(model.vocab, dict):
        yield msgspec.json.encode(sorted(model.vocab.items()))
    else:
        yield "\n".join(f"{subword} {score:.3f}" for subword, score in model.vocab).encode()
    yield "\n".join(
        merge if isinstance(merge, str) else " ".join(merge) for merge in model.merges
    ).encode()
    yield msgspec.json.encode(tokenizer.encode(_PROBE).ids)
