"""Nothing that happens to the editor loses work."""

import json
import random

import pytest
from playwright.sync_api import expect

from arcloom.convert import read
from support import SAMPLE, rows, serving

TEXT = "I saw the man with the telescope."
DOGS = rows("# text = Dogs bark\n1 Dogs dog NOUN _ _ 2 nsubj _ _\n2 bark bark VERB _ _ 0 root _ _")
PLUS = "# global.columns = ID FORM HEAD DEPREL MISC PARSEME:MWE\n" + 2 * rows(
    "1 Dogs 2 nsubj _ *\n2 bark 0 root _ 1:VID"
)


def documents(tab):
    return tab.page.locator("#documents option").all_text_contents()


def test_documents_stand_side_by_side_and_come_back(tabs, server):
    tab = tabs(server).parse(TEXT)
    tab.click(3, 7)
    tab.parse("Dogs bark.").open(SAMPLE)
    assert len(documents(tab)) == 3
    tab.page.select_option("#documents", index=0)
    tab.settled()
    tab.push("delete")
    tab.reload()
    assert len(documents(tab)) == 2
    tab.push("restore")
    assert tab.arc(3)[0] == 7


def test_two_tabs_keep_each_others_work(tabs, server):
    first = tabs(server).parse(f"{TEXT} {TEXT}")
    second = tabs(server)
    second.click(3, 7, sentence=2)
    first.page.bring_to_front()
    first.click(6, 4)
    first.parse("Dogs bark.")
    second.page.bring_to_front()
    second.reload()
    assert (second.arc(6)[0], second.arc(3, 2)[0], len(documents(second))) == (4, 7, 2)


def test_a_correction_waits_for_the_server_and_reaches_its_own_sentence(tabs, server):
    tab = tabs(server).parse(f"{TEXT} " * 12)
    tab.network(isDown=True)
    tab.click(3, 7)
    tab.says("saved", "1 correction waits")
    tab.reload()
    assert tab.arc(3)[0] == 7
    tab.network(isHeld=True)
    tab.click(6, 4, sentence=2, waits=False)
    expect(tab.figure(2).locator(".waiting")).to_be_visible()
    tab.page.click("#next")
    tab.network(isHeld=False)
    tab.settled()
    marked = [b"Corrected" in block for block in tab.download().split(b"\n\n")]
    assert marked == [True, True] + [False] * 11 and tab.arc(6, 2)[0] == 7


def test_an_answer_that_comes_after_its_undoing_is_dropped(tabs, server):
    tab = tabs(server).parse(TEXT)
    before = tab.download()
    tab.network(isHeld=True)
    tab.click(3, 7, waits=False)
    tab.page.click("#undo")
    tab.network(isHeld=False)
    tab.settled()
    assert tab.download() == before


def test_undo_and_redo_need_no_server(tabs, server):
    tab = tabs(server).parse(TEXT)
    tab.click(3, 7)
    tab.network(isDown=True)
    tab.push("undo")
    assert tab.arc(3)[0] == 4
    tab.push("redo")
    assert tab.arc(3)[0] == 7


def test_full_storage_is_announced_and_the_download_offered(tabs, server):
    tab = tabs(server).parse(TEXT)
    tab.page.evaluate(
        """() => {
          window.put = IDBObjectStore.prototype.put;
          IDBObjectStore.prototype.put = () => { throw new DOMException("full"); };
        }"""
    )
    tab.click(3, 7)
    tab.says("saved", "Unsaved")
    assert b"Corrected=Head" in tab.download("rescue")
    tab.page.evaluate("() => { IDBObjectStore.prototype.put = put; }")
    tab.click(6, 4)
    tab.says("saved", "Saved")
    tab.reload()
    assert (tab.arc(3)[0], tab.arc(6)[0]) == (7, 4)


@pytest.mark.parametrize(
    "text", ["\ufeff" + (2 * DOGS).replace("\n", "\r\n"), "\n" + DOGS + "\n\n" + DOGS.strip(), PLUS]
)
def test_what_was_not_touched_comes_back_byte_for_byte(tabs, server, file, text):
    tab = tabs(server)
    tab.open(file(text, "mine.conllu"))
    assert tab.download() == text.encode()
    tab.click(1)
    tab.page.select_option("#relation", "obj")
    tab.push("set")
    old = "nsubj\t_" if text == PLUS else "nsubj\t_\t_"
    new = old.replace("nsubj", "obj")[:-1] + "Corrected=Arc"
    assert tab.download() == text.replace(old, new, 1).encode()


def test_work_that_the_first_version_stored_opens_with_its_history(tabs, server):
    corrected, cats = DOGS.replace("nsubj", "obj"), DOGS.replace("Dogs", "Cats")
    past = [
        {"name": "cats.conllu", "sentences": [cats], "reparse": False},
        {"index": 0, "sentence": DOGS},
    ]
    stored = {"text": "Dogs bark", "model": "en-accurate", "name": "corrected.conllu", "past": past}
    stored |= {"sentences": [corrected], "reparse": True, "page": 0}
    tab = tabs(server)
    tab.page.evaluate("text => localStorage.setItem('arcloom', text)", json.dumps(stored))
    tab.reload()
    tab.reload()
    assert tab.download() == corrected.encode()
    assert documents(tab) == ["cats.conllu", "corrected.conllu"]
    tab.push("undo")
    assert tab.download() == DOGS.encode()


def test_a_file_that_another_program_has_changed_is_not_overwritten(tabs, file):
    path = file(DOGS, "mine.conllu")
    with serving("-m", "en-fast", path) as address:
        tab = tabs(address)
        path.write_text(theirs := DOGS.replace("Dogs", "Cats"))
        tab.click(2, 1)
        tab.says("message", "Another program has changed mine.conllu")
        assert path.read_text() == theirs and tab.forms() == ["Cats", "bark"]
        tab.page.select_option("#documents", label="your version of mine.conllu")
        tab.settled()
        assert tab.forms() == ["Dogs", "bark"] and tab.arc(2)[0] == 1


@pytest.mark.parametrize("seed", range(2))
def test_the_file_always_equals_what_the_page_shows(tabs, file, seed):
    path = file(SAMPLE.read_bytes().replace(b"\n", b"\r\n"), "mine.conllu")
    chance = random.Random(seed)
    original, seen = path.read_bytes(), set()
    keys = ["Enter ArrowRight Enter", "Enter ArrowLeft Enter", "r", "Delete", "j", "b", "m", "c"]
    keys += ["e x Enter", "Control+z", "Control+z", "Control+y"]
    with serving("-m", "en-fast", path) as address:
        tab = tabs(address)
        for _ in range(18):
            tab.network(delay=chance.choice([0, 30, 90]))
            words = tab.page.locator(".word")
            words.nth(chance.randrange(words.count())).focus()
            for key in " ".join(chance.choices(keys, k=3)).split():
                tab.page.keyboard.press(key)
            tab.press("Escape")
            if chance.random() < 0.25:
                tab.reload()
            tab.says("saved", "Saved to mine.conllu")
            assert path.read_bytes() == tab.download()
            for number, sentence in enumerate(list(read(path))[:10], 1):
                arcs = (
                    tab.figure(number)
                    .locator(".arc")
                    .evaluate_all("arcs => arcs.map(({dataset}) => [+dataset.word, +dataset.head])")
                )
                assert tab.forms(number) == [word.form for word in sentence]
                assert dict(arcs) == dict(enumerate(sentence.heads, 1))
            seen.add(path.read_bytes())
        while tab.page.is_enabled("#undo"):
            tab.push("undo")
        assert path.read_bytes() == original and len(seen) > 8
