"""Writing sentences as TEI: into the document that they come from, or else into a new one."""

import bisect
import io
import itertools
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from arcloom.convert.core.errors import DataError, UsageError, quoted
from arcloom.convert.core.ids import Ids
from arcloom.convert.core.metadata import comment_value
from arcloom.convert.core.notation import Token, surface
from arcloom.convert.core.sentence import Sentence
from arcloom.convert.core.surface import opens_paragraph
from arcloom.convert.core.units import Units
from arcloom.convert.formats.detection import is_annotated_tei, is_running_xml
from arcloom.convert.formats.evidence import Evidence
from arcloom.convert.formats.markup import escaped, start_tag
from arcloom.convert.formats.tei import annotation, reader
from arcloom.convert.formats.tei.events import events_in
from arcloom.convert.formats.tei.markup import Markup, Span
from arcloom.convert.formats.tei.paragraphs import Collector, Paragraph
from arcloom.convert.io.inputs import OpenFile
from arcloom.convert.io.source import Source

# The order of the tags that are inserted at one place.
_WORD_END, _LINKS, _SENTENCE_END, _SENTENCE_START, _WORD_START = range(5)
_CDATA = re.compile(r"(?s)<!--.*?-->|<!\[CDATA\[(.*?)\]\]>")
_ENCODING = re.compile(r"""\A(\s*<\?xml[^>]*encoding\s*=\s*["'])(?![Uu][Tt][Ff]-8["'])[^"']*""")
_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def tei_of(sentences: Iterable[Sentence], paths: Sequence[str], encoding: str | None) -> bytes:
    """The sentences of the files at some `paths`. If that is one XML document, it gets them."""
    documents = [text for path in paths if (text := _document_at(path, encoding)) is not None]
    if not documents:
        return _new_document(sentences, all(map(os.path.isfile, paths))).encode()
    if len(paths) > 1:
        raise UsageError("each XML document needs an output of its own: parse into a folder/")
    return _Annotator(documents[0], paths[0], iter(sentences)).annotated()


def _document_at(path: str, encoding: str | None) -> str | None:
    """Its text, in a form that means the same, and in which any place can take a tag."""
    if not os.path.isfile(path):
        return None
    with Source(path, encoding) as source:
        if not is_running_xml(Evidence(source)):
            return None
        text = _ENCODING.sub(r"\1UTF-8", re.sub(r"\r\n?", "\n", source.whole_text()))
    return _CDATA.sub(lambda found: found[0] if found[1] is None else escaped(found[1]), text)


class _Names:
    """Makes the tags of words, with ids that the document does not have yet."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._ids, self._count = Ids(), 0
        for id in taken:
            self._ids.add(id)

    def ids(self, sentence: Sentence) -> list[str]:
        """One for a sentence, and one for each of its words."""
        self._count += 1
        name = re.sub(r"[^-.\w]", "_", sentence.id or str(self._count), flags=re.ASCII)
        name = self._ids.unique(name if name[0].isalpha() else f"s{name}", "_")
        return [name, *(self._ids.unique(f"{name}.{n + 1}", "_") for n in range(len(sentence)))]


def _token_parts(
    sentence: Sentence, token: Token, ids: list[str]
) -> tuple[str, dict[str, str], str]:
    """The name and the attributes of a token's element, and the words that it holds, if several."""
    words = [
        {"xml:id": ids[number + 1]} | annotation.attributes_of(sentence[number])
        for number in range(token.first, token.stop)
    ]
    is_last = token.stop == len(sentence)
    join = (
        {"join": "no" if token.space_after else "right"} if is_last or not token.space_after else {}
    )
    if len(words) == 1:
        return "pc" if sentence[token.first].upos == "PUNCT" else "w", words[0] | join, ""
    forms = (word.form for word in sentence[token.first : token.stop])
    inner = (start_tag("w", word | {"norm": form}) for word, form in zip(words, forms, strict=True))
    return "w", join, "".join(tag[:-1] + "/>" for tag in inner)


