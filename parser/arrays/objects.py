"""From CoNLL-U that is known to be clean to `Sentence` objects, with no checks."""

from collections.abc import Iterator

from arcloom.convert.core.sentence import BLANK, Sentence, Word


def sentences_in(text: bytes, path: str = "", line: int = 0) -> Iterator[Sentence]:
    """The sentences of scanned or spliced text, which starts at a `line` of its file."""
    for block in text.decode("utf-8", "surrogatepass").split("\n\n")[:-1]:
        sentence, rows = Sentence([], path=path, line=line), block.split("\n")
        for row in rows:
            if row[0] == "#":
                if sentence.extras:
                    sentence.extras.append((len(sentence), row))
                else:
                    sentence.comments.append(row)
                continue
            number, form, lemma, upos, xpos, feats, head, deprel, deps, misc = row.split("\t")
            if number.isdigit():
                governor = None if head == BLANK else int(head)
                sentence.words.append(
                    Word(
                        form, lemma, upos, xpos, feats, governor, deprel, deps, misc, id=int(number)
                    )
                )
            else:
                sentence.extras.append((len(sentence), row))
        line += (len(rows) + 1) * bool(line)
        yield sentence
