from arcloom.convert import Sentence, Word
from scripts.models.data import cut_at_stops
from scripts.models.recombination import recombined


def tree(text):
    rows = (part.split("/") for part in text.split())
    return Sentence([Word(f, upos=u, head=int(h), deprel=d) for f, u, h, d in rows])


def arcs(sentences):
    return [[(word.form, word.head, word.deprel) for word in sentence] for sentence in sentences]


def test_a_tree_of_two_sentences_is_cut_into_them():
    tweet = tree(
        "Piove/VERB/0/root ./PUNCT/1/punct #Roma/SYM/1/parataxis resto/VERB/1/parataxis "
        "qui/ADV/4/advmod !/PUNCT/1/punct"
    )
    assert arcs(cut_at_stops(tweet)) == [
        [("Piove", 0, "root"), (".", 1, "punct")],
        [("#Roma", 2, "parataxis"), ("resto", 0, "root"), ("qui", 2, "advmod"), ("!", 2, "punct")],
    ]


def test_no_cut_comes_before_a_small_letter_or_inside_a_clause():
    one = tree("Piove/VERB/0/root .../PUNCT/1/punct forte/ADV/1/advmod")
    assert arcs(cut_at_stops(one)) == arcs([one])
    assert cut_at_stops(tree("Vedo/VERB/0/root .../PUNCT/1/punct Roma/PROPN/1/obj")) == []


def test_phrases_are_exchanged_only_for_those_of_the_same_role():
    trees = [
        tree("Ana/PROPN/2/nsubj viu/VERB/0/root o/DET/4/det mar/NOUN/2/obj"),
        tree("Rui/PROPN/2/nsubj leu/VERB/0/root livros/NOUN/2/obj"),
    ]
    made = list(recombined(trees, 2000))
    assert 2000 <= sum(map(len, made)) < 2005
    assert not any(word.upos != "_" or word.head for sentence in made for word in sentence)
    assert {" ".join(word.form for word in sentence) for sentence in made} == {
        f"{subject} {verb} {thing}"
        for subject in ("Ana", "Rui")
        for verb in ("viu", "leu")
        for thing in ("o mar", "livros")
    }
