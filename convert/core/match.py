"""One place where a request matches."""

from dataclasses import dataclass

from arcloom.convert.core.errors import UsageError, unknown
from arcloom.convert.core.sentence import Sentence, Word

_COLUMNS = ("id", "form", "lemma", "upos", "xpos", "feats", "deprel")


@dataclass(frozen=True, slots=True, repr=False)
class Match:
    """Its `nodes` are words of its `sentence`, by their names in the request: `match["V"]`.

    The anchor, on which a root hangs, is a word with the id 0. `edges` has the labels of the
    named edges. `metadata` has the comments of the sentence and of its document, and `doc_id`.
    """

    sentence: Sentence
    nodes: dict[str, Word]
    edges: dict[str, str]
    metadata: dict[str, str]

    def __getitem__(self, name: str) -> Word:
        if name not in self.nodes:
            raise UsageError(unknown("node", name, self.nodes))
        return self.nodes[name]

    def __repr__(self) -> str:
        nodes = "".join(f" {name}={word.form!r}" for name, word in self.nodes.items())
        return f"<Match{nodes} in sentence {self.sentence.id or self.sentence.line}>"

    def phrase(self, name: str) -> str:
        """The words of the node with this `name`, and all below it, without marks at its edges."""
        words = self.sentence.subtree(self[name].id or 0)
        inner = [n for n, word in enumerate(words) if word.upos != "PUNCT" or word is self[name]]
        return " ".join(
            word.form for word in words[min(inner, default=0) : max(inner, default=0) + 1]
        )

    def row(self) -> dict[str, str | int | None]:
        """Its row in a table of matches."""
        row: dict[str, str | int | None] = {
            key: self.metadata.get(key) for key in ("doc_id", "sent_id")
        }
        for name, word in self.nodes.items():
            row |= {f"{name}.{column}": getattr(word, column) for column in _COLUMNS}
            row[f"{name}.phrase"] = self.phrase(name)
        row |= {f"{name}.label": label for name, label in self.edges.items()}
        return row | {"text": self.sentence.text}


def row_names(nodes: list[str], edges: list[str]) -> list[str]:
    """The columns of a table of matches."""
    of_nodes = (f"{name}.{column}" for name in nodes for column in (*_COLUMNS, "phrase"))
    return ["doc_id", "sent_id", *of_nodes, *(f"{name}.label" for name in edges), "text"]
