"""Annotating in a real browser."""

import io

import pytest
from playwright.sync_api import expect

from arcloom.convert import read
from support import SAMPLE, arcs, assert_valid, forms, is_tree, rows

TEXT = "I saw the man with the telescope."


@pytest.fixture
def tab(tabs, server):
    return tabs(server)


def sentences(tab):
    return list(read(io.BytesIO(tab.download())))


def test_a_correction_is_kept_marked_undone_and_redone(tab):
    before = tab.parse(TEXT).arc(7)
    tab.click(7, head := {2: 4, 4: 2}[before[0]])
    assert tab.arc(7) == (head, {2: "obl", 4: "nmod"}[head])
    assert tab.page.locator(".word.corrected .form").all_text_contents() == ["telescope"]
    tab.page.click(".arc[data-word='4'] .label")
    tab.page.select_option("#relation", "iobj")
    tab.push("set")
    tab.reload()
    assert tab.arc(4) == (2, "iobj") and tab.page.input_value("#text") == TEXT
    [sentence] = sentences(tab)
    assert arcs(sentence)[3] == (2, "iobj") and sentence.heads[6] == head
    tab.push("undo")
    assert tab.arc(4) == (2, "obj") and tab.arc(7)[0] == head
    tab.push("undo")
    assert tab.arc(7) == before and not tab.page.locator(".corrected").count()
    tab.push("redo", "redo")
    assert sentences(tab) == [sentence]


def test_the_browser_gets_a_file(browser, server):
    page = browser.new_page()
    page.goto(server)
    page.set_input_files("#file", SAMPLE)
    with page.expect_download() as download:
        page.click("#download")
    assert download.value.suggested_filename == SAMPLE.name
    assert download.value.path().read_bytes() == SAMPLE.read_bytes()


def test_it_works_by_keyboard(tab):
    tab.page.focus("#text")
    tab.page.keyboard.type(f"{TEXT} It rained. We left.")
    tab.press("Control+Enter")
    tab.page.focus("#download")
    tab.press("Tab Enter ArrowRight ArrowRight ArrowRight Enter")
    assert tab.arc(1)[0] == 4
    tab.press("l v Enter")
    assert tab.arc(1) == (4, "vocative")
    tab.press("Delete")
    assert tab.arc(1) == (2, "nsubj")
    tab.press("r")
    assert tab.arc(1) == (0, "root")
    tab.press("Control+z")
    assert tab.arc(1) == (2, "nsubj")
    tab.press("c n t o k Enter c n m")
    tab.says("message", "No sentence follows")
    tab.press("g Control+a 2 Enter m")
    first, second = sentences(tab)
    assert "# checked = yes" in first.comments and "# note = ok" in second.comments
    assert second.text == "It rained. We left." and is_tree(second.heads)


def test_words_tokens_and_sentences_are_changed(tab, file):
    tab.parse("We dunno about the alot ice cream she sells it melts.")

    def edit(word, button, **fields):
        tab.click(tab.forms().index(word) + 1)
        tab.push("more")
        for name, value in fields.items():
            tab.page.fill("#parts" if name == "parts" else f"[name={name}]", value)
        tab.push(button)

    edit("about", "apply", form="around", lemma="round", upos="ADP", feats="Typo=Yes")
    edit("We", "multiword", parts="we all")
    edit("sells", "split", parts="sell s")
    edit("ice", "join")
    edit("it", "break")
    first, second = sentences(tab)
    assert first.text == "We dunno around the alot ice cream she sells"
    assert forms(first)[:2] == ["we", "all"] and forms(first)[-4:] == [
        "ice cream",
        "she",
        "sell",
        "s",
    ]
    [word] = (word for word in first if word.form == "around")
    assert (word.lemma, word.upos, word.feats) == ("round", "ADP", "Typo=Yes")
    assert second.text == "it melts." and all(word.upos != "_" for word in [*first, *second])
    assert_valid(file(tab.download()))


def test_a_cycle_of_corrections_is_explained_and_changes_nothing(tab):
    tab.parse(TEXT).click(3, 4)
    tab.click(4, 3)
    tab.says("message", "no tree can hold")
    assert tab.arc(3)[0] == 4 and tab.arc(4)[0] != 3


