"""Rules for tokens that hold in every language: addresses, emoji, emphasis, missing spaces.

Each regular expression starts with a fixed character, so that searching for it is fast.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from arcloom.parser.spelling.canonical import Change
from arcloom.parser.spelling.tables import any_of, emoji_pattern, is_emoji, is_unspaced
from arcloom.parser.tokenizer.constraints import Constraints

_SCHEME = re.compile(r"(?:https?|s?ftps?|[a-z][a-z0-9+]*)\Z", re.IGNORECASE | re.ASCII)
_KNOWN_SCHEME = re.compile(r"(?:https?|ftp)\Z", re.IGNORECASE)
_ADDRESS = re.compile(r"""[^\s<>"«»“”„`{}^\\…]+""")
_DOMAINS = "com|org|net|edu|gov|info|io|dev|app|eu|uk|de|fr|ru|br|pt|jp|cn|kr|tw"
# A domain that is known by its start or by its end. The name around it is found afterwards.
_DOMAIN = re.compile(
    rf"\.(?:(?<=www\.)(?=\w)|(?<=[a-zA-Z0-9]{{2}}\.)(?:{_DOMAINS}|(?i:com|org|net))(?![A-Za-z0-9@]))"
)
_HOST_START = re.compile(r"(?<![A-Za-z0-9])[A-Za-z0-9][A-Za-z0-9.-]*\Z")
_HOST_END = re.compile(r"(?:\.[a-z]{2,6}(?![A-Za-z0-9]))*(?::\d+)?")
_MAIL_HOST = re.compile(
    r"@(?<=\w@)(?:[^\W_][\w-]{0,62}\.){1,8}?[A-Za-z]{2,24}(?![A-Za-z0-9-]|\.[a-z])"
)
_MAILBOX = re.compile(r"(?:mailto:)?[^\W_][\w.%+'-]*\Z")
_LONGEST_NAME = 80
_CLOSERS = {")": "(", "]": "["}
_EMPHASIS = [
    re.compile(
        rf"{mark}(?<![A-Za-z0-9À-ӿ_*/@]{mark})({mark}?)(?=[^\W_])([^_*]{{0,200}}?[^\s_*]){mark}\1(?![A-Za-z0-9À-ӿ_*])"
    )
    for mark in ("_", r"\*")
]
_BEFORE_MARK = re.compile(r" (?<! {2}) *+(?=[，。、；：！？．]|[,.;:!?](?![0-9A-Za-z.]))")
_GLUED = [re.compile(rf"\{mark}(?<=[^\W\d_]{{2}}\{mark})(?=[^\W\d_])") for mark in ".;!?"]
# A comma may also follow a space, a number or a closing mark. The other marks could be smileys.
_GLUED += [re.compile(r""",(?:(?<=[^\W\d_]{2},)|(?<=[\s\d)\]"»”],))(?=[^\W\d_])""")]


def needless_spaces(text: str) -> list[Change]:
    """Those before a mark in a script without spaces."""
    found = (match.span() for match in _BEFORE_MARK.finditer(text))
    return [(begin, end, "") for begin, end in found if begin and is_unspaced(text[begin - 1])]


def mark_addresses(text: str, constraints: Constraints) -> None:
    """Make each URL and e-mail address one token."""
    for begin, end in (*_urls(text), *_mail_addresses(text), *_domains(text)):
        constraints.token(begin, end)


def _found_before(pattern: re.Pattern[str], text: str, end: int) -> int:
    """Where a pattern that ends at a place starts, after any characters of an unspaced script."""
    found = pattern.search(text, max(end - _LONGEST_NAME, 0), end)
    unspaced = (
        [at + 1 for at in range(found.start(), end) if is_unspaced(text[at])] if found else []
    )
    return max([found.start(), *unspaced]) if found else end


