"""Output for other programs: lemma triples and JSON Lines."""

import json

from arcloom.convert.core.notation import COLUMNS
from arcloom.convert.core.sentence import BLANK, Sentence


def to_triples(sentence: Sentence) -> str:
    """Head lemma, relation and dependent lemma for each arc between words; forms lacking lemmas."""
    lemmas = [word.form if word.lemma == BLANK else word.lemma for word in sentence]
    arcs = zip(sentence.heads, sentence, lemmas, strict=True)
    return "".join(f"{lemmas[h - 1]}\t{word.deprel}\t{lemma}\n" for h, word, lemma in arcs if h)


def to_jsonl(sentence: Sentence) -> str:
    """One line of JSON with all that CoNLL-U would hold."""
    names = [name.lower() for name in COLUMNS[1:]]
    record = {
        "id": sentence.id or None,
        "comments": sentence.comments,
        "words": [
            {"id": number} | {name: getattr(word, name) for name in names}
            for number, word in enumerate(sentence, 1)
        ],
        "extras": [line for _, line in sentence.extras],
    }
    return json_line(record)


def json_line(record: object) -> str:
    """JSON on one line, also for readers that end lines at Unicode's other separators."""
    text = json.dumps(record, ensure_ascii=False)
    return text.translate({code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}) + "\n"
