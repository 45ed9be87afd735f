"""The bundled models on everyday sentences: lemmas, persons, moods, clitics and marks."""

import pickle

import pytest

from arcloom.convert.core.errors import DataError, UsageError
from arcloom.parser import Parser
from support import bundled


def word(name, text, form, **options):
    sentences = bundled(name).parse_text(text, **options)
    (found,) = [word for sentence in sentences for word in sentence if word.form == form]
    return found


@pytest.mark.parametrize(
    ("name", "text", "form", "lemma", "feats"),
    [
        ("de", "Der Bär schläft im Winter.", "schläft", "schlafen", "Person=3"),
        ("de", "Wann fährst du nach Hause?", "fährst", "fahren", "Person=2"),
        ("de", "Ihr wohnt sehr schön.", "wohnt", "wohnen", "Number=Plur|Person=2"),
        ("de", "Wirf den Ball!", "Wirf", "werfen", "Mood=Imp"),
        ("de", "Sprich langsam!", "Sprich", "sprechen", "Mood=Imp"),
        ("de", "Peter hat gewonnen!", "Peter", "Peter", "Case=Nom"),
        (
            "de",
            "Wir zählen die Gartenzwerghäuser.",
            "Gartenzwerghäuser",
            "Gartenzwerghaus",
            "Gender=Neut",
        ),
        ("en", "The mice swam home.", "swam", "swim", "Tense=Past"),
        ("en-fast", "The mice swam home.", "mice", "mouse", "Number=Plur"),
        ("es", "¿Qué quieres comer?", "quieres", "querer", "Person=2"),
        ("es", "Yo cantaba en el coro.", "cantaba", "cantar", "Person=1|Tense=Imp"),
        ("es", "Siéntate aquí.", "Sienta", "sentar", "Mood=Imp|Person=2"),
        ("es", "Siéntese aquí.", "Siente", "sentar", "Mood=Imp|Person=3"),
        ("es", "Yo no quepo aquí.", "quepo", "caber", "Person=1"),
        ("es", "Yo vuelvo el lunes.", "vuelvo", "volver", "Person=1"),
        ("it", "Lei guarda il mare.", "guarda", "guardare", "Person=3"),
        ("fr", "Tu peux partir.", "peux", "pouvoir", "Person=2"),
        ("fr", "Je peux partir.", "peux", "pouvoir", "Person=1"),
        ("fr", "Montre-moi la lettre.", "Montre", "montrer", "Mood=Imp"),
        ("it", "Domani andrò a scuola.", "andrò", "andare", "Person=1|Tense=Fut"),
        ("it", "La regina nacque a Torino.", "nacque", "nascere", "Tense=Past"),
        ("pt", "Tu fizeste o jantar?", "fizeste", "fazer", "Person=2"),
        ("ru", "Он берёт книгу.", "берёт", "брать", "Person=3"),
    ],
)
def test_lemmas_and_features(name, text, form, lemma, feats):
    found = word(name, text, form)
    assert found.lemma == lemma and set(feats.split("|")) <= set(found.feats.split("|"))


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("es", "Cómpramelo ya.", "Compra me lo ya ."),
        ("es", "Espero que se anime y tome tomate.", "Espero que se anime y tome tomate ."),
        ("es", "Vámonos con Varela.", "Vamos nos con Varela ."),
        ("es", "—Ven —gritó Ana—. ¡Ya!", "— Ven — gritó Ana — . | ¡ Ya !"),
        ("it", "Scrivimi presto e fallo coi fiori.", "Scrivi mi presto e fallo con i fiori ."),
        ("pt", "Levanta-te na segunda-feira.", "Levanta te em a segunda-feira ."),
        ("fr", "Rends-le-lui au rendez-vous.", "Rends -le -lui à le rendez-vous ."),
        ("fr", "Parle-t-elle aujourd'hui ?", "Parle -t-elle aujourd'hui ?"),
        ("fr", "Va-t'en !", "Va -t' en !"),
        ("fr", "Il s'occupe des enfants.", "Il s' occupe de les enfants ."),
        ("de", "Alle Bürger*innen wählen am 3. Mai.", "Alle Bürger*innen wählen an dem 3. Mai ."),
        (
            "de",
            "Es war der 1.2.2020. Ludwig XIV. fehlte.",
            "Es war der 1.2.2020 . | Ludwig XIV. fehlte .",
        ),
    ],
)
def test_tokens_and_clitics(name, text, words):
    sentences = bundled(name).tokenise(text)
    assert " | ".join(" ".join(word.form for word in sentence) for sentence in sentences) == words
    assert " ".join(sentence.text for sentence in sentences) == text


def test_a_lexicon_keeps_a_token_from_being_cut():
    assert [word.form for word in bundled("es").tokenise("Dímelo", lexicon=["dímelo"])[0]] == [
        "Dímelo"
    ]
    assert len(bundled("es").tokenise("Dímelo")[0]) == 3


@pytest.mark.parametrize("name", ["en", "en-fast"])
def test_the_tagger_chooses_among_a_lexicons_readings(name):
    lexicon = ["book\tBOOK-N\tNOUN", "book\tBOOK-V\tVERB"]
    (sentence,) = bundled(name).parse_text(
        "We want to book a room and read the book.", lexicon=lexicon
    )
    assert [(word.lemma, word.upos) for word in sentence if word.form == "book"] == [
        ("BOOK-V", "VERB"),
        ("BOOK-N", "NOUN"),
    ]
    assert Parser.load(name, lexicon=lexicon).lexicon == [f"{one}\t_\t_" for one in lexicon]


def test_readings_that_no_tag_tells_apart_are_refused():
    with pytest.raises(DataError, match=r":2: .*no tag tells"):
        bundled("en").parse_text("a", lexicon=["saw\tsee\tVERB", "saw\tsaw\tVERB"])


def test_a_saved_or_pickled_model_keeps_its_morphology(tmp_path):
    bundled("de").save(tmp_path / "copy")
    for parser in (Parser.load(tmp_path / "copy"), pickle.loads(pickle.dumps(bundled("de")))):
        assert parser.parse_text("Er las.")[0][1].lemma == "lesen"


def test_given_tags_and_lemmas_stay():
    (sentence,) = bundled("de").parse_text("Du singst.")
    sentence[1].lemma, sentence[1].feats = "x", "Person=1"
    found = bundled("de").parse(sentence, tags="fill")[1]
    assert (found.lemma, found.feats) == ("x", "Person=1")


def test_a_model_with_lemmas_takes_no_other_language():
    with pytest.raises(UsageError, match="multi"):
        Parser.load("en", language="nl")