class _Annotator:
    """Puts sentences into the document whose text they have."""

    def __init__(self, text: str, path: str, sentences: Iterator[Sentence]) -> None:
        with Source(OpenFile(io.StringIO(text), path)) as source:
            self._has_tokens = is_annotated_tei(Evidence(source))
            events = list(events_in(source))
        self._markup, self._path, self._sentences = Markup(text.encode(), events), path, sentences
        self._names = _Names(
            e.attributes["id"] for e in events if e.attributes and "id" in e.attributes
        )
        self._paragraphs = Collector("", self._has_tokens).of(events)

    def annotated(self) -> bytes:
        for paragraph in self._paragraphs:
            (self._update if self._has_tokens else self._insert)(paragraph)
        if (surplus := next(self._sentences, None)) is not None:
            raise self._mismatch(surplus[0].form, 1)
        return self._markup.edited()

    def _mismatch(self, form: str, line: int) -> DataError:
        cause = f"the sentences are not those of this document, from {quoted(form)} on"
        return DataError(cause, self._path, line, skippable=False)

    def _insert(self, paragraph: Paragraph) -> None:
        """Find each token among the paragraph's letters, of which the tokeniser may drop some."""
        texts = (event for _, event in paragraph.events if event.text)
        letters = [
            pair for e in texts for pair in self._markup.characters(e) if not pair[0].isspace()
        ]
        places, done = [span for _, span in letters], 0
        while any(unicodedata.category(letters[n][0])[0] != "C" for n in range(done, len(letters))):
            if (sentence := next(self._sentences, None)) is None:
                raise self._mismatch(letters[done][0], paragraph.line)
            bounds = []
            for token in surface(sentence):
                found = []
                for letter in "".join(token.form.split()):
                    while done < len(letters) and _is_dropped(letters[done][0], letter):
                        done += 1
                    if done == len(letters) or letters[done][0] != letter:
                        raise self._mismatch(token.form, paragraph.line)
                    found.append(done)
                    done += 1
                bounds.append((found[0], done))
            self._insert_sentence(sentence, bounds, places, paragraph.is_in_sentence)

    def _insert_sentence(
        self, sentence: Sentence, bounds: list[Span], places: list[Span], has_element: bool
    ) -> None:
        """Each token has the `places` within its `bounds`."""
        markup, ids = self._markup, self._names.ids(sentence)

        def limits(first: int, stop: int) -> Span:
            end = places[stop][0] if stop < len(places) else len(markup.data)
            return places[first - 1][1] if first else 0, end

        spans = []
        for token, (first, stop) in zip(surface(sentence), bounds, strict=True):
            spans.append(
                markup.widened((places[first][0], places[stop - 1][1]), limits(first, stop))
            )
            name, attributes, inner = _token_parts(sentence, token, ids)
            runs = self._runs_with_text(spans[-1], places)
            self._wrap(runs, name, attributes, (_WORD_START, _WORD_END), inner)
        whole = markup.widened((spans[0][0], spans[-1][1]), limits(bounds[0][0], bounds[-1][1]))
        runs, top = self._runs_with_text(whole, places), {"xml:id": ids[0]}
        if not has_element:
            self._wrap(runs, "s", top, (_SENTENCE_START, _SENTENCE_END))
        links = annotation.link_group(sentence.words, ids, top if has_element else {})
        markup.replace((runs[-1][1],) * 2, links, _LINKS)

    def _runs_with_text(self, span: Span, places: list[Span]) -> list[Span]:
        return [
            (start, end)
            for start, end in self._markup.runs(span)
            if bisect.bisect_left(places, (start, 0)) < bisect.bisect_left(places, (end, 0))
        ]

    def _wrap(
        self, runs: list[Span], name: str, attributes: dict[str, str], ranks: Span, inner: str = ""
    ) -> None:
        """What overlaps the document's own elements is written in parts, as TEI provides."""
        for number, (start, end) in enumerate(runs):
            is_last = number == len(runs) - 1
            part = {"part": "I" if not number else "F" if is_last else "M"} if runs[1:] else {}
            tag = start_tag(name, ({} if number else attributes) | part)
            self._markup.replace((start, start), tag, ranks[0])
            self._markup.replace((end, end), f"{inner * is_last}</{name}>", ranks[1])

    def _update(self, paragraph: Paragraph) -> None:
        """The edition's own tokens get the annotation, and its trees are replaced."""
        markup = self._markup
        for unit in reader.units_of(paragraph):
            words = [word for token in unit.tokens for word in reader.words_of(token)]
            sentence = next(self._sentences, None)
            if sentence is None or len(sentence) != len(words):
                raise self._mismatch(paragraph.text[words[0].start : words[0].end], paragraph.line)
            ids = self._names.ids(sentence)
            for number, (word, new) in enumerate(zip(words, sentence, strict=True), 1):
                if word.event is None:
                    cause = f"{quoted(new.form)} is in no <w> or <pc>, so no link can reach it"
                    raise DataError(cause, self._path, paragraph.line, skippable=False)
                old = annotation.attributes_of(annotation.word_of(new.form, word.attributes))
                changes = {} if old == (now := annotation.attributes_of(new)) else now
                ids[number] = self._with_attributes(
                    word.event.at, changes, word.attributes.get("id"), ids[number]
                )
            if unit.opening:
                id = (unit.opening.attributes or {}).get("id")
                ids[0] = self._with_attributes(unit.opening.at, {}, id, ids[0])
            links = annotation.link_group(
                sentence.words, ids, {} if unit.opening else {"xml:id": ids[0]}
            )
            groups = [markup.elements[group.at] for group in unit.groups]
            for group, text in zip(
                groups, itertools.chain([links], itertools.repeat("")), strict=False
            ):
                markup.replace((group.opening[0], group.closing[1]), text, _WORD_START)
            if not groups and (last := unit.tokens[-1].event):
                markup.replace((markup.elements[last.at].closing[1],) * 2, links, _LINKS)

    def _with_attributes(
        self, at: int, changes: dict[str, str], id: str | None, new_id: str
    ) -> str:
        """Change a start tag, and give its id."""
        start, end = self._markup.elements[at].opening
        tag = self._markup.data[start:end].decode()
        tag = _ATTRIBUTE.sub(lambda found: "" if found[1] in changes else found[0], tag)
        added = start_tag("", ({} if id else {"xml:id": new_id}) | changes)[1:-1]
        cut = len(tag) - (2 if tag.endswith("/>") else 1)
        self._markup.replace((start, end), tag[:cut] + added + tag[cut:], _WORD_START)
        return id or new_id


