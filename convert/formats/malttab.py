"""Writing Malt-TAB: word, tag, head and label. It is read as any other table is."""

from arcloom.convert.core.sentence import BLANK, Sentence


def to_malttab(sentence: Sentence) -> str:
    """A sentence in Malt-TAB, with its closing blank line."""
    rows = (
        f"{word.form}\t{word.tag}\t{BLANK if word.head is None else word.head}\t{word.deprel}\n"
        for word in sentence
    )
    return "".join(rows) + "\n"