def test_a_breach_of_the_guidelines_shows_on_its_word(tab):
    tab.parse(TEXT).click(3, 8)
    expect(tab.page.locator(".faults")).to_contain_text("its tag is PUNCT")
    assert tab.page.locator(".word.faulty").count()
    tab.push("undo")
    assert not tab.page.locator(".faulty").count()


def test_an_opened_file_keeps_all_but_what_is_corrected(tab):
    tab.open(SAMPLE)
    gold = list(read(SAMPLE))
    tab.click(len(gold[0]), 1)
    first, *others = sentences(tab)
    assert is_tree(first.heads) and first.heads[-1] == 1 and others == gold[1:]
    assert arcs(first)[:-1] == arcs(gold[0])[:-1]


def test_a_files_own_relations_are_offered_and_its_arcs_released(tab, file):
    lines = "1 Dogs dog NOUN _ _ 2 subj _ _\n2 bark bark VERB _ _ 0 root _ _\n"
    tab.open(file(rows(lines + "3 loudly loudly ADV _ _ 1 mod _ _"), "own.conllu"))
    tab.click(3)
    tab.page.select_option("#relation", "subj")
    tab.push("set")
    assert tab.arc(3) == (1, "subj")
    tab.click(3)
    tab.push("release")
    assert [tab.arc(1), tab.arc(3)] == [(2, "subj"), (2, "advmod")]


def test_broken_sentences_are_marked_and_mended(tab, file):
    cycle = rows("1 Dogs dog NOUN _ _ 2 nsubj _ _\n2 bark bark VERB _ _ 1 dep _ _")
    tab.open(file(cycle + "1\tHi\n\n" + SAMPLE.read_text("utf-8"), "broken.conllu"))
    expect(tab.page.locator("figure.broken")).to_have_count(2)
    expect(tab.figure(2)).to_contain_text("Line 4 cannot be read")
    tab.click(2)
    tab.push("root")
    tab.figure(2).locator(".as-text").click()
    tab.page.fill("#lines", rows("1 Hi hi INTJ _ _ 0 root _ _"))
    tab.push("keep")
    expect(tab.page.locator("figure.broken")).to_have_count(0)
    assert [sentence.heads for sentence in sentences(tab)[:2]] == [[2, 0], [0]]


def test_jumps_lead_to_their_sentences(tab):
    tab.parse("Dogs bark. " * 11 + "Buffalo buffalo fish like like that that. " + TEXT)

    def present():
        return tab.page.text_content("figure.present .number")

    tab.push("unsure")
    assert present() == "12"
    for field, typed, number in (
        ("goto", "3", "3"),
        ("pattern", "pattern { V -[obj]-> O; O [lemma=man] }", "13"),
        ("pattern", "bark", "1"),
    ):
        tab.page.fill(f"#{field}", typed)
        tab.press("Enter")
        assert present() == number
    assert tab.page.locator(".found .form").all_text_contents() == ["bark"]
    tab.figure(2).locator(".checked").check()
    tab.click(1)
    tab.push("unchecked")
    assert present() == "3"


def test_markup_stays_text_and_the_model_is_remembered(tab):
    text = "<img src=x onerror=alert(1)> <script>boom()</script> &amp;"
    tab.page.select_option("#model", "de-accurate")
    tab.parse(text + "\n\nDer Hund bellt." * 14)
    assert tab.page.locator("figcaption bdi").first.text_content().startswith("<img src=x")
    assert not tab.page.locator("main img, main script").count()
    tab.push("next")
    tab.reload()
    tab.says("place", "11–")
    assert tab.arc(2) == (3, "nsubj") and tab.page.input_value("#model") == "de-accurate"


def test_a_long_sentence_is_read_and_corrected_in_a_narrow_window(tab):
    tab.parse("The old dog and the young cat, which never agree, sleep in the sun by the door.")
    tab.page.set_viewport_size({"width": 380, "height": 700})
    expect(tab.page.locator(".far").first).to_be_visible()
    tab.click(1)
    overflow = "e => e.scrollWidth - e.clientWidth"
    assert tab.page.evaluate(
        f"[...document.querySelectorAll('html, .scroll')].map({overflow})"
    ) == [0, 0]
    assert tab.page.locator("footer").bounding_box()["height"] < 100
    assert tab.figure().bounding_box()["y"] < 130
    tab.click(7)
    assert tab.arc(1)[0] == 7
