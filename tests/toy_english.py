"""As many trees as a test of learning needs, from a small seeded grammar.

Whether a prepositional phrase belongs to the verb or to the noun depends on the preposition, so
tags alone do not give the tree.
"""

import random

from arcloom.convert import Sentence, Word

NOUNS = "cat dog farmer garden letter window river baker apple horse village teacher".split()
ADJECTIVES = "old small green quiet heavy clever".split()
VERBS = "watched painted followed cleaned visited opened".split()
TAGS = {"det": "DET", "amod": "ADJ", "case": "ADP", "root": "VERB", "punct": "PUNCT"}


def _word(form, label, head=None):
    return {"form": form, "label": label, "head": head}


def _phrase(chance, label, head, preposition=None):
    noun = _word(chance.choice(NOUNS), label, head)
    words = [_word(preposition, "case", noun)] * bool(preposition)
    words.append(_word(chance.choice(["the", "a"]), "det", noun))
    words += [_word(one, "amod", noun) for one in chance.sample(ADJECTIVES, chance.randint(0, 2))]
    more = _phrase(chance, "nmod", noun, "of") if chance.random() < 0.25 else []
    return [*words, noun, *more]


def _sentence(chance):
    verb = _word(chance.choice(VERBS), "root")
    words = [*_phrase(chance, "nsubj", verb), verb, *_phrase(chance, "obj", verb)]
    if chance.random() < 0.5:
        words += _phrase(chance, "obl", verb, chance.choice(["near", "behind"]))
    words.append(_word(".", "punct", verb))
    number = {id(word): n for n, word in enumerate(words, 1)}
    sentence = Sentence([])
    for word in words:
        form, label = word["form"], word["label"]
        lemma, head = form.removesuffix("ed"), number.get(id(word["head"]), 0)
        sentence.words.append(Word(form, lemma, TAGS.get(label, "NOUN"), head=head, deprel=label))
    sentence[0].form, sentence[-2].misc = sentence[0].form.title(), "SpaceAfter=No"
    return sentence


def trees(count, seed=1):
    chance = random.Random(seed)
    return [_sentence(chance) for _ in range(count)]
