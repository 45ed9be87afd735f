"""Score the model `multi` in each of its languages, and record that for `arcloom info` and the
manual.

    python -m scripts.models.languages DATA WORK [--words 3000] [--model FILE]

Each test set is parsed from plain text, and the result is checked by UD's validator at level 3.
WORK keeps the scores, so that an interrupted run goes on. Without --words, whole test sets count.
"""

import argparse
import itertools
import json
import re
import statistics
from pathlib import Path
from typing import Any

from arcloom.parser import Parser, evaluate
from arcloom.parser.evaluation.evaluate import trial
from arcloom.parser.languages.facts import language_name
from arcloom.parser.models.file import BUNDLED
from arcloom.parser.training.data.tasks import lacking_columns
from scripts.benchmarks.ud import failing_sentences
from scripts.models.data import MODELS, TREEBANKS, language_of, part

PAGE = Path(__file__).parents[2] / "docs" / "languages.md"
METRICS = ("Words", "Sentences", "UPOS", "UFeats", "Lemmas", "LAS")
_UNLEARNED = ("hu_szeged",)


def scores_on(data: Path, treebank: str, model: str, words: int) -> dict[str, Any]:
    """A treebank without a test set is scored on its dev set."""
    has_test = (data / TREEBANKS[treebank]["files"].format("test")).exists()
    gold = part(data, treebank, "test" if has_test else "dev")
    totals = itertools.accumulate(map(len, gold), initial=0)
    gold = [one for one, before in zip(gold, totals, strict=False) if before < (words or 1e9)]
    code = language_of(treebank)
    gold, found = trial(gold, Parser.load(model, language=code), "text", threads=1)
    metrics, lacking = evaluate(gold, found).metrics, lacking_columns(gold)
    unscored = ["Lemmas"] * ("lemmas" in lacking) + ["UFeats"] * ("feats" in lacking)
    invalid = failing_sentences(found, "no" if code == "nn" else code)
    return {
        "scores": {name: round(metrics[name], 1) for name in METRICS if name not in unscored},
        "is_dev": not has_test,
        "test_words": sum(map(len, gold)),
        "sentences": len(found),
        "invalid": invalid,
    }


def credit(data: Path, treebank: str) -> dict[str, str]:
    """A treebank's name, authors and licence, as its README gives them."""
    folder = (data / TREEBANKS[treebank]["files"]).parent
    if "credit" in TREEBANKS[treebank]:
        return TREEBANKS[treebank]["credit"]
    text = next(folder.glob("README*")).read_text("utf-8")
    fields = dict(re.findall(r"(?m)^(Contributors|License): *(.*?)\s*$", text))
    people = (
        " ".join(reversed(one.split(","))).split()
        for one in fields["Contributors"].strip("; ").split(";")
    )
    name = folder.name.removeprefix("UD_").replace("_", " ")
    return {"name": name, "by": ", ".join(map(" ".join, people)), "licence": fields["License"]}


def record(entries: dict[str, dict[str, Any]]) -> None:
    """Write the package's file, and the manual's two tables."""

    def inline(table: dict[str, Any]) -> str:
        pairs = (f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items())
        return "{ " + ", ".join(pairs) + " }"

    lines, scores, credits = ["# Written by scripts/models/languages.py."], [], []
    for code, entry in sorted(entries.items(), key=lambda pair: pair[1]["name"]):
        lines += ["", f"[{code}]", f'name = "{entry["name"]}"', f'test = "{entry["test"]}"']
        lines += [f"scores = {inline(entry['scores'])}", "treebanks = ["]
        lines += [*(f"    {inline(treebank)}," for treebank in entry["treebanks"]), "]"]
        figures = (entry["scores"].get(name, "–") for name in METRICS)
        scores.append([f"`{code}`", entry["test"], f"{entry['test_words']:,}", *figures])
        credits += [list(treebank.values()) for treebank in entry["treebanks"]]
    (BUNDLED / "languages.toml").write_text("\n".join(lines) + "\n", "utf-8")
    page = PAGE.read_text("utf-8")
    for start, rows in (("| Code |", scores), ("| Treebank |", credits)):
        body = "".join("| " + " | ".join(map(str, row)) + " |\n" for row in rows)
        found = re.search(rf"(?m)^{re.escape(start)}.*\n.*\n((?:\|.*\n)*)", page)
        page = page[: found.start(1)] + body + page[found.end(1) :]
    PAGE.write_text(page, "utf-8")


def main() -> None:
    """Print each language's scores, and their means."""
    arguments = argparse.ArgumentParser(description=__doc__)
    arguments.add_argument("data", type=Path)
    arguments.add_argument("work", type=Path)
    arguments.add_argument("--words", type=int, default=0, help="score only the first so many")
    arguments.add_argument("--model", default="multi")
    arguments.add_argument("--record", action="store_true", help="write the figures down")
    given, entries = arguments.parse_args(), {}
    given.work.mkdir(parents=True, exist_ok=True)
    for treebank in (*MODELS["multi"]["dev"], *_UNLEARNED):
        if not (path := given.work / f"{treebank}-{given.words}.json").exists():
            path.write_text(json.dumps(scores_on(given.data, treebank, given.model, given.words)))
        entry, code = json.loads(path.read_text()), language_of(treebank)
        print(
            treebank,
            entry["scores"],
            f"invalid {entry['invalid']}/{entry['sentences']}",
            flush=True,
        )
        if used := [name for name in MODELS["multi"]["train"] if language_of(name) == code]:
            treebanks = [credit(given.data, name) for name in used]
            test = credit(given.data, treebank)["name"] + " (dev)" * entry["is_dev"]
            entries[code] = entry | {"name": language_name(code), "test": test}
            entries[code]["treebanks"] = treebanks
    for name in METRICS:
        figures = [entry["scores"][name] for entry in entries.values() if name in entry["scores"]]
        print(f"Mean {name}: {statistics.mean(figures):.1f}")
    invalid, total = (sum(e[key] for e in entries.values()) for key in ("invalid", "sentences"))
    print(f"Invalid sentences: {invalid / total:.2%}")
    if given.record:
        record(entries)


if __name__ == "__main__":
    main()
