"""To and from the objects of the `conllu` library."""

from typing import Any

import conllu
from conllu.parser import DEFAULT_FIELD_PARSERS, DEFAULT_FIELDS
from conllu.serializer import serialize_field

from arcloom.convert.core.notation import Lines, to_conllu
from arcloom.convert.core.word import BLANK, Word


def add_tokenlist(sentence: Lines, tokens: conllu.TokenList) -> None:
    """A token may lack any field but its form."""
    for key, value in tokens.metadata.items():
        sentence.comments.append(f"# {key} = {value}" if value else f"# {key}")
    for token in tokens:
        cells = [serialize_field(token.get(name)) or BLANK for name in DEFAULT_FIELDS]
        _, form, lemma, upos, xpos, feats, _, deprel, deps, misc = cells
        if isinstance(token.get("id"), tuple):
            sentence.extras.append((len(sentence.words), "\t".join(cells)))
        else:
            head = token.get("head")
            sentence.words.append(Word(form, lemma, upos, xpos, feats, head, deprel, deps, misc))


def to_tokenlist(sentence: Lines) -> conllu.TokenList:
    """The library's field parsers are used, but not its reader, which splits at double spaces."""
    tokens = conllu.TokenList([])
    for line in to_conllu(sentence).split("\n")[:-2]:
        if line.startswith("#"):
            key, _, value = line[1:].partition("=")
            tokens.metadata[key.strip()] = value.strip() or None
        else:
            cells = line.split("\t")
            fields = {name: _field(name, cells, n) for n, name in enumerate(DEFAULT_FIELDS)}
            tokens.append(conllu.Token(fields))
    return tokens


def _field(name: str, cells: list[str], index: int) -> Any:
    if name == "misc" and cells[index] != BLANK:  # the library cuts values at a second `=`
        return dict(item.partition("=")[::2] for item in cells[index].split("|"))
    parse = DEFAULT_FIELD_PARSERS.get(name)
    return parse(cells, index) if parse else cells[index]
