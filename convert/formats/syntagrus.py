"""SynTagRus `.tgt` files. Their punctuation is bare text, which becomes words here."""

import re
from collections import deque
from collections.abc import Iterator
from typing import Any

from arcloom.convert.core.errors import DataError, quoted
from arcloom.convert.core.limits import MAX_WORDS, TOO_MANY_WORDS
from arcloom.convert.core.sentence import BLANK, Sentence, Word, with_attribute
from arcloom.convert.formats import phantoms
from arcloom.convert.formats.format import ReaderOptions
from arcloom.convert.formats.xml import Element, cell, read_elements
from arcloom.convert.io.source import Source
from arcloom.convert.trees.heads import lift, top_down, tree_fault

_CATEGORIES = {
    "Animacy": "ОД НЕОД",
    "Aspect": "НЕСОВ СОВ",
    "Case": "ИМ РОД ПАРТ ДАТ ВИН ТВОР ПР МЕСТН ЗВ",
    "Degree": "СРАВ ПРЕВ",
    "Gender": "МУЖ ЖЕН СРЕД",
    "Mood": "ИЗЪЯВ ПОВ",
    "Number": "ЕД МН",
    "Person": "1-Л 2-Л 3-Л",
    "Tense": "НЕПРОШ ПРОШ НАСТ",
    "Variant": "КР",
    "VerbForm": "ИНФ ПРИЧ ДЕЕПР",
    "Voice": "СТРАД СРАД",
}
_CATEGORY_OF = {value: name for name, values in _CATEGORIES.items() for value in values.split()}
_READ = {"ID", "DOM", "LINK", "LEMMA", "FEAT", "NODETYPE"}
_MARK = re.compile(r"[\w\u0300-\u036f]+|([^\w\s])\1*")
_ROOT = "_root"
# Each word's new id and its form, by its old id.
Words = dict[str, tuple[str, str]]
_ATTRIBUTES = ("LFARG", "LFVAL", "LFPREP", "COREF", "MICROSYNT")
# A word's number before its form, as in 3:он or 3(он); perhaps after a sentence's, as in 12;3:он.
_NAMED = re.compile(r"(?:(-?[0-9]+)(\s*[;.:/]\s*))?([0-9]+)(?=\s*[:(]\s*([^\W\d_]+))")
_SENTENCES_KEPT = 200


class References:
    """Remembers a file's latest sentences, since an antecedent may lie in an earlier one."""

    def __init__(self) -> None:
        self._sentences: deque[tuple[str, Words]] = deque(maxlen=_SENTENCES_KEPT)

    def add(self, name: str, words: Words) -> None:
        """Go on to the next sentence."""
        self._sentences.appendleft((name, words))

    def renewed(self, key: str, value: str) -> str:
        """An attribute of the latest sentence. Where it names no form, every number is a word's."""
        if key not in _ATTRIBUTES:
            return value
        if _NAMED.search(value):
            return _NAMED.sub(self._renewed, value)
        words = self._sentences[0][1]
        return re.sub("[0-9]+", lambda old: words.get(old[0], (old[0], ""))[0], value)

    def _renewed(self, found: re.Match[str]) -> str:
        """The form tells whether the number before is a sentence's id, a distance, or neither."""
        before, between, old, form = found.groups("")
        places = [n for n, (name, _) in enumerate(self._sentences) if name == before]
        places += [abs(int(before[:9]))] if before else []
        for place in [*places, 0]:
            words = self._sentences[place][1] if place < len(self._sentences) else {}
            if old in words and words[old][1].lower().startswith(form.lower()[:2]):
                return before + between + words[old][0]
        first_sentence = self._sentences[0][1]
        return first_sentence[old][0] if old in first_sentence and not before else found[0]


def read_syntagrus(source: Source, _: ReaderOptions) -> Iterator[Sentence | DataError]:
    """Sentences, and an error in the place of each bad one."""
    references = References()
    for element in read_elements(source, ("S",)):
        try:
            yield element if isinstance(element, DataError) else _sentence(element, references)
        except DataError as error:
            yield error


