"""The HTML pages, in a real browser."""

import itertools
import random

import pytest
from playwright.sync_api import expect

from arcloom.convert import write
from support import FIXTURES, SAMPLE, rows, run, tree

BOXES = """nodes => nodes.map(node => node.getBoundingClientRect())
  .map(box => [box.left, box.top, box.right, box.bottom])"""
# The points, a pixel apart, at which an arc's line runs through a text.
STRUCK = """svg => {
  const boxes = [...svg.querySelectorAll("text")].map(text => text.getBBox());
  return [...svg.querySelectorAll(".line")].flatMap(line =>
    Array.from({length: line.getTotalLength()}, (_, at) => line.getPointAtLength(at)).filter(p =>
      boxes.some(b => b.x < p.x && p.x < b.x + b.width && b.y < p.y && p.y < b.y + b.height))
  ).length;
}"""


@pytest.fixture
def show(browser, tmp_path):
    """Open what a command wrote. The page must raise no error and load nothing else."""
    page, trouble = browser.new_page(), []
    path = tmp_path / "page.html"
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("request", lambda request: request.url == path.as_uri() or trouble.append(request))

    def open_page(*arguments):
        run(*arguments, path)
        page.goto(path.as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_pointing_at_a_word_colours_its_head_and_dependents(show):
    page = show("show", SAMPLE, "--sentence", "s3", "-o")
    page.hover(".word[data-word='2']")
    assert texts(page, ".its-head .form") == ["came"]
    assert texts(page, ".its-dependent .form") == ["A", "café"]
    fills = page.eval_on_selector_all(".word rect", "r => r.map(x => getComputedStyle(x).fill)")
    assert len(set(fills)) == 4
    page.mouse.move(0, 0)
    page.keyboard.press("Tab")
    assert texts(page, ".its-head .form") == ["letter"]
    assert texts(page, ".crossing .label") == ["nmod"]


def test_the_keyboard_steps_through_the_oracles_derivation(show):
    page = show("show", SAMPLE, "--sentence", "s3", "--steps", "-o")
    for key in ["ArrowRight"] * 4 + ["ArrowLeft"]:
        page.keyboard.press(key)
    assert texts(page, ".stack span") == ["ROOT", "letter"]
    assert texts(page, ".buffer span")[0] == "came"
    assert texts(page, ".arc:not(.unbuilt) .label") == ["det"]
    page.keyboard.press("End")
    assert page.locator(".unbuilt").count() == 0
    page.click("button[data-by='-1']")
    assert texts(page, ".move") == ["right-arc: root(ROOT, came)"]
    page.keyboard.press("Home")
    assert page.locator(".unbuilt").count() == 7


def test_a_models_steps_have_scores(show, model):
    page = show("show", FIXTURES / "sample.txt", "--sentence", "1", "--steps", "-m", model, "-o")
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    shares = [float(text.split()[1][:-1]) for text in texts(page, ".scores span")]
    assert len(shares) == 3 and sum(shares) == pytest.approx(100, abs=0.2)


def test_nothing_overlaps_in_a_long_tangled_sentence(show, tmp_path):
    chance = random.Random(1)
    heads = [0] + [chance.randint(max(1, n - 6), n) for n in range(1, 40)]
    heads += [chance.randint(n + 1, min(80, n + 5)) for n in range(41, 80)] + [1]
    sentence = tree(heads, [chance.choice(["a", "compound:prt", "1-компл"]) for _ in heads])
    for word in sentence:
        word.form = chance.choice([",", "internationalisation", "图书馆"])
    write([sentence], tmp_path / "long")
    page = show("show", tmp_path / "long", "-o")
    boxes = page.eval_on_selector_all(".label, .form", BOXES)
    assert len(boxes) == 160
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    assert page.eval_on_selector("svg", STRUCK) == 0


def test_brackets_are_drawn_beside_their_dependencies(show):
    page = show("show", FIXTURES / "sample.mrg", "--rules", "ptb", "--sentence", "second", "-o")
    assert (page.locator(".head-branch").count(), page.locator(".arc").count()) == (4, 5)


def test_markup_in_words_stays_text(show, tmp_path):
    sentence, markup = tree([0, 1]), "</svg></script><script>throw 1</script>\"'"
    sentence.words[0].form = sentence.words[1].deprel = markup
    sentence.comments = [f"# sent_id = {markup}"]
    write([sentence], tmp_path / "odd")
    page = show("show", tmp_path / "odd", "--steps", "-o")
    assert texts(page, ".buffer span")[0] == texts(page, "figcaption")[0] == markup
    assert page.locator("script").count() == 1


def test_mistakes_are_marked_and_reported(show, file):
    parsed = file(
        SAMPLE.read_text("utf-8").replace("4\tobj", "4\tobl").replace("2\tnmod", "3\tnmod")
    )
    page = show("show", parsed, "--gold", SAMPLE, "-o")
    assert [texts(page, f".wrong-{kind} .label") for kind in ("label", "head")] == [
        ["obl"],
        ["nmod"],
    ]
    page = show("eval", SAMPLE, parsed, "--report")
    assert {"By relation", "By arc length", "By sentence length"} < set(texts(page, "h2"))
    assert texts(page, "h2:text('Commonest confusions') + table td") == ["obj → obl", "1"]
    assert page.locator("figure").count() == 2


@pytest.mark.parametrize("steps", [[], ["--steps"]])
def test_hebrew_runs_from_right_to_left(show, tmp_path, steps):
    sentence = tree([2, 0, 2])
    for word, form in zip(sentence, ["החתול", "ישן", "היום"], strict=True):
        word.form = form
    write([sentence], tmp_path / "hebrew")
    page = show("show", tmp_path / "hebrew", *steps, "-o")
    for selector in [".form"] + [".buffer span"] * bool(steps):
        first, second, third = (box[0] for box in page.eval_on_selector_all(selector, BOXES))
        assert first > second > third


def test_a_long_sentence_fits_the_page_and_its_words_are_numbered(show, tmp_path):
    write([tree([0, *range(1, 62)])], tmp_path / "long")
    page = show("show", tmp_path / "long", "-o")
    assert max(box[2] for box in page.eval_on_selector_all(".form", BOXES)) < 1280
    assert "62" in texts(page, ".word[data-word='62'] text")


def test_doubtful_arcs_are_dotted_readable_and_explained(show, tmp_path):
    sentence = tree([0, 1, 1], ["root", "sure", "unsure"])
    sentence[1].misc, sentence[2].misc = "Confidence=0.99", "Confidence=0.40"
    write([sentence], tmp_path / "parsed")
    page = show("show", tmp_path / "parsed", "-o")
    styles = page.eval_on_selector_all(".arc", "a => a.map(x => +getComputedStyle(x).opacity)")
    assert styles == [1, 1, 1]
    assert texts(page, ".arc:has([stroke-dasharray]) .label") == ["unsure"]
    assert "confidence is under 0.8" in page.inner_text(".legend")
    assert texts(page, ".word[data-word='3'] title") == ["3 w3\nUPOS NOUN\nconfidence 0.40"]


def test_trees_use_the_windows_width(show, tmp_path):
    write([tree([0, *range(1, 30)], ["root"] + ["nmod:poss"] * 29)] * 2, tmp_path / "long")
    page = show("show", tmp_path / "long", "--steps", "-o")
    page.keyboard.press("End")
    for width, is_wrapped in ((2800, False), (1200, True), (2800, False)):
        page.set_viewport_size({"width": width, "height": 800})
        far = expect(page.locator(".far"))
        far.not_to_have_count(0) if is_wrapped else far.to_have_count(0)
        assert max(box[2] for box in page.eval_on_selector_all(".form", BOXES)) < width
        expect(page.locator("figure").first.locator(".attached")).to_have_count(30)
    page.keyboard.press("Home")
    expect(page.locator(".attached")).to_have_count(0)


def test_universal_tags_are_shown_and_errors_need_gold_data(show):
    page = show("show", SAMPLE, "-o")
    assert "NOUN" in texts(page, ".tag") and "NN" not in texts(page, ".tag")
    assert texts(page, "option") == ["any arc", "doubtful arc", "crossing arc"]


def test_right_to_left_brackets_are_mirrored_and_labels_whole(show, tmp_path):
    sentence = tree([0, 1, 1, 1, 1, 1])
    for word, form in zip(sentence, ["ו", "(", "ישן", ")", "היום", "."], strict=True):
        word.form, word.upos = form, "X"
    write([sentence], tmp_path / "hebrew")
    page = show("show", tmp_path / "hebrew", "-o")
    assert {"(", ")"} <= set(texts(page, ".form[direction=rtl]"))
    [frame] = page.eval_on_selector_all("svg", BOXES)
    for box in page.eval_on_selector_all(".label", BOXES):
        assert frame[0] < box[0] and box[2] < frame[2] and frame[1] < box[1]


def test_the_report_names_its_model_and_files(show):
    page = show("eval", SAMPLE, "-m", "en-fast", "--input", "text", "--report")
    assert texts(page, "dd") == [str(SAMPLE), "en-fast", "plain text"]
    assert texts(show("eval", SAMPLE, SAMPLE, "--report"), "dd") == [str(SAMPLE)] * 2


def test_many_sentences_are_paged_and_filtered(show, tmp_path):
    gold = [tree([0, 1], ["root", "rare" if n % 100 == 0 else "dep"]) for n in range(300)]
    gold[250][0].form = "needle"
    write(gold, tmp_path / "gold")
    gold[7][1].deprel = "wrong"
    write(gold, tmp_path / "parsed")
    page = show("show", tmp_path / "parsed", "--gold", tmp_path / "gold", "-o")
    expect(page.locator("#shown")).to_have_text("1–20 of 300")
    page.click("#next")
    expect(page.locator("#shown")).to_have_text("21–40 of 300")
    assert page.locator("figure").count() == 20
    for name, value, shown in [
        ("word", "needle", "1–1 of 1"),
        ("relation", "rare", "1–3 of 3"),
        ("tag", "VERB", "None of 0"),
    ]:
        page.fill(f"[name={name}]", value)
        expect(page.locator("#shown")).to_have_text(shown)
        page.fill(f"[name={name}]", "")
    page.select_option("[name=error]", "hl")
    expect(page.locator(".wrong-label .label")).to_have_text(["wrong"])
    expect(page.locator("figure")).to_have_count(1)


def _with_errors(tmp_path, count=60):
    """Every third `obl` is taken for `nmod`."""
    gold = [tree([0, 1, 1], ["root", "obj", "obl"]) for _ in range(count)]
    write(gold, tmp_path / "gold")
    for sentence in gold[::3]:
        sentence[2].deprel = "nmod"
    gold[1][1].head = 3
    write(gold, tmp_path / "parsed")
    return tmp_path / "gold", tmp_path / "parsed"


def test_a_row_of_the_report_leads_to_its_sentences(show, tmp_path):
    page = show("eval", *_with_errors(tmp_path), "--report")
    expect(page.locator("#shown")).to_have_text("1–20 of 21")
    for row, shown in [("obl → nmod", "1–20 of 20"), ("obj", "1–1 of 1"), ("1–10", "1–20 of 21")]:
        page.get_by_role("link", name=row, exact=True).click()
        expect(page.locator("#shown")).to_have_text(shown)
        expect(page.locator("figure").first).to_be_in_viewport()
    page.go_back()
    expect(page.locator(".word.hit .form")).to_have_text(["w2"])


def test_sentences_that_are_cut_otherwise_are_counted_and_shown(show, file):
    gold = file(
        rows("1 猫 _ NOUN _ _ 2 nsubj _ SpaceAfter=No\n2 睡觉 _ VERB _ _ 0 root _ _"), "gold"
    )
    parsed = file(
        rows(
            """1 猫 _ NOUN _ _ 2 nsubj _ SpaceAfter=No
            2 睡 _ VERB _ _ 0 root _ SpaceAfter=No
            3 觉 _ NOUN _ _ 2 obj _ _"""
        )
    )
    notes = ["nsubj of 睡觉", "words: 睡觉", "words: 睡觉"]
    page = show("eval", gold, parsed, "--report")
    assert texts(page, "h2:text('By sentence length') + table td") == ["1–10", "2", "0.00", "0.00"]
    assert texts(page, ".note") == notes
    assert texts(show("show", parsed, "--gold", gold, "-o"), ".note") == notes


def test_the_inputs_format_is_not_that_of_the_gold_file(show, file):
    gold = file(rows("1 Cats _ NOUN _ _ 2 obj _ _\n2 sleep _ VERB _ _ 0 root _ _"), "gold")
    page = show("show", file("Cats sleep\n"), "--from", "lines", "-m", "en", "--gold", gold, "-o")
    assert texts(page, ".note") == ["obj of 2 sleep"]


def test_the_relation_filter_sees_the_gold_label_and_stays_in_the_address(show, tmp_path):
    gold, parsed = _with_errors(tmp_path)
    page = show("show", parsed, "--gold", gold, "-o")
    page.fill("[name=relation]", "obl")
    page.select_option("[name=error]", "hl")
    expect(page.locator("#shown")).to_have_text("1–20 of 20")
    page.goto("about:blank")
    page.go_back()
    expect(page.locator("#shown")).to_have_text("1–20 of 20")
    expect(page.locator("[name=relation]")).to_have_value("obl")


def test_the_word_filter_finds_words_as_they_are_written(show, file):
    def sentence(token, first, second, misc="_"):
        words = f"1 {first} _ X _ _ 0 root _ {misc}\n2 {second} _ X _ _ 1 dep _ _"
        return rows(f"1-2 {token} _ _ _ _ _ _ _ _\n" * bool(token) + words)

    glued = "SpaceAfter=No"
    text = sentence("didn’t", "did", "n’t") + sentence("", "did", "n't", glued)
    page = show(
        "show",
        file(text + sentence("בבית", "ב", "בית") + sentence("", "大学", "生活", glued)),
        "-o",
    )
    for word, count in [("didn't", 2), ("בבית", 1), ("idn", 0), ("学生", 1), ("did", 2)]:
        page.fill("[name=word]", word)
        expect(page.locator("#shown")).to_contain_text(f"of {count}")


@pytest.mark.parametrize("width", [380, 680])
def test_a_narrow_window_gets_more_rows_and_not_smaller_letters(show, tmp_path, width):
    write([tree([0, *range(1, 18)])], tmp_path / "long")
    page = show("show", tmp_path / "long", "-o")
    page.set_viewport_size({"width": width, "height": 700})
    page.wait_for_function(
        "document.querySelector('svg').getAttribute('width') < innerWidth * 1.05"
    )
    scale = page.eval_on_selector(
        "svg", "s => s.getBoundingClientRect().width / s.getAttribute('width')"
    )
    assert scale >= 0.94
    assert page.eval_on_selector(".scroll", "s => s.scrollWidth <= s.clientWidth")


def test_a_double_click_on_next_stops_at_the_last_page(show, tmp_path):
    page = show("show", _with_errors(tmp_path, 30)[0], "-o")
    expect(page.locator("#shown")).to_have_text("1–20 of 30")
    page.eval_on_selector("#next", "button => { button.click(); button.click(); }")
    expect(page.locator("#shown")).to_have_text("21–30 of 30")
    expect(page.locator("figure")).to_have_count(10)


def test_the_keys_step_a_tree_in_view_whose_system_is_named(show, tmp_path):
    page = show("show", _with_errors(tmp_path, 15)[0], "--steps", "--system", "arc-eager", "-o")
    assert set(texts(page, ".system")) == {"in arc-eager"}
    assert "Point at a word" in texts(page, ".hint")[0]
    page.locator("figure").first.focus()
    page.evaluate("scrollTo(0, document.body.scrollHeight)")
    page.keyboard.press("ArrowRight")
    [stepped] = [n for n, text in enumerate(texts(page, ".count")) if text.startswith("Step 1")]
    expect(page.locator("figure").nth(stepped)).to_be_in_viewport()


def test_the_page_of_matches_agrees_with_the_command(show, tmp_path):
    write([tree([0, 1, 1]), tree([0])] * 25, tmp_path / "first.conllu")
    request, files = "pattern { H -[dep]-> D }", (tmp_path / "first.conllu", SAMPLE)
    count = run("search", request, *files, "--count").stdout.strip()
    page = show("search", request, *files, "-o")
    expect(page.locator("#total")).to_have_text(f"{count} matches")
    assert texts(page, "dd") == [request]
    assert texts(page, "figcaption")[1].endswith("first.conllu, sentence 3: 2 matches")
    colours = "rects => rects.map(rect => getComputedStyle(rect).fill)"
    before = page.eval_on_selector_all("rect", colours)
    page.fill("[name=word]", "w2")
    expect(page.locator(".hit")).to_have_count(20)
    assert page.eval_on_selector_all("rect", colours) == before


@pytest.mark.parametrize(("options", "count"), [((), 3), (("--no-punct",), 2)])
def test_a_sentence_has_its_gold_id_and_as_many_errors_as_are_marked(show, file, options, count):
    gold = """# sent_id = g7
        1 His _ PRON _ _ 2 nmod:poss _ _
        2 cat _ NOUN _ _ 3 nsubj _ _
        3 sleeps _ VERB _ _ 0 root _ _
        4 today _ NOUN _ _ 3 obl _ _
        5 . _ PUNCT _ _ 3 punct _ _"""
    parsed = """# sent_id = 1
        1 His _ PRON _ _ 2 nmod _ _
        2 cat _ NOUN _ _ 3 nsubj _ _
        3 sleeps _ VERB _ _ 0 root _ _
        4 to _ ADP _ _ 5 case _ SpaceAfter=No
        5 day _ NOUN _ _ 3 obl _ _
        6 . _ PUNCT _ _ 5 punct _ _"""
    gold, parsed = file(rows(gold), "gold"), file(rows(parsed))
    page = show("eval", gold, parsed, *options, "--report")
    assert (
        texts(page, "figcaption") == [f"g7: {count} errors"] and len(texts(page, ".note")) == count
    )
    page = show("show", parsed, "--gold", gold, "--sentence", "g7", "-o")
    assert texts(page, "figcaption") == ["g7"]


def test_a_confusion_leads_to_its_errors_each_time(show, tmp_path):
    page = show("eval", *_with_errors(tmp_path), "--report")
    page.set_viewport_size({"width": 800, "height": 400})
    for _ in range(2):
        page.get_by_role("link", name="obl → nmod").click()
        expect(page.locator("figure").first).to_be_in_viewport()
        expect(page.locator("#total")).to_have_text("20 errors")
        page.evaluate("scrollTo(0, 0)")


def test_the_keys_step_wherever_the_focus_is(show, tmp_path):
    page = show("show", _with_errors(tmp_path, 25)[0], "--steps", "-o")
    page.click("#next")
    expect(page.locator("#shown")).to_have_text("21–25 of 25")
    for step, control in enumerate(["#next", "select", "[name=word]", ".word"], 1):
        page.focus(control)
        page.keyboard.press("ArrowRight")
        assert texts(page, ".count")[0].startswith(f"Step {step} ")


@pytest.mark.parametrize("verb", ["search", "show", "eval"])
def test_tab_reaches_every_control_and_the_page_fits_a_phone(show, verb):
    page = show(*{
        "search": ("search", "pattern { H -> D }", SAMPLE, "-o"),
        "show": ("show", SAMPLE, "--steps", "-o"),
        "eval": ("eval", SAMPLE, "-m", "de", "--report"),
    }[verb])  # fmt: skip
    page.set_viewport_size({"width": 390, "height": 700})
    expect(page.locator("#shown")).to_contain_text("of")
    controls = "a, button, input, select, [tabindex]"
    page.evaluate("addEventListener('focusin', ({target}) => (target.wasReached = true))")
    for _ in range(page.locator(controls).count() + 5):
        page.keyboard.press("Tab")
    assert page.eval_on_selector_all(controls, "all => all.filter(one => !one.wasReached)") == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
