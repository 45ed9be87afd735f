"""`arcloom grammar`"""

from typing import Annotated

from typer import Option

from arcloom.convert import UsageError, extract_grammar, learn_rules, read
from arcloom.convert.io.output import open_output
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.convert.to_dependencies.grammar import Grammar
from arcloom.parser.cli import options
from arcloom.parser.cli.console import print_json, print_table


@options.reads("projection", "columns", *TEXT_OPTIONS)
def run(
    inputs: options.Inputs = None,
    top: Annotated[
        int | None, Option(metavar="N", help="How many productions to list: 30, or 0 for all.")
    ] = None,
    as_json: options.Json = False,
    learn: Annotated[
        str | None, Option(metavar="GOLD", help="Learn rules from these gold dependencies.")
    ] = None,
    output: Annotated[
        str | None, Option("-o", "--output", metavar="FILE", help="The learned rule file.")
    ] = None,
    *,
    reading: Reading,
) -> None:
    """List a treebank's productions with their heads, or learn head rules."""
    options.refuse(learn, "with --learn", top=top, json=as_json)
    options.refuse(as_json, "with --json, which lists all", top=top)
    if (top := 30 if top is None else top) < 0:
        raise UsageError(f"--top must be 0 or more, not {top}")
    inputs = options.or_standard_input(inputs)
    if learn is not None:
        gold = read(learn, **reading.keywords("format", "rules", *TEXT_OPTIONS))
        text = learn_rules(
            inputs,
            gold,
            **reading.keywords("projection", "columns", *TEXT_OPTIONS),
        )
        with open_output(output) as stream:
            stream.write(text.encode())
        return
    if output is not None:
        raise UsageError("-o goes with --learn")
    grammar = extract_grammar(
        inputs,
        **reading.keywords("projection", "columns", *TEXT_OPTIONS),
    )
    if as_json:
        print_json(grammar.to_dict())
    else:
        _print_grammar(grammar, top or None)


def _print_grammar(grammar: Grammar, top: int | None) -> None:
    shares = ([unit, *row.values()] for unit, row in grammar.coverage().items())
    print_table([["productions", "total", "% by a rule", "% by the fallback"], *shares])
    for title, entries in (("Undecided", grammar.undecided), ("All", grammar.productions)):
        rows = [[entry.count, entry.rule, str(entry)] for entry in entries[:top]]
        print(f"\n{title} productions, most frequent first ({len(rows):,} of {len(entries):,})")
        print_table([["count", "decided by", "production"], *rows])
