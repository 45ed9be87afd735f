"""Conversion to Universal Dependencies. The trees are model-written and model-labelled."""

import io
import itertools

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from arcloom.convert import UsageError, check, read, write
from arcloom.convert.trees.heads import non_projective, tree_fault
from scripts.benchmarks.ud import cess_pairs, gum_pairs, scores, validator_errors
from support import FIXTURES, SAMPLE, TREEBANK, data, run


def converted(text, rules="ptb-ud"):
    [sentence] = read(io.StringIO(text), "brackets", rules=rules)
    return sentence


def shown(sentence):
    return " ".join(f"{word.form}>{word.head}:{word.deprel}" for word in sentence)


ENGLISH = {
    "(S (NP-SBJ-1 (NNS Nets)) (VP (VBD were) (RB n't) (VP (VBN mended) (NP (-NONE- *-1)) (PP (IN by) (NP-LGS (NNP Ada))))) (. .))": "Nets>4:nsubj:pass were>4:aux:pass n't>4:advmod mended>0:root by>6:case Ada>4:obl:agent .>4:punct",
    "(SBARQ (WHNP-1 (WP What)) (SQ (VBD did) (NP-SBJ (PRP she)) (VP (VB fish) (PP (IN with) (NP (-NONE- *T*-1))))) (. ?))": "What>4:obl did>4:aux she>4:nsubj fish>0:root with>1:case ?>4:punct",
    "(S (NP-SBJ (NP (DT A) (NN boat)) (SBAR (-NONE- *ICH*-1))) (VP (VBD sank) (SBAR-1 (WHNP-2 (WDT that)) (S (NP-SBJ (-NONE- *T*-2)) (VP (VBD leaked))))))": "A>2:det boat>3:nsubj sank>0:root that>5:nsubj leaked>2:acl:relcl",
    "(S (NP-SBJ (NP (NNP Ada) (POS 's)) (NN boat)) (VP (VBZ is) (ADJP-PRD (JJ old) (, ,) (JJ slow) (CC and) (JJ safe))))": "Ada>3:nmod:poss 's>1:case boat>5:nsubj is>5:cop old>0:root ,>7:punct slow>5:conj and>9:cc safe>5:conj",
    "(S (NP-SBJ (EX There)) (VP (VBP are) (NP-PRD (NML (NN sea) (HYPH -) (NN bird)) (NNS nests))))": "There>2:expl are>0:root sea>5:compound ->3:punct bird>6:compound nests>2:nsubj",
    "(S (NP-SBJ (NNP Dr.) (NNP Ada) (NNP Okoro)) (VP (VBD left) (PP (IN because) (IN of) (NP (NN fog) (PRN (-LRB- -LRB-) (ADVP (RB again)) (-RRB- -RRB-))))))": "Dr.>2:nmod:desc Ada>4:nsubj Okoro>2:flat left>0:root because>7:case of>5:fixed fog>4:obl (>9:punct again>7:advmod )>9:punct",
    "(S (NP-SBJ (PRP We)) (VP (VBP want) (S (NP-SBJ (PRP him)) (VP (TO to) (VP (VB give) (NP (PRP us)) (NP (NN oil) (CC and) (NN gas) (NNS lamps)))))))": "We>2:nsubj want>0:root him>2:obj to>5:mark give>2:xcomp us>5:iobj oil>10:compound and>9:cc gas>7:conj lamps>5:obj",
}  # fmt: skip
SPANISH = """(S (sn.e-SUJ *0*) (grup.verb (vmip3s0 Puede poder) (infinitiu (vmn0000 verlo ver)))
  (sp-CC (prep (sps00 a_pesar_del a_pesar_del)) (sn (grup.nom.ms (ncms000 humo humo)))) (Fp . .))"""
CHINESE = """(IP (NP-SBJ (PN 她)) (VP (BA 把) (IP-OBJ (NP-SBJ (QP (CD 三) (CLP (M 条))) (NP (NN 船)))
  (VP (VRD (VV 修) (VV 好)) (AS 了)))) (PU 。))"""


@pytest.mark.parametrize(("tree", "expected"), ENGLISH.items())
def test_english_relations(tree, expected):
    assert shown(converted(tree)) == expected


def test_english_text_tags_and_lemmas():
    passive, _, moved, _, hyphen, bracketed, _ = map(converted, ENGLISH)
    assert passive.text == "Nets weren't mended by Ada."
    assert [multiword_token[:2] for multiword_token in passive.multiword_tokens()] == [(2, 3)]
    assert [word.lemma for word in passive] == ["net", "be", "not", "mend", "by", "Ada", "."]
    assert [word.upos for word in passive][:4] == ["NOUN", "AUX", "PART", "VERB"]
    assert passive[3].feats == "Tense=Past|VerbForm=Part|Voice=Pass"
    assert non_projective(moved.heads) == [5]
    assert hyphen.text == "There are sea-bird nests"
    assert bracketed.text.endswith("fog (again)")


def test_spanish_expressions_become_words():
    sentence = converted(SPANISH, "cast3lb-ud")
    assert shown(sentence) == (
        "Puede>2:aux ver>0:root lo>2:obj a>8:case pesar>4:fixed de>4:fixed el>8:det humo>2:obl "
        ".>2:punct"
    )
    assert sentence.text == "Puede verlo a pesar del humo."
    assert sentence[0].feats == "Mood=Ind|Number=Sing|Person=3|Tense=Pres|VerbForm=Fin"


