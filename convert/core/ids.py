"""Keeping ids apart, and fit for `sent_id`."""

from array import array


def as_sent_id(name: str) -> str:
    """UD allows no white space in it, and keeps the slash for parallel treebanks."""
    return "_".join(name.replace("\0", " ").split()).replace("/", "_")


class Ids:
    """Those seen so far. Only their hashes are kept, so that millions take little memory."""

    def __init__(self) -> None:
        self._slots, self._count = array("q", [0]) * 64, 0
        self._repeats: dict[str, int] = {}

    def add(self, name: str) -> bool:
        """Whether it is new."""
        if 2 * self._count > len(self._slots):
            old, self._slots = self._slots, array("q", [0]) * (2 * len(self._slots))
            for key in filter(None, old):
                self._slots[self._place(key)] = key
        place = self._place(key := hash(name) or 1)
        is_new, self._slots[place] = not self._slots[place], key
        self._count += is_new
        return is_new

    def unique(self, name: str, joiner: str = "-") -> str:
        """The name, with a count after it if it has come before."""
        candidate = name
        while not self.add(candidate):
            self._repeats[name] = count = self._repeats.get(name, 1) + 1
            candidate = f"{name}{joiner}{count}"
        return candidate

    def _place(self, key: int) -> int:
        slots, mask = self._slots, len(self._slots) - 1
        place = key & mask
        while slots[place] and slots[place] != key:
            place = (place + 1) & mask
        return place
