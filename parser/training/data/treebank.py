"""Training data as arrays, with the system, labels and vocabulary that it calls for."""

from collections.abc import Sequence
from dataclasses import dataclass

import msgspec
import numpy as np

from arcloom.convert.core.errors import UsageError, log
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.trees.heads import non_projective
from arcloom.parser.compiler.arrays import ByteRows, FlagRows, Ints, ints
from arcloom.parser.features.letter_variants import Variants
from arcloom.parser.features.spelling import GUESSED, KIND, LEMMA, LETTERS, TAGS, Spelling, spell
from arcloom.parser.features.tokens import Tokens, tokens_of
from arcloom.parser.features.vocabulary import UNKNOWN, Vocabulary
from arcloom.parser.models.config import TAG_TASKS, TREE, Config
from arcloom.parser.models.description import Description
from arcloom.parser.network.scorer import FROM_ROOT, LEFTWARD, RIGHTWARD
from arcloom.parser.training.data.analyses import Analysis, choose_analyses, given_analyses
from arcloom.parser.training.data.arcs import Arc, derivable_arcs, kept_rules, labels_of_groups
from arcloom.parser.training.data.examples import NO_OUTPUT
from arcloom.parser.training.data.inheritance import NOTHING, Inheritance
from arcloom.parser.training.data.other_treebanks import Others, Treebanks, others_among
from arcloom.parser.training.data.vocabulary import choose_features
from arcloom.parser.transitions.systems import SYSTEMS

# Below this share of non-projective arcs, lifting them loses less than learning them costs.
_NEARLY_PROJECTIVE = 0.005


@dataclass(frozen=True)
class Treebank:
    """Each word's head and its output, the label within its group, as the system derives them.

    Features come in bundles: bundle `b` has those from `feature_starts[b]` on, of those `kinds`.
    `counts` tells how often each of them occurs in the treebank. A word has the bundle of its
    type in `tokens`, for its form and lemma, and the bundle `given_of[word]`, for its tags. After
    the types' bundles come those of the same types in capitals. The last bundles are the tagger's
    analyses, of which a word should get `analysis_of[word]`, or else one that is `fitting`.
    The first `gold` sentences are the treebank's own, then come any `others`, and last a teacher's.
    `pretrained` has each word's vector from the encoder, and `language_of` the number of its
    language in a multilingual model.
    """

    description: Description
    tokens: Tokens
    heads: Ints
    outputs: Ints
    features: Ints
    kinds: Ints
    counts: Ints
    feature_starts: Ints
    given_of: Ints
    analysis_of: Ints
    gold: int
    fitting: FlagRows
    others: Others
    pretrained: ByteRows | None = None
    language_of: Ints | None = None

    def analysis_features(self) -> tuple[Ints, Ints]:
        """The known features of the tagger's analyses, and where those of each analysis start."""
        starts = self.feature_starts[-1 - len(self.description.analyses) :]
        features = self.features[starts[0] :]
        known = np.flatnonzero(features != UNKNOWN)
        return features[known], np.searchsorted(known, starts[:-1] - starts[0]).astype(np.int32)


def choose_transitions(
    sentences: Sequence[Sentence], config: Config, is_wanted: bool = True
) -> tuple[Config, int]:
    """Settle what the settings leave to the data, and say so. Count the non-projective trees."""
    crossing = [
        len(non_projective(sentence.heads)) if sentence.has_heads else 0 for sentence in sentences
    ]
    trees, share = sum(map(bool, crossing)), sum(crossing) / sum(map(len, sentences))
    system, method = config.system, config.projectivize
    if not is_wanted:
        return msgspec.structs.replace(config, system="arc-standard", projectivize="lift"), 0
    if system == "auto":
        # On dev data, neither system with swaps beats it where crossing arcs are commonest.
        system = "arc-standard"
    if not SYSTEMS[system].projective:
        if method == "pseudo":
            raise UsageError(f"projectivize=pseudo is for the projective systems, not for {system}")
        method = "auto"
    elif method == "auto":
        method = "lift" if share < _NEARLY_PROJECTIVE else "pseudo"
    treatment = {"auto": "derived as they are", "lift": "lifted", "pseudo": "pseudo-projective"}
    log.info(
        "System: %s. %s of %s trees are non-projective (%.2f%% of arcs)%s.",
        system, f"{trees:,}", f"{len(sentences):,}", 100 * share,
        f": {treatment[method]}" if trees else "",
    )  # fmt: skip
    exploration = config.exploration
    if exploration and (not SYSTEMS[system].costs or not has_single_roots(sentences)):
        log.info("Exploration is off: it needs a dynamic oracle, and one root in each sentence.")
        exploration = 0.0
    changes = {"system": system, "projectivize": method, "exploration": exploration}
    return msgspec.structs.replace(config, **changes), trees


def has_single_roots(sentences: Sequence[Sentence]) -> bool:
    """Whether no tree has several roots."""
    return all(sum(word.head == 0 for word in sentence) <= 1 for sentence in sentences)


