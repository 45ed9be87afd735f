"""The server, over a real socket on loopback."""

import http.client
import json
import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import Sentence, Word
from arcloom.convert.core.notation import to_conllu
from support import SAMPLE, bundled, rows, run, serving

ALL = {"tokenizer": "", "tagger": "", "parser": ""}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}


def send(server, method, address, body=None, headers=FORM):
    connection = http.client.HTTPConnection(server.removeprefix("http://"), timeout=120)
    try:
        connection.request(method, address, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode(), response.headers
    finally:
        connection.close()


def multipart(fields):
    """As mail libraries write it, with the boundary in quotation marks."""
    head = 'Content-Type: text/plain; charset="utf-8"\r\nContent-Transfer-Encoding: 8bit\r\n'
    parts = (
        f'--==b==\r\n{head}Content-Disposition: form-data; name="{name}"\r\n\r\n{value}\r\n'
        for name, value in fields.items()
    )
    kind = 'multipart/form-data; boundary="==b=="'
    return ("".join(parts) + "--==b==--\r\n").encode(), {"Content-Type": kind}


def answer(server, **fields):
    status, text, _ = send(server, "POST", "/process", urlencode(fields))
    assert status == 200, text
    return json.loads(text)


def cells(conllu):
    return [line.split("\t") for line in conllu.split("\n") if line[:1].isdigit()]


def test_the_models_that_need_no_download_are_listed(server):
    listed = json.loads(send(server, "GET", "/models")[1])
    assert listed["default_model"] == "auto" and len(listed["models"]) == 12
    assert listed["models"]["de-accurate"] == ["tokenizer", "tagger", "parser"]
    assert not any(name.endswith(("best", "multi")) for name in listed["models"])


@settings(max_examples=25)
@given(
    st.lists(st.sampled_from([*"Dogs bark . é & + = % ; 猫 --==b <b>".split(), " ", "\n", "\r\n"]))
)
def test_each_way_of_asking_gives_what_the_library_does(server, parts):
    fields = ALL | {"data": (text := " ".join(parts)), "input": "conllu"}
    wanted = "".join(map(to_conllu, bundled(None).parse_text(text)))
    for way in (
        ("GET", f"/process?{urlencode(fields)}"),
        ("POST", "/process", urlencode(fields)),
        ("POST", "/process", *multipart(fields)),
    ):
        assert json.loads(send(server, *way)[1])["result"] == wanted


def test_only_the_ordered_steps_are_taken(server):
    def second_row(**fields):
        return cells(answer(server, **fields)["result"])[1][1:8]

    assert second_row(data="Dogs bark.", tokenizer="") == ["bark", *"______"]
    tagged = second_row(data="The dog barks.", tokenizer="", tagger="")
    assert tagged[2] == "NOUN" and tagged[5:] == ["_", "_"]
    old = rows("1 The x X _ _ 0 root _ _\n2 dog x X _ _ 1 old _ A=b\n3 barks x X _ _ 1 old _ _")
    assert second_row(data=old, tagger="") == [*tagged[:5], "1", "old"]
    assert second_row(data="The dog barks", input="horizontal", parser="") == [
        "dog", *"____", "3", "nsubj",
    ]  # fmt: skip
    assert answer(server, data=SAMPLE.read_text("utf-8"))["result"] == SAMPLE.read_text("utf-8")


def test_the_options_of_the_tokenizer_and_the_other_formats(server):
    result = answer(server, data="No. Yes.\nMaybe", tokenizer="presegmented;ranges")["result"]
    assert result.count("# text") == 2 and "TokenRange=9:14" in cells(result)[-1][9]
    words = "New York\r\n#\r\n<s>\r\n\r\nYes\r\n"
    lines = answer(server, data=words, input="vertical", output="horizontal")["result"]
    assert lines == "New\xa0York # <s>\nYes\n"
    back = answer(server, data=lines, input="horizontal", output="vertical")["result"]
    assert back == words.replace("\r", "") + "\n"
    text = answer(server, data="It rains. Go.\n\nYes.", output="plaintext", **ALL)["result"]
    assert text == "It rains. Go.\n\nYes."


@pytest.mark.parametrize(
    "output",
    "conllu conllu=v1 horizontal horizontal=paragraphs vertical vertical=paragraphs plaintext "
    "plaintext=normalized_spaces matxin epe".split(),
)
def test_each_output_format_is_udpipes_own(server, output):
    udpipe = pytest.importorskip("ufal.udpipe")
    text = ' I can\'t  go.\tTom & "Ann" <3 it.\n\nYes.\n'
    conllu = answer(server, data=text, **ALL | {"tokenizer": "ranges"})["result"]
    reader = udpipe.InputFormat.newConlluInputFormat()
    writer = udpipe.OutputFormat.newOutputFormat(output)
    reader.setText(conllu)
    wanted = ""
    while reader.nextSentence(sentence := udpipe.Sentence()):
        wanted += writer.writeSentence(sentence)
    assert answer(server, data=conllu, output=output)["result"] == wanted + writer.finishDocument()


def test_the_ways_in_which_clients_say_yes_and_no(server):
    plain = answer(server, data="Dogs  bark.", **ALL)["result"]
    assert answer(server, data="Dogs  bark.", **dict.fromkeys(ALL, "1"))["result"] == plain
    steps = {"tokenizer": "normalized_spaces", "tagger": "true", "parser": "none"}
    [first, *_] = cells(answer(server, data="Dogs  bark.", **steps)["result"])
    assert (first[3], first[6], first[9]) == ("NOUN", "_", "_") and "SpacesAfter" in plain


@pytest.mark.parametrize("name", ["de", "deu", "german", "german-gsd-ud-2.15", "de-accurate"])
def test_a_model_is_found_by_its_language(server, name):
    assert answer(server, data="Ja", model=name, **ALL)["model"] == "de-accurate"


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"tokenizer": "joint_with_parsing"}, "joint_with_parsing"),
        ({"tagger": "beam=3"}, "beam=3"),
        ({"output": "tiger"}, "tiger"),
        ({"output": "conllu=v3"}, "v3"),
        ({"parser": "beam_search=wide"}, "wide"),
        ({"input": "generic_tokenizer"}, "generic_tokenizer"),
        ({"colour": "red"}, "colour"),
        ({"model": "en-best"}, "en-best"),
        ({"model": "czech"}, "czech"),
        ({"model": str(SAMPLE)}, "is not served"),
        ({"data": "1\tonly two cells\n"}, "data:1"),
        ({"data": b"\n\xe9"}, "not UTF-8, on line 2"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(server, fields, named):
    status, text, _ = send(server, "POST", "/process", urlencode({"data": "x"} | fields))
    assert status == 400 and named in text


def test_data_is_never_a_path(server):
    result = answer(server, data=str(SAMPLE), input="horizontal")["result"]
    assert [row[1] for row in cells(result)] == str(SAMPLE).split()


def test_malformed_requests_get_their_status(server):
    body, headers = multipart(ALL | {"data": "Dogs bark."})
    assert send(server, "POST", "/process", body[:-15], headers)[0] == 400
    assert send(server, "POST", "/process", "{}", {"Content-Type": "application/json"})[0] == 415
    assert send(server, "GET", "/process")[:2] == (400, "the parameter 'data' is missing\n")
    assert send(server, "POST", "/page/correct", '{"word": "x"}')[0] == 400
    assert send(server, "POST", "/page/correct", '{"word": 3}')[0] == 400
    assert send(server, "GET", "/app.py")[0] == 404
    assert send(server, "GET", "/models", headers={"Host": "other.example"})[0] == 403
    assert send(server, "GET", "/models", headers={"Host": "localhost:1"})[0] == 200


def test_the_default_model_is_that_of_the_texts_language(server):
    found = answer(server, data="Das Zimmer war sauber und sehr ruhig.", **ALL)
    assert found["model"] == "de-accurate" and "\tsein\tAUX" in found["result"]


def test_each_answer_has_its_own_warnings(server):
    german = "Das Zimmer war sauber und das Frühstück hat uns gut geschmeckt."
    for _ in range(2):
        [warning] = answer(server, data=german, model="en", **ALL)["warnings"]
        assert "German" in warning or "-m de" in warning
        assert answer(server, data="The room was clean.", **ALL)["warnings"] == []


def test_limits_on_size_time_and_waiting_requests(tmp_path):
    bundled("en").save(tmp_path / "mine.safetensors")
    limits = "--threads", 1, "--max-waiting", 1, "--timeout", 1, "--max-bytes", 20_000_000
    others = "--allow-host", "lab.example", "--allow-origin", "https://app.example"
    with serving("-m", tmp_path / "mine.safetensors", *limits, *others) as server:
        headers = {"Host": "lab.example:80", "Origin": "https://app.example"}
        _, listed, given = send(server, "GET", "/models", headers=headers)
        assert list(json.loads(listed)["models"]) == ["mine"]
        assert given["Access-Control-Allow-Origin"] == "https://app.example"
        assert send(server, "GET", "/process?data=a&model=de")[0] == 400
        assert send(server, "POST", "/process", "data=" + "a" * 20_000_000)[0] == 413
        long = multipart(ALL | {"data": "The dog barks at a cat. " * 800_000})
        with ThreadPoolExecutor(4) as pool:
            found = pool.map(lambda _: send(server, "POST", "/process", *long)[0], range(4))
        assert {503, 504} <= set(found) <= {408, 503, 504}
        with socket.create_connection(("127.0.0.1", int(server.rpartition(":")[2])), 60) as slow:
            slow.sendall(b"POST /process HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9\r\n\r\n")
            assert slow.recv(12) == b"HTTP/1.1 408"
        # The long jobs have been given up.
        tries = (send(server, "GET", "/process?data=Hi&tokenizer")[0] for _ in range(10))
        assert 200 in tries


def test_a_port_that_is_taken_is_named(server):
    result = run("serve", "-m", "en-fast", "--port", server.rpartition(":")[2], status=1)
    assert "cannot listen" in result.stderr and "--port" in result.stderr


@settings(max_examples=30)
@given(st.booleans(), st.lists(st.tuples(st.integers(1, 6), st.integers(0, 6)), max_size=8))
def test_corrections_stay_or_are_refused(server, reparse, corrections):
    words = Sentence(list(map(Word, "I saw her duck today .".split())))
    conllu, kept = to_conllu(bundled("en").parse(words)), {}
    for word, head in corrections:
        edit = {"kind": "head", "word": word, "head": head}
        ask = {"blocks": [conllu], "edit": edit, "reparse": reparse}
        status, text, _ = send(server, "POST", "/page/correct", json.dumps(ask))
        wanted, above = kept | {word: head}, word
        has_cycle = any((above := wanted.get(above)) == word for _ in range(6))
        assert status == (400 if has_cycle or list(wanted.values()).count(0) > 1 else 200), text
        if status == 200:
            conllu, kept = json.loads(text)["blocks"][0], wanted
        assert {int(r[0]): int(r[6]) for r in cells(conllu) if "Corrected" in r[9]} == kept
