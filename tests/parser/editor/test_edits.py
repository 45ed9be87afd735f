"""Whatever is edited, a sentence stays a true tree of its text, and what the user set stays."""

import contextlib

from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert.core.errors import UsageError
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import spelled_out, surface, to_conllu
from arcloom.parser.editor.blocks import Block
from arcloom.parser.editor.corrections import Edit, edited
from support import bundled, is_tree

TEXT = "I can't see her old duck (today)."
KINDS = "head release split multiword join group ungroup columns".split()
KINDS += ["relation", "split sentence", "join sentences"]
steps = st.tuples(st.sampled_from(KINDS), st.integers(0, 50), st.integers(0, 50))


def edit_of(kind, sentence, first, second):
    word = first % len(sentence) + 1
    form = sentence[word - 1].form
    value = {"split": f"{form[0]} {form[1:]}", "multiword": "de el"}.get(kind, "dep")
    return Edit(kind, word, second % (len(sentence) + 1), value, {"lemma": "mine"})


@settings(max_examples=150)
@given(st.booleans(), st.lists(steps, max_size=8))
def test_edits_keep_the_text_and_the_tree(reparse, steps):
    sentences, engine = list(bundled("en").parse_text(TEXT)), bundled("en")._router.engine("")
    for kind, first, second in steps:
        at = second % len(sentences)
        old = sentences[at : at + 1 + (kind == "join sentences")]
        with contextlib.suppress(UsageError):
            new = edited(old, edit := edit_of(kind, old[0], first, second), engine, reparse)
            sentences[at : at + len(old)] = [Block(to_conllu(one)).sentence for one in new]
            if kind in ("head", "relation", "release", "columns"):
                for number, (before, after) in enumerate(zip(old[0], new[0], strict=True), 1):
                    is_set = "Corrected" in before.misc and number != edit.word
                    assert after.head == before.head or not is_set
                    assert after.lemma == "mine" or before.lemma != "mine"
            assert kind != "head" or new[0][edit.word - 1].head == edit.head
        for sentence in sentences:
            assert is_tree(sentence.heads) and all("_" not in (w.upos, w.deprel) for w in sentence)
            assert comment_value(sentence, "text") == spelled_out(surface(sentence)).strip()
        assert "".join(spelled_out(surface(one)) for one in sentences).strip() == TEXT