def prepare(
    sentences: Sequence[Sentence],
    config: Config,
    gold: int,
    pretrained: Sequence[str] = (),
    tasks: Sequence[str] = (TREE,),
    start: Inheritance = NOTHING,
    also: Treebanks = (),
) -> Treebank:
    """Build the arrays. The first `gold` sentences are the treebank's own. Those that are `also`
    learned from bring no label, tag or lemma of their own.

    Inherited features, labels and analyses come first, in their order.
    """
    whole = start.whole.description if start.whole else None
    heads, arcs = derivable_arcs(sentences, config)
    seen, own_sentences = labels_of_groups(arcs), sentences
    guests = [sentence for treebank in also for sentence in treebank]
    first = sum(map(len, sentences[:gold]))
    guest_heads, guest_arcs = derivable_arcs(guests, config)
    heads[first:first], arcs[first:first] = guest_heads, guest_arcs
    bare = [Sentence([Word(word.form) for word in sentence]) for sentence in guests]
    tagged = [*sentences[:gold], *guests, *sentences[gold:]]
    sentences = [*sentences[:gold], *bare, *sentences[gold:]]
    labels = sorted({label for _, label in seen})
    if whole and TREE in whole.tasks and TREE in tasks:
        labels = list(dict.fromkeys(whole.labels + labels))
        seen |= {
            (group, labels[label])
            for group, group_labels in enumerate(whole.groups)
            for label in group_labels
        }
    groups = [
        [number for number, label in enumerate(labels) if (group, label) in seen]
        for group in (LEFTWARD, RIGHTWARD, FROM_ROOT)
    ]
    left, right, root = groups
    words = [word for sentence in sentences for word in sentence]
    tokens = tokens_of(Sentence([Word(w.form, w.lemma) for w in s]) for s in sentences)
    has_same_tags = whole and all((task in tasks) == (task in whole.tasks) for task in TAG_TASKS)
    known = whole.analyses if whole and has_same_tags else []
    taught = len(words) - first - len(guest_heads)
    analyses, targets, fitting = choose_analyses(
        [word for sentence in tagged for word in sentence], first, tasks, known, taught
    )
    given, given_of = given_analyses(words)
    given_of += 2 * tokens.types.count(b"\n")
    spelling = _bundles(tokens.types + in_capitals(tokens.types), given, analyses)
    spelling = spelling._replace(text=Variants(config.variants).read(spelling.text))
    inherited = start.learned_features()
    bundles = np.stack([tokens.type_of, given_of])
    names, counts = choose_features(spelling, bundles, first + len(guest_heads), config, inherited)
    names += [LETTERS[LEMMA] + GUESSED] * (bool(analyses) and not config.layers)
    if start.model:
        names = list(dict.fromkeys(names))
        is_known = Vocabulary(inherited).numbers(spelling) != UNKNOWN
        # What the model has learned from makes its features less rare.
        counts[is_known] *= 1 + start.model.description.words // tokens.starts[gold]
    description = Description(
        config=config,
        single_root=has_single_roots(own_sentences),
        labels=labels,
        groups=(left or right or root, right or left or root, root),
        features=[*names, *pretrained],
        tasks=list(tasks),
        analyses=analyses,
        keeps=kept_rules(sentences[:gold]),
    )
    layout = description.layout()
    output_of: dict[Arc, int] = {
        (group, labels[layout.label_of[output]]): output
        for group in (LEFTWARD, RIGHTWARD, FROM_ROOT)
        for output in range(layout.group_starts[group], layout.group_starts[group + 1])
    }
    output_of |= {(None, label): output for (_, label), output in output_of.items()}
    return Treebank(
        description,
        tokens,
        ints(heads),
        ints(output_of.get(arc, NO_OUTPUT) for arc in arcs),
        description.vocabulary().numbers(spelling),
        spelling.features[:, KIND].copy(),
        counts,
        spelling.starts,
        given_of,
        targets,
        gold,
        fitting,
        others_among(also, first, len(words)),
    )


def in_capitals(types: bytes) -> bytes:
    """Word types as a text in capitals has them."""
    rows = (line.partition("\t") for line in types.decode("utf-8", "surrogatepass").split("\n"))
    return "\n".join(form.upper() + tab + rest for form, tab, rest in rows).encode(
        "utf-8", "surrogatepass"
    )


def _bundles(types: bytes, given: list[Analysis], guessed: list[Analysis]) -> Spelling:
    """The features of the word types, then those of each analysis without any of a form."""
    lines = [f"_\t_\t{u}\t{x}\t{f}\n" for u, x, f in given]
    lines += [f"_\t{GUESSED}\t{u}\t{x}\t{f}\n" for u, x, f in guessed]
    text, features, starts = spell(types + "".join(lines).encode("utf-8", "surrogatepass"))
    is_kept = np.isin(features[:, KIND], (*TAGS, LEMMA))
    is_kept[: starts[types.count(b"\n")]] = True
    kept = np.flatnonzero(is_kept)
    return Spelling(text, features[kept], np.searchsorted(kept, starts).astype(np.int32))
