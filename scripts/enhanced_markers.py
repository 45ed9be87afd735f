"""Write configs/enhanced/markers.toml from the lists that UD's validator comes with."""

import json
import textwrap
from collections import defaultdict
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

PATH = Path(__file__).parent.parent / "configs" / "enhanced" / "markers.toml"
_HEADING = """\
# The markers that may follow each relation in an enhanced graph, as in obl:in or obl:с:ins.
# The treebanks' maintainers register them with Universal Dependencies. These are the lists of its
# validator, udtools {}. A language without a list may have any marker.
# scripts/enhanced_markers.py writes this file.
"""


def main() -> None:
    registry = json.loads((files("udtools") / "data" / "edeprels.json").read_text("utf-8"))
    text = _HEADING.format(version("udtools"))
    for language, markers in sorted(registry["edeprels"].items()):
        by_relation = defaultdict(list)
        for marker, entry in sorted(markers.items()):
            for relation in entry["extends"]:
                by_relation[relation].append(marker)
        text += f"\n[{language}]\n"
        for relation, allowed in sorted(by_relation.items()):
            text += f'{relation} = """\n{textwrap.fill(" ".join(allowed), 100)}"""\n'
    PATH.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
