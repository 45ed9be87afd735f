"""What a clause demands of its finite verb. A demand is its number in DEMANDS."""

from typing import NamedTuple

_STATED = "Ind,Sub,Cnd,_"
# A pronoun overrules the tagger. A noun only tips the balance, since "we students" has one too.
_FIRM, _MILD = 24, 5


class Demand(NamedTuple):
    """The features of a tag, and what a reading costs that cannot have its mood, and its person."""

    feats: str
    of_mood: int
    of_person: int


NOTHING, THIRD_PERSON, IMPERATIVE, POLITE_IMPERATIVE, FIRST_PRONOUN = range(5)
# By the keys of `subjects` in a language's file. If a parse gives a verb two, the one that is
# earlier here counts, since it is less often an object. Saved models rely on the order.
SUBJECTS = ["1 Sing", "2 Sing", "1", "1 Plur", "3 Sing", "3 Plur", "3", "2", "2 Plur"]
DEMANDS = [
    Demand("_", 0, 0),
    Demand(f"Mood={_STATED}|Person=3,_", _MILD, _MILD),
    Demand("Mood=Imp|Person=1,2,_", _FIRM, _FIRM // 3),
    Demand("Mood=Imp|Person=3,_", _FIRM, _FIRM // 3),
    *(
        Demand(f"Mood={_STATED}|Person={key[0]},_|VerbForm=Fin" + number, _FIRM, _FIRM)
        for key in SUBJECTS
        for number in [key[1:] and f"|Number={key[2:]},_"]
    ),
]