def _is_dropped(letter: str, wanted: str) -> bool:
    return letter != wanted and (letter in "-\u2010" or unicodedata.category(letter)[0] == "C")


def _new_document(sentences: Iterable[Sentence], is_from_files: bool) -> str:
    names, units, parts, title = _Names(), Units(), list[str](), ""
    for sentence in sentences:
        if comment_value(sentence, "markup") and not is_from_files:
            raise UsageError("to write into an XML document, give it as a file")
        metadata, ids = units.metadata("\n".join(sentence.comments)), names.ids(sentence)
        title = title or metadata.get("title", "")
        if opens_paragraph(sentence) or not parts:
            who = {"who": metadata["who"]} if "who" in metadata else {}
            opening, closing = (start_tag("u", who), "</u>") if who else ("<p>", "</p>")
            parts += [f"{opening}\n", f"{closing}\n"]
        tokens: list[str] = []
        for token in surface(sentence):
            name, attributes, inner = _token_parts(sentence, token, ids)
            tokens += (
                f"{start_tag(name, attributes)}{escaped(token.form)}{inner}</{name}>",
                " " * token.space_after,
            )
        links = annotation.link_group(sentence.words, ids, {})
        text = f'<s xml:id="{ids[0]}">{"".join(tokens).rstrip()}{links}</s>\n'
        if found := _NOT_IN_XML.search(text):
            raise sentence.error(f"XML cannot hold the character U+{ord(found[0]):04X}")
        parts.insert(-1, text)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<TEI xmlns="http://www.tei-c.org/ns/1.0">\n'
        f"<teiHeader><fileDesc><titleStmt><title>{escaped(title)}</title></titleStmt>"
        "<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc></fileDesc></teiHeader>\n"
        f"<text><body>\n{''.join(parts)}</body></text></TEI>\n"
    )
