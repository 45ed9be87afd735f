"""A model and its lexicon as part of a saved spaCy pipeline."""

import tempfile
from pathlib import Path

from arcloom.parser.parser import Parser

MODEL, _LEXICON = "model.safetensors", "lexicon.tsv"
# In `to_bytes`, a lexicon comes first, after this mark, with which no model starts.
_HAS_LEXICON = b"lexicon\0"


def to_folder(parser: Parser, folder: Path) -> None:
    """Save both."""
    folder.mkdir(parents=True, exist_ok=True)
    parser.save(folder / MODEL)
    (folder / _LEXICON).write_text("\n".join(parser.lexicon), "utf-8")


def from_folder(folder: Path) -> Parser:
    """Older pipelines have no lexicon."""
    lexicon = folder / _LEXICON
    has_lexicon = lexicon.exists() and lexicon.stat().st_size
    return Parser.load(folder / MODEL, lexicon=lexicon if has_lexicon else None)


def to_bytes(parser: Parser) -> bytes:
    """Both in one."""
    lines = "\n".join(parser.lexicon).encode()
    return (_HAS_LEXICON + lines + b"\0" if lines else b"") + parser.to_bytes()


def from_bytes(data: bytes) -> Parser:
    """Load what `to_bytes` gave."""
    with tempfile.TemporaryDirectory() as folder:
        if data.startswith(_HAS_LEXICON):
            lines, _, data = data.removeprefix(_HAS_LEXICON).partition(b"\0")
            Path(folder, _LEXICON).write_bytes(lines)
        Path(folder, MODEL).write_bytes(data)
        return from_folder(Path(folder))
