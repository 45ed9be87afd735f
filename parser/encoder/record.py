"""What passes between a model and its encoder."""

from typing import NamedTuple

import msgspec
import numpy as np

from arcloom.parser.compiler.arrays import Doubles, Flags, Floats

# What stands for 1 in a word's vector.
UNIT = 512.0
# A sentence, as the encoder takes it.
Forms = tuple[str, ...]
# At the start of a form, it says that no space comes before it.
GLUE = "\x02"
# Models of the first release with encoders hold no commit, and a checksum of the files' bytes.
# For the encoders of the bundled models, it tells the commit and the checksum of the contents.
_KNOWN = {
    "598fd80b85b46d40cf050d81da17bffeb174101e5e718fb40ae2bcee86cba078": (
        "e2da8e2f811d1448a5b465c236feacd80ffbac7b",
        "78bd3ad5b334a56ca786e9018082caff29c7d041c3f9d240d3aa425271ac9c18",
    ),
    "9930e1411711a7d7de26fc660dce6c0fdef0dbc4d661f4ddcdb649b09fa854c5": (
        "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089",
        "359d5e3c4fa402165db50a1c99e8fd661d02e7bc0ade6ae9fa91cc6265d837e1",
    ),
}


class Kept(msgspec.Struct, frozen=True, array_like=True):
    """Which of a layer's attention heads, or of its feed-forward units, are computed: a bit for
    each. `shift` is what the others add on average. `ends` has the heads' keys and values for each
    subword that opens or closes a sequence. Numbers are in half precision."""

    bits: bytes
    shift: bytes
    ends: bytes

    @staticmethod
    def of(is_kept: Flags, shift: Doubles, ends: Doubles) -> "Kept":
        """From arrays."""
        halves = (array.astype("<f2").tobytes() for array in (shift, ends))
        return Kept(np.packbits(is_kept).tobytes(), *halves)

    def arrays(self, parts: int) -> tuple[Flags, Floats, Floats]:
        """Back again, for so many heads or units."""
        is_kept = np.unpackbits(np.frombuffer(self.bits, np.uint8), count=parts).astype(np.bool_)
        shift, ends = (
            np.frombuffer(half, "<f2").astype(np.float32) for half in (self.shift, self.ends)
        )
        return is_kept, shift, ends


class EncoderRecord(msgspec.Struct, frozen=True, omit_defaults=True):
    """All that a model keeps of its encoder.

    `name` is a folder, or a name on Hugging Face, where `commit` is the version.
    If the encoder is trimmed, `kept` has each layer's heads and then its units.
    """

    name: str
    checksum: str
    layers: int
    width: int
    megabytes: int
    commit: str = ""
    kept: tuple[Kept, ...] = ()

    def is_sound(self) -> bool:
        """As far as that can be told without the encoder."""
        return (
            self.layers > 0
            and len(self.kept) in (0, 2 * self.layers)
            and all(
                any(sublayer.bits) and len(sublayer.shift) == 2 * self.width
                for sublayer in self.kept
            )
            and not any(len(sublayer.ends) % 2 for sublayer in self.kept)
        )

    def described(self) -> dict[str, object]:
        """For people."""
        fields = msgspec.structs.asdict(self)
        return {"is_trimmed": bool(fields.pop("kept")), **fields}

    def pinned(self) -> "EncoderRecord":
        """The same, as it would be recorded now, if that is known."""
        commit, checksum = _KNOWN.get(self.checksum, (self.commit, self.checksum))
        return msgspec.structs.replace(self, commit=commit, checksum=checksum)


class Context(NamedTuple):
    """A fixed sentence that the encoder reads before each sentence, so that a short one is read in
    the right language. If `most_words` is not 0, longer sentences are read without it."""

    text: str = ""
    most_words: int = 0

    def before(self, forms: Forms) -> str:
        """The text that comes before a sentence."""
        return self.text if len(forms) <= (self.most_words or len(forms)) else ""


NO_CONTEXT = Context()