def _sentence(element: Element, references: References) -> Sentence:
    name = cell(element.node.get("ID"))
    nodes = element.node.findall("W")
    is_phantom = [node.get("NODETYPE") == "FANTOM" for node in nodes]
    if all(is_phantom) or len(nodes) > MAX_WORDS:
        cause = "a sentence without words" if all(is_phantom) else TOO_MANY_WORDS
        raise element.error(cause, sentence=name)
    words = list(map(_word, nodes, is_phantom))
    for node, word in zip(nodes, words, strict=True):
        if not word.form:
            raise element.error("a word without text that is not a phantom", node, name)
    gaps = [element.node.text or ""]
    for child in element.node:
        gaps += [""] * (child.tag == "W")
        gaps[-1] += child.tail or ""
    every, is_phantom, text = _punctuated(words, is_phantom, _heads(element, nodes, name), gaps)
    new_ids = dict(zip(map(id, every), phantoms.ids_of(is_phantom)[1:], strict=True))
    pairs = zip(nodes, words, strict=True)
    references.add(name, {node.get("ID"): (new_ids[id(word)], word.form) for node, word in pairs})
    sentence = phantoms.sentence_of(every, is_phantom)
    notes = {"sent_id": name, "text": text}
    notes |= {k: references.renewed(k, cell(v)) for k, v in element.node.items() if k != "ID"}
    sentence.comments = [f"# {key} = {value}" for key, value in notes.items() if value]
    for function in element.node.findall("LF"):
        items = (f"{key}={references.renewed(key, cell(value))}" for key, value in function.items())
        sentence.comments.append("# LF = " + " ".join(items))
    sentence.path, sentence.line = element.path, element.line
    return sentence


def _heads(element: Element, nodes: list[Any], name: str) -> list[int]:
    numbers = {_ROOT: 0}
    for number, node in enumerate(nodes, 1):
        if numbers.setdefault(node.get("ID", ""), number) != number:
            raise element.error(f"duplicate id {quoted(node.get('ID', ''))}", node, name)
    for node in nodes:
        if node.get("DOM") not in numbers:
            raise element.error(f"DOM={quoted(node.get('DOM', ''))} names no word", node, name)
    heads = [numbers[node.get("DOM")] for node in nodes]
    if fault := tree_fault(heads):
        raise element.error(fault[1], nodes[fault[0] - 1], name)
    return heads


def _word(node: Any, is_phantom: bool) -> Word:
    tag, *values = node.get("FEAT", "").split() or [BLANK]
    word = Word(
        BLANK if is_phantom else cell("".join(node.itertext())),
        cell(node.get("LEMMA")) or BLANK,
        xpos=tag,
        deprel=cell(node.get("LINK")) or ("root" if node.get("DOM") == _ROOT else "dep"),
    )
    features: dict[str, list[str]] = {}
    for value in values:
        features.setdefault(_CATEGORY_OF.get(value, "Other"), []).append(value)
    for category in sorted(features):
        word.feats = with_attribute(word.feats, category, ",".join(features[category]))
    for key, value in node.items():
        if key not in _READ:
            word.misc = with_attribute(word.misc, key, cell(value))
    return word


def _punctuated(
    words: list[Word], is_phantom: list[bool], heads: list[int], gaps: list[str]
) -> tuple[list[Word], list[bool], str]:
    """Insert the marks of the gaps around the words, and note the spacing. Also give the text."""
    governors = _gap_governors(heads)
    nodes: list[Word] = []
    flags, new_number, text = [], [0], ""
    spelled: list[tuple[Word, int]] = []
    for index, gap in enumerate(gaps):
        gap = re.sub(r"\s+", " ", gap)
        for mark in _MARK.finditer(gap):
            nodes.append(
                Word(mark[0], mark[0], xpos="PUNCT", head=governors[index], deprel="punct")
            )
            flags.append(False)
            spelled.append((nodes[-1], len(text) + mark.end()))
        text += gap
        if index < len(words):
            words[index].head = heads[index]
            nodes.append(words[index])
            flags.append(is_phantom[index])
            new_number.append(len(nodes))
            if not is_phantom[index]:
                text += words[index].form
                spelled.append((words[index], len(text)))
    for node in nodes:
        node.head = new_number[node.head or 0]
    for word, end in spelled:
        if text[end : end + 1].strip():
            word.misc = with_attribute(word.misc, "SpaceAfter", "No")
    return nodes, flags, cell(text)


def _gap_governors(heads: list[int]) -> list[int]:
    """A head for marks before, between and after the words that makes no arc cross another:
    the lowest word that spans both neighbours once the tree is projective."""
    lifted = [0, *lift(heads)]
    depth = [0] * len(lifted)
    for word in top_down(lifted[1:])[1:]:
        depth[word] = depth[lifted[word]] + 1
    roots = [word for word in range(1, len(lifted)) if not lifted[word]]
    governors = [roots[0]]
    for word in range(1, len(heads)):
        left, right = word, word + 1
        while left != right:
            left, right = (
                (lifted[left], right) if depth[left] > depth[right] else (left, lifted[right])
            )
        governors.append(left or word)
    return [*governors, roots[-1]]
