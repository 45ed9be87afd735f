"""The forms that a clause may ask of its verb. An agreement is a number in AGREEMENTS."""

from typing import NamedTuple

_STATED = "Ind,Sub,Cnd,_"
# A pronoun overrules the tagger. A noun only tips the balance, since "we students" has one too.
_FIRM, _MILD = 24, 5


class Agreement(NamedTuple):
    """The features of a tag, and what a reading costs that cannot have its mood, and its person."""

    feats: str
    of_mood: int
    of_person: int


NOTHING, THIRD_PERSON, IMPERATIVE, POLITE_IMPERATIVE, FIRST_PRONOUN = range(5)
# By the keys of `subjects` in a language's file. If a parse gives a verb two, the one that is
# earlier here counts, since it is less often an object. Saved models rely on the order.
SUBJECTS = ["1 Sing", "2 Sing", "1", "1 Plur", "3 Sing", "3 Plur", "3", "2", "2 Plur"]
AGREEMENTS = [
    Agreement("_", 0, 0),
    Agreement(f"Mood={_STATED}|Person=3,_", _MILD, _MILD),
    Agreement("Mood=Imp|Person=1,2,_", _FIRM, _FIRM // 3),
    Agreement("Mood=Imp|Person=3,_", _FIRM, _FIRM // 3),
    *(
        Agreement(f"Mood={_STATED}|Person={key[0]},_|VerbForm=Fin" + number, _FIRM, _FIRM)
        for key in SUBJECTS
        for number in [key[1:] and f"|Number={key[2:]},_"]
    ),
]
