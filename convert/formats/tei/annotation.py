"""Words and trees as TEI writes them, in the way of ParlaMint: both directions."""

from collections.abc import Sequence
from urllib.parse import unquote

from arcloom.convert.core.sentence import BLANK, UNIVERSAL_TAGS, Word
from arcloom.convert.formats.markup import start_tag
from arcloom.convert.formats.treebanks.common import column

TREE = "UD-SYN"
_PREFIX = "ud-syn:"
_UPOS, _XPOS = "UPosTag=", "XPosTag="
_NOT_FOR_MISC = ("id", "lemma", "pos", "msd", "join", "part")


def word_of(form: str, attributes: dict[str, str]) -> Word:
    """`pos` is UPOS if it is a universal tag, and `msd` has none. Other attributes go to MISC."""
    word, msd = Word(form, attributes.get("lemma") or BLANK), attributes.get("msd", "")
    items = msd.split("|") if "=" in msd else []
    tags = {item[:8]: item[8:] for item in items if item.startswith((_UPOS, _XPOS))}
    word.feats = "|".join(item for item in items if item[:8] not in tags) or BLANK
    pos = attributes.get("pos", "")
    is_universal = pos in UNIVERSAL_TAGS and _UPOS not in tags
    word.upos = pos if is_universal else tags.get(_UPOS) or BLANK
    word.xpos = tags.get(_XPOS) or pos * (not is_universal) or msd * (not items) or BLANK
    kept = {key: value for key, value in attributes.items() if key not in _NOT_FOR_MISC}
    if not items and msd != word.xpos:
        kept["msd"] = msd
    if kept.get("norm") == form:
        del kept["norm"]
    word.misc = column((key[0].upper() + key[1:], value) for key, value in kept.items())
    return word


def attributes_of(word: Word) -> dict[str, str]:
    """Those from which `word_of` makes the word again."""
    items = [_UPOS + word.upos] * (word.upos != BLANK) + [word.feats] * (word.feats != BLANK)
    found = {"lemma": word.lemma, "pos": word.xpos, "msd": "|".join(items) or BLANK}
    return {key: value for key, value in found.items() if value != BLANK}


def is_tree(group: dict[str, str]) -> bool:
    """Whether a `linkGrp` with these attributes holds dependencies."""
    return group.get("type", "").upper() == TREE or "head" in group.get("targFunc", "").split()


def arc_of(link: dict[str, str], group: dict[str, str]) -> tuple[str, str, str] | None:
    """The ids of the head and the dependent, and the relation. None if there are not two ends."""
    ends = [end.rpartition("#")[2] for end in link.get("target", "").split()]
    if len(ends) != 2:
        return None
    head, dependent = ends[:: -1 if group.get("targFunc", "").endswith(" head") else 1]
    relation = link["ana"].partition(":")[2] or link["ana"] if link.get("ana") else ""
    relation = unquote(relation.removeprefix("#").replace("_", ":")) or link.get("type", "")
    return head, dependent, relation or BLANK


def link_group(words: Sequence[Word], ids: Sequence[str], attributes: dict[str, str]) -> str:
    """`ids` are that of the sentence, on which the root hangs, and then those of the words."""
    links = []
    for word, id in zip(words, ids[1:], strict=True):
        if word.head is not None:
            label = word.deprel.replace("%", "%25").replace("_", "%5F").replace(":", "_")
            target = f"#{ids[word.head]} #{id}"
            links.append(start_tag("link", {"ana": _PREFIX + label, "target": target})[:-1] + "/>")
    opening = start_tag("linkGrp", attributes | {"type": TREE, "targFunc": "head argument"})
    return f"{opening}{''.join(links)}</linkGrp>" if links else ""
