"""`arcloom info`"""

from typing import Annotated

from arcloom.cli import options
from arcloom.cli.console import print_json, print_table
from arcloom.cli.declaring import Argument


def run(
    model: Annotated[
        str, Argument(metavar="MODEL", help="A model file, en-accurate or en-fast.")
    ] = "en-accurate",
    as_json: options.Json = False,
) -> None:
    """Describe a model: its settings, labels, tags and training record."""
    from arcloom.parser import Parser

    info = Parser.load(model).info()
    if as_json:
        print_json(info)
        return
    rows: dict[str, object] = {}
    for key, value in info.items():
        inner = value if isinstance(value, dict) else {"": value}
        rows |= {f"{key}.{name}".rstrip("."): item for name, item in inner.items()}
    print_table(
        [key, " ".join(map(str, v)) if isinstance(v, list) else str(v)] for key, v in rows.items()
    )
