"""What passes between a model and its encoder."""

import msgspec

# What stands for 1 in a word's vector.
UNIT = 512.0
# A sentence, as the encoder takes it.
Forms = tuple[str, ...]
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


class EncoderRecord(msgspec.Struct, frozen=True, omit_defaults=True):
    """All that a model keeps of its encoder.

    `name` is a folder, or a name on Hugging Face, where `commit` is the version.
    """

    name: str
    checksum: str
    layers: int
    width: int
    megabytes: int
    commit: str = ""

    def pinned(self) -> "EncoderRecord":
        """The same, as it would be recorded now, if that is known."""
        commit, checksum = _KNOWN.get(self.checksum, (self.commit, self.checksum))
        return msgspec.structs.replace(self, commit=commit, checksum=checksum)
