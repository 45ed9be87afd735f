"""Telling these formats by their content, without importing their readers."""

import re

from arcloom.convert.formats.evidence import Evidence

_LEAF = re.compile(r"\([^\s()]+[ \t]+([^\s()]+)\)")
# Formats that Arcloom does not read, each with what gives it away.
_FOREIGN = {
    "PML, the Prague Markup Language": r"(?s)\A\s*<.*xmlns=.http://ufal\.mff\.cuni\.cz/pdt/pml",
    "CG3, the format of Constraint Grammar": r'(?m)^"<[^\n]+>".*\n;?[ \t]+"[^\n]+" ',
    "brat's standoff format": r"\A(?:[#RAENM*][0-9]*\t.*\n)*T[0-9]+\t\S+ [0-9]+ [0-9 ;]+\t",
    "WebAnno's TSV format": r"\A\s*(#FORMAT=WebAnno|# ?(de\.tudarmstadt|webanno\.custom)\.)",
}


def foreign_format(evidence: Evidence) -> str | None:
    """The name of a format that is known, but not read."""
    start = evidence.sample[:4000]
    return next((name for name, sign in _FOREIGN.items() if re.search(sign, start)), None)


def _has_line(evidence: Evidence, pattern: str) -> bool:
    return bool(re.search(f"(?m)^{pattern}", evidence.sample))


def is_perseus(evidence: Evidence) -> bool:
    """Words with a form and a relation, as attributes."""
    return evidence.is_xml_with(r"<word\s(?=[^<>]*\bform\s*=)(?=[^<>]*\b(relation|postag)\s*=)")


def is_proiel(evidence: Evidence) -> bool:
    """By its root, or in an excerpt by its tokens."""
    return evidence.is_xml_with(r"<proiel[\s>]|<token\s[^<>]*\b(head-id|presentation-after)\s*=")


def is_tiger(evidence: Evidence) -> bool:
    """A long header may hide the first sentence."""
    return evidence.is_xml_with(r"<terminals\s*>|<feature\s[^<>]*domain\s*=\s*.(T|NT|FREC)\b")


def is_alpino(evidence: Evidence) -> bool:
    """By its root."""
    return evidence.is_xml_with(r"<alpino_ds[\s>]")


def is_ssf(evidence: Evidence) -> bool:
    """Numbered rows after the tag that opens a sentence."""
    return "entence" in evidence.sample and _has_line(
        evidence, r"[ \t]*<[Ss]entence\b[^<>\n]*>\s*\n[ \t]*[0-9]+[ \t]+\S+[ \t]+[A-Z_]"
    )


def is_export(evidence: Evidence) -> bool:
    """By the line that opens a sentence or a table."""
    return "#BO" in evidence.sample and _has_line(
        evidence, r"#(BOS[ \t]+\S|BOT[ \t]+(ORIGIN|EDITOR|[A-Z]+TAG)\b)"
    )


def is_cabocha(evidence: Evidence) -> bool:
    """A bunsetsu, and then a word with a tab before its features."""
    return "* 0 " in evidence.sample and _has_line(
        evidence, r"\* 0 -?[0-9]+[A-Z]+\b.*\n[^\t\n]+\t[^\t\n]*,"
    )


def is_knp(evidence: Evidence) -> bool:
    """A bunsetsu, and then a basic phrase or a word with seven fields or more."""
    return "* " in evidence.sample and _has_line(
        evidence, r"\* (0 )?-?[0-9]+[DPAI]\b.*\n(\+ (0 )?-?[0-9]+[DPAI]\b|([^ \t\n]+ ){6})"
    )


def is_conll2012(evidence: Evidence) -> bool:
    """The sixth column of a sentence's first word opens the tree."""
    return "*" in evidence.sample and _has_line(
        evidence, r"[^\s#]\S*[ \t]+[0-9]+[ \t]+0[ \t]+\S+[ \t]+\S+[ \t]+\([A-Z][^\s*]*\*"
    )


def _share_of_leaves(evidence: Evidence, pattern: str) -> float:
    start = evidence.sample[:8000]
    leaves = _LEAF.findall(start) if re.search(r"(?m)^\s*\([^\s()]*\s*\(", start) else []
    return sum(bool(re.fullmatch(pattern, leaf)) for leaf in leaves) / max(len(leaves), 1)


def is_discbracket(evidence: Evidence) -> bool:
    """Leaves have their places, and perhaps only those: the words then follow a tab."""
    words_follow = _has_line(evidence, r"\(.*\)\t\S")
    return _share_of_leaves(evidence, r"[0-9]+" if words_follow else "") > 0.9 or (
        _share_of_leaves(evidence, r"[0-9]+=.+") > 0.9
    )


def is_icepahc(evidence: Evidence) -> bool:
    """Most leaves are a form and a lemma, and clauses are those of the Penn historical corpora."""
    return (
        bool(re.search(r"\((IP|CP)-[A-Z]{3}|\(ID |\(([.,;]) \2-\2\)", evidence.sample[:8000]))
        and _share_of_leaves(evidence, r"[^*]+-[^0-9]+|([0-9]+)-\1") > 0.55
    )
