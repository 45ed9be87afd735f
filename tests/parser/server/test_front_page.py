"""The server's page, in a real browser."""

import pytest
from playwright.sync_api import expect

from arcloom.convert import read
from support import SAMPLE, arcs, is_tree

TEXT = "I saw the man with the telescope."
expect.set_options(timeout=60_000)


@pytest.fixture
def page(browser, server):
    """It must raise no error, and ask no other host for anything."""
    context, trouble = browser.new_context(), []
    page = context.new_page()
    page.on("pageerror", trouble.append)
    page.on("request", lambda one: one.url.startswith(server) or trouble.append(one.url))
    page.goto(server)
    yield settled(page)
    context.close()
    assert trouble == []


def settled(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")
    return page


def parse(page, text):
    page.fill("#text", text)
    page.click("#parse")
    settled(page)


def click(page, *words):
    for word in words:
        page.click(f".word[data-word='{word}']")
    settled(page)


def arc(page, word):
    first = settled(page).locator(f".arc[data-word='{word}']").first
    return int(first.get_attribute("data-head")), first.locator(".label").text_content()


def downloaded(page):
    with page.expect_download() as download:
        page.click("#download")
    return download.value.path()


def test_a_correction_is_kept_marked_undone_and_downloaded(page):
    parse(page, TEXT)
    before = arc(page, 7)
    click(page, 7, head := {2: 4, 4: 2}[before[0]])
    assert arc(page, 7) == (head, {2: "obl", 4: "nmod"}[head])
    assert page.locator(".word.corrected .form").all_text_contents() == ["telescope"]
    page.click(".arc[data-word='4'] .label")
    page.select_option("#relation", "iobj")
    page.click("#set")
    assert arc(page, 4) == (2, "iobj")
    page.reload()
    assert arc(page, 4) == (2, "iobj") and page.input_value("#text") == TEXT
    [sentence] = read(downloaded(page))
    assert arcs(sentence)[3] == (2, "iobj") and sentence.heads[6] == head
    page.click("#undo")
    assert arc(page, 4) == (2, "obj") and arc(page, 7)[0] == head
    page.click("#undo")
    assert arc(page, 7) == before and not page.locator(".corrected").count()


def test_it_works_by_keyboard(page):
    page.focus("#text")
    page.keyboard.type(TEXT)
    page.keyboard.press("Control+Enter")
    settled(page).focus("#reparse")

    def press(keys):
        for key in keys.split():
            settled(page).keyboard.press(key)

    press("Tab Enter ArrowRight ArrowRight ArrowRight Enter")
    assert arc(page, 1)[0] == 4
    press("l v Enter")
    assert arc(page, 1) == (4, "vocative")
    press("Delete")
    assert arc(page, 1) == (2, "nsubj")
    press("r")
    assert arc(page, 1) == (0, "root")
    press("Control+z")
    assert arc(page, 1) == (2, "nsubj")


def test_a_cycle_of_corrections_is_explained_and_changes_nothing(page):
    parse(page, TEXT)
    click(page, 3, 4)
    click(page, 4, 3)
    expect(page.locator("#message")).to_contain_text("no tree can hold")
    assert arc(page, 3)[0] == 4 and arc(page, 4)[0] != 3


def test_an_opened_file_keeps_all_but_what_is_corrected(page):
    parse(page, TEXT)
    page.set_input_files("#file", SAMPLE)
    gold = list(read(SAMPLE))
    expect(page.locator("figure")).to_have_count(len(gold))
    assert downloaded(settled(page)).read_text("utf-8") == SAMPLE.read_text("utf-8")
    click(page, len(gold[0]), 1)
    first, *others = read(downloaded(page))
    assert is_tree(first.heads) and first.heads[-1] == 1 and others == gold[1:]
    assert arcs(first)[:-1] == arcs(gold[0])[:-1]
    page.click("#undo")
    page.click("#undo")
    expect(page.locator("figcaption bdi")).to_have_text([TEXT])


def test_a_bad_file_is_refused_with_its_line(page, file):
    page.set_input_files("#file", file("# text = a\n1\ta\n"))
    expect(page.locator("#message")).to_contain_text("input:2")


def test_markup_stays_text_and_other_models_and_pages_are_offered(page):
    text = "<img src=x onerror=alert(1)> <script>boom()</script> &amp;"
    page.select_option("#model", "de-accurate")
    parse(page, text + "\n\nDer Hund bellt." * 14)
    assert page.locator("figcaption bdi").first.text_content().startswith("<img src=x")
    assert not page.locator("main img, main script").count()
    page.click("#next")
    expect(page.locator("#place")).to_contain_text("11–")
    assert arc(page, 2) == (3, "nsubj")


def test_a_long_sentence_fits_a_narrow_window(page):
    parse(page, "The old dog and the young cat, which never agree, sleep in the sun by the door.")
    page.set_viewport_size({"width": 380, "height": 700})
    expect(page.locator(".far").first).to_be_visible()
    click(page, 1)
    widths = (
        "[...document.querySelectorAll('html, .scroll')].map(e => e.scrollWidth - e.clientWidth)"
    )
    assert page.evaluate(widths) == [0, 0]