def _address_end(text: str, start: int) -> int:
    """Final punctuation belongs to the sentence, and so does a bracket that it did not open."""
    found = _ADDRESS.match(text, start, start + 1000)
    address = found[0] if found else ""
    for at, character in enumerate(address if not address.isascii() else ""):
        is_foreign = is_unspaced(character) or is_emoji(character) or "가" <= character <= "힣"
        if is_foreign or (not character.isascii() and unicodedata.category(character)[0] == "P"):
            address = address[:at]
            break
    while address and (
        address[-1] in ".,;:!?'*_(["
        or address.count(address[-1]) > address.count(_CLOSERS.get(address[-1], address[-1]))
    ):
        address = address[:-1]
    return start + len(address)


def _urls(text: str) -> Iterator[tuple[int, int]]:
    at = 0
    while (at := text.find("://", at)) >= 0:
        begin, end = _found_before(_KNOWN_SCHEME, text, at), _address_end(text, at + 3)
        begin = begin if begin < at else _found_before(_SCHEME, text, at)
        if begin < at < end - 3:
            yield begin, end
        at = end


def _mail_addresses(text: str) -> Iterator[tuple[int, int]]:
    for host in _MAIL_HOST.finditer(text):
        if (begin := _found_before(_MAILBOX, text, host.start())) < host.start():
            yield begin, host.end()


def _domains(text: str) -> Iterator[tuple[int, int]]:
    done = 0
    for found in _DOMAIN.finditer(text):
        begin = _found_before(_HOST_START, text, found.start()) if found.start() > done else -1
        if begin >= done and begin < found.start():
            rest = _HOST_END.match(text, found.end())
            done = rest.end() if rest else found.end()
            if found[0] == "." or text[done : done + 1] == "/":
                done = _address_end(text, found.end())
            yield begin, done


def mark_emoji(text: str, beyond_ascii: set[str], constraints: Constraints) -> None:
    """Make each run of emoji one token. It belongs to the sentence before it on its line."""
    present, end = set(filter(is_emoji, beyond_ascii)), 0
    for near in re.finditer(any_of(present), text) if present else ():
        at = near.start()
        # A sign or a digit may stand before the character that makes it an emoji.
        starts = (emoji_pattern().match(text, number) for number in range(max(at - 2, end), at + 1))
        if not (found := next(filter(None, starts), None)):
            continue
        begin, end = found.span()
        if constraints.token(begin, end):
            if "\n" not in text[max(begin - 2, 0) : begin]:
                constraints.go_on(begin, begin)
            if text[end : end + 1] == " " and text[end + 1 : end + 2].islower():
                constraints.go_on(end, end + 1)


def mark_emphasis(text: str, constraints: Constraints) -> None:
    """Part the marks of `_this_` and `**this**` from their words."""
    for found in (found for pattern in _EMPHASIS for found in pattern.finditer(text)):
        if "\n\n" not in found[2]:
            constraints.token(found.start(), found.start(2))
            constraints.token(found.end(2), found.end())
            constraints.go_on(found.start(2), found.start(2))
            constraints.go_on(found.end(2), found.end(2))


def mark_missing_spaces(text: str, constraints: Constraints) -> None:
    """Part a mark from the words on both sides, as in `home.Then` but not in `index.html`."""
    for found in (found for pattern in _GLUED for found in pattern.finditer(text)):
        at = found.start()
        before, after = text[at - 1], text[at + 1 : at + 3]
        is_korean = "가" <= before <= "힣"
        if is_unspaced(before) or is_unspaced(after[0]):
            continue
        if (
            found[0] != "."
            or is_korean
            or (before.islower() and after.istitle() and after[0].isupper())
        ):
            constraints.cut(at)
            constraints.cut(at + 1, as_space=True)


def mark_strange_marks(text: str, marks: Iterable[str], constraints: Constraints) -> None:
    """Make a token of each run of some marks, which the model does not know."""
    for mark in marks:
        for found in re.finditer(f"{re.escape(mark)}{re.escape(mark)}*", text):
            constraints.token(*found.span())


def mark_far_marks(text: str, beyond_ascii: set[str], constraints: Constraints) -> None:
    """Keep a mark on its letter, where the model's table of characters does not reach."""
    marks = {
        character
        for character in beyond_ascii
        if character > "\uffff" and unicodedata.category(character)[0] == "M"
    }
    for found in re.finditer(rf"(?<=\S){any_of(marks)}", text) if marks else ():
        constraints.join(found.start())
