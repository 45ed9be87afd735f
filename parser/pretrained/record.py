"""What passes between a model and its encoder."""

import msgspec

# What stands for 1 in a word's vector.
UNIT = 512.0
# A sentence, as the encoder takes it.
Forms = tuple[str, ...]


class EncoderRecord(msgspec.Struct, frozen=True):
    """All that a model keeps of its encoder. `name` is a folder, or a name on Hugging Face."""

    name: str
    checksum: str
    layers: int
    width: int
    megabytes: int
