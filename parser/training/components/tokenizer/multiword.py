"""Learning which tokens stand for several words, by counting."""

from collections import Counter, defaultdict

from arcloom.parser.compiler.unicode import lowered
from arcloom.parser.tagger.columns import bare_types, cells_of
from arcloom.parser.tagger.edits import Edit, Rule, Rules, merged_rules, packed_rules
from arcloom.parser.tokenizer import multiword as kinds
from arcloom.parser.tokenizer.multiword import Expander
from arcloom.parser.training.components.edit_list import EditList
from arcloom.parser.training.components.lemmas import edit_between
from arcloom.parser.training.components.tokenizer.corpus import Line

# An ending needs so many types of token behind its edit, and so large a share of all that have it.
_FEWEST_TYPES, _LEAST_SHARE = 2, 0.5
# A reading that is rarer than this is taken for a slip. So is one case among so many.
_SLIPS, _MANY_TIMES = 0.02, 10


def learn_multiword(lines: list[Line], old: Rules | None = None, is_mixed: bool = False) -> Rules:
    """Rules and edits. Only tokens that their ending would get wrong enter the table.

    `old` rules stay, except for the tokens that they get wrong. If the text `is_mixed` of many
    languages, a spelling proves nothing, and the network has the last word on every token.
    """
    readings: defaultdict[str, Counter[Edit | None]] = defaultdict(Counter)
    for line in lines:
        for piece in line.pieces:
            form, words = _plain(piece.form), _plain("\t".join(piece.words))
            readings[form][edit_between(form, words, ends_only=True) if words else None] += 1
    endings = _endings(readings)
    listed = EditList(old[1] if old else [])

    def value(edit: Edit | None, doubt: int) -> int:
        doubt = kinds.DOUBTFUL if is_mixed else doubt
        return kinds.ONE_WORD if edit is None else 2 * listed.number(edit) + doubt

    rules: dict[Rule, int] = {
        (kinds.OF_ENDING, 0, ending): value(edit, kinds.SURE) for ending, edit in endings.items()
    }
    general = merged_rules(*(old[:1] if old else ()), packed_rules(rules))
    found, rules = Expander(general, listed.edits).expansions(cells_of(bare_types(readings))), {}
    for number, (form, counts) in enumerate(readings.items()):
        text = found.text[found.starts[number] : found.starts[number + 1]].tobytes()
        spelled = text.decode("utf-8", "surrogatepass")
        expected = edit_between(form, spelled, ends_only=True) if text else None
        slips = max(_SLIPS * counts.total(), counts.most_common(1)[0][1] >= _MANY_TIMES)
        usual = [edit for edit, count in counts.most_common() if count > slips]
        edit = next(filter(None, usual), None)
        if edit and None in usual:
            rules[kinds.OF_TOKEN, 0, form] = value(edit, kinds.DOUBTFUL)
        elif edit != expected and (edit or not found.is_doubtful[number]):
            rules[kinds.OF_TOKEN, 0, form] = value(edit, kinds.SURE)
    return merged_rules(packed_rules(rules), general), listed.edits


def _plain(text: str) -> str:
    return lowered(text).replace("’", "'")


def _by_ending(endings: dict[str, Edit | None], text: str) -> Edit | None:
    starts = range(max(len(text) - kinds.LONGEST_ENDING, 0), len(text))
    return next((endings[text[start:]] for start in starts if text[start:] in endings), None)


def _endings(readings: dict[str, Counter[Edit | None]]) -> dict[str, Edit | None]:
    """The endings that call for another edit than the shorter ones do."""
    votes: defaultdict[str, Counter[Edit | None]] = defaultdict(Counter)
    for form, counts in readings.items():
        for size in range(1, min(kinds.LONGEST_ENDING, len(form) - 1) + 1):
            votes[form[-size:]][counts.most_common(1)[0][0]] += 1
    endings: dict[str, Edit | None] = {}
    for ending in sorted(votes, key=len):
        edit, count = votes[ending].most_common(1)[0]
        is_safe = count >= _FEWEST_TYPES and count > _LEAST_SHARE * votes[ending].total()
        covers = edit is None or len(edit[2]) <= len(ending)
        if is_safe and covers and edit != _by_ending(endings, ending[1:]):
            endings[ending] = edit
    return endings