def test_chinese():
    sentence = converted(CHINESE, "ctb-ud")
    assert shown(sentence) == (
        "她>6:nsubj 把>5:case 三>5:nummod 条>3:clf 船>6:obl:patient 修>0:root 好>6:compound:vv "
        "了>6:aux 。>6:punct"
    )
    assert sentence.text == "她把三条船修好了。"


def test_the_output_is_valid_and_the_released_rules_are_not_ud():
    trees = io.StringIO("\n".join(ENGLISH) + "\n" + TREEBANK.read_text())
    assert validator_errors(list(read(trees, rules="ptb-ud")), "en") == []
    assert validator_errors([converted(SPANISH, "cast3lb-ud")], "es") == []
    assert validator_errors([converted(CHINESE, "ctb-ud")], "zh") == []
    assert validator_errors(list(read(TREEBANK, rules="ptb")), "en")


def test_the_phrase_tree_stays_as_the_file_has_it(tmp_path):
    for rules in ("ptb", "ptb-ud"):
        write(read(TREEBANK, rules=rules), tmp_path / rules, "brackets")
    assert (tmp_path / "ptb").read_text() == (tmp_path / "ptb-ud").read_text()


_LEAVES = """DT the|NN net|NNS oars|NNP Ada|NNP June|CD 5|VBZ is|VBN torn|VBD had|MD can|TO to|IN of
|IN because|CC and|, ,|`` ``|'' ''|-LRB- -LRB-|-RRB- -RRB-|POS 's|RB n't|EX there|WP what|JJ old|$ $
|-NONE- *T*-1|HYPH -|. .""".replace("\n", "").split("|")
_LABELS = "S S-ADV NP NP-SBJ NP-PRD WHNP-1 VP PP SBAR ADJP QP PRN ADVP CONJP NML X".split()
_TREES = st.recursive(
    st.sampled_from(_LEAVES).map("({})".format),
    lambda inner: st.builds(
        lambda label, children: f"({label} {' '.join(children)})",
        st.sampled_from(_LABELS),
        st.lists(inner, min_size=1, max_size=5),
    ),
    max_leaves=25,
)


@settings(max_examples=8)
@given(st.lists(_TREES, min_size=40, max_size=40), st.sampled_from(["ptb-ud", "ctb-ud"]))
def test_any_brackets_give_a_tree_of_the_same_words(trees, rules):
    text = "".join(f"(S {tree} (NN end))\n" for tree in trees)
    pairs = zip(*(read(io.StringIO(text), rules=one) for one in (rules, "ptb")), strict=True)
    for ours, plain in pairs:
        assert [word.xpos for word in ours] == [word.xpos for word in plain]
        assert ours.heads.count(0) == 1 and not tree_fault(ours.heads)


def test_a_user_can_change_a_copy(tmp_path):
    (tmp_path / "mine.toml").write_text(
        'extends = "ptb-ud"\n[ud]\nrewrite = "mine.grs"\n[ud.tags]\n"NNS nets" = "lemma=mesh"\n'
    )
    (tmp_path / "mine.grs").write_text(
        'import "ptb-ud.grs"\nrule r { pattern { e: * -[obl:agent]-> X } commands { e.2 = by } }\n'
        "strat main { Seq(ptb-ud.main, Onf(r)) }".replace("* -", "V -")
    )
    sentence = converted(next(iter(ENGLISH)), tmp_path / "mine.toml")
    assert (sentence[0].lemma, sentence[5].deprel) == ("mesh", "obl:by")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('rewrite = "none.grs"', "no file none.grs"),
        ('lemmatizer = "xx"', "unknown lemmatizer"),
        ('tags = { "N.*" = "upos=NUON" }', "Did you mean 'NOUN'"),
        ('tags = { "(" = "upos=X" }', "is bad"),
        ("splits = { 'a' = '\\3' }", "is bad"),
        ('tarces = "T"', "Did you mean 'traces'"),
    ],
)
def test_a_mistake_in_the_rules_is_named(tmp_path, text, cause):
    (path := tmp_path / "mine.toml").write_text(f"[ud]\n{text}\n")
    with pytest.raises(UsageError, match=cause):
        converted("(S (NN a))", path)


def test_files_of_different_schemes_draw_a_warning(tmp_path):
    for rules in ("ptb", "ptb-ud"):
        write(read(TREEBANK, rules=rules), tmp_path / f"{rules}.conllu")
    old, new = tmp_path / "ptb.conllu", tmp_path / "ptb-ud.conllu"
    warnings = itertools.starmap(check, [([old, new],), (old, new), ([new, SAMPLE],)])
    assert ["schemes" in str(warning.warnings) for warning in warnings] == [True, True, False]
    assert "schemes" not in str(check([old, FIXTURES / "sample.mrg"], rules="ptb").warnings)
    result = run("check", old, new)
    assert "schemes" in result.stdout + result.stderr


def test_agreement_with_gold_trees():
    root = data("sources/gum").parent.parent
    assert scores(gum_pairs(root, "dev"))["LAS"] > 85
    assert scores(cess_pairs(root))["LAS"] > 84
