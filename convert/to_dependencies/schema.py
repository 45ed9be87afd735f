"""What a head-rule file may say. docs/rules.md explains each key."""

from typing import Annotated, Literal

from msgspec import Meta, field

from arcloom.convert.io.settings import Settings

Side = Literal["left", "right"]
# The empty categories of the Penn historical corpora, which have no tag of their own: traces and
# silent subjects under any label, 0 and * under a phrase's, and * for an elided verb.
_EMPTY_LEAVES = (
    r"\S+ \*(T|ICH|CL|EXP|RNR|OP|PRO|pro|con|exp|arb)\*(-[0-9]+)?",
    r"\S+ \*(-[0-9]+|0\*)",
    r"(C|W?H?(N|ADV|ADJ|P|Q|V|C|I|X)P)([-=]\S*)? [0*]",
    r"(VB|VA|MD|BE|HV|DO)\S* \*",
)


class Condition(Settings):
    """Picks children of a phrase. Categories are written `NN|NNS`; an empty string means any."""

    name: str = ""
    parent: str = ""
    child: str = ""
    place: Literal["any", "first", "last"] = "any"
    unless: str = ""
    beside: str = ""
    size: int = 0
    at_least: int = 1
    at_most: int = 0
    search: Side = "left"


class Label(Settings):
    """Names the arcs of the dependent phrases that fit."""

    name: Annotated[str, Meta(pattern=r"^\S+\Z")]
    function: str = ""
    child: str = ""
    parent: str = ""
    head: str = ""
    side: Literal["any", "left", "right"] = "any"


class Coordination(Settings):
    """How conjuncts are found. Each string of `alike` lists categories that can be conjoined."""

    conjunctions: str = ""
    separators: str = ""
    alike: list[str] = field(default_factory=list)
    asides: str = ""
    closing: list[str] = field(default_factory=list)


class Fixed(Settings):
    """Sequences of words, parted by `|`, that act as one word of a `category`."""

    words: str
    category: str
    upos: str
    parent: str = ""


class Guess(Settings):
    """A function tag for a phrase, in a tree that has none."""

    function: str
    child: str = ""
    parent: str = ""
    words: str = ""
    before: str = ""
    after: str = ""


class Universal(Settings):
    """The steps around the head rules that lead to Universal Dependencies."""

    rewrite: str = "ud.grs"
    traces: str = ""
    joiner: str = ""
    spacing: str = "default"
    lemmatizer: str = ""
    coordination: Coordination = field(default_factory=Coordination)
    fixed: list[Fixed] = field(default_factory=list)
    guesses: list[Guess] = field(default_factory=list)
    abbreviations: dict[str, str] = field(default_factory=dict)
    splits: dict[str, str] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)


class RuleFile(Settings):
    """A whole file."""

    encoding: str = ""
    lemmas: bool = False
    leaf_functions: bool = False
    empty_words: list[str] = field(default_factory=list)
    empty_leaves: list[str] = field(default_factory=lambda: list(_EMPTY_LEAVES))
    fields: str = ""
    notes: str = "CODE|METADATA"
    clauses: str = "S|SINV|SQ|SBARQ|SBAR|IP|CP|FRAG|SENT|fcl"
    categories: dict[str, str] = field(default_factory=dict)
    words: dict[str, str] = field(default_factory=dict)
    punctuation: str = ""
    punctuation_can_head: bool = True
    lower_punctuation: bool = False
    overrides: dict[str, int] = field(default_factory=dict)
    never: list[Condition] = field(default_factory=list)
    heuristics: list[Condition] = field(default_factory=list)
    table: dict[str, str] = field(default_factory=dict)
    fallback: Side = "right"
    labels: list[Label] = field(default_factory=list)
    ud: Universal | None = None
