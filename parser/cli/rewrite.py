"""`arcloom rewrite`"""

import difflib
from typing import Annotated

from typer import Argument, Option

from arcloom.convert import Sentence, write
from arcloom.convert.core.notation import to_conllu
from arcloom.convert.drawing.printable import printable
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io.output import open_output
from arcloom.convert.reader.options import TEXT_OPTIONS, Reading
from arcloom.parser.cli import options


@options.reads(*TEXT_OPTIONS)
def run(
    grs: Annotated[str, Argument(metavar="RULES", help="A file of rules in Grew's language.")],
    inputs: options.Inputs = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    to: options.To = None,
    strategy: Annotated[
        str | None,
        Option("--strategy", metavar="STRATEGY", help="Such as Onf(name). By default, main."),
    ] = None,
    diff: Annotated[
        bool, Option("--diff", help="Print the changed lines, before and after, not the trees.")
    ] = False,
    *,
    reading: Reading,
) -> None:
    """Change trees by rules."""
    from arcloom.parser.corpus_search.rewriter import Rewriter, sentences_of

    rewriter, format = Rewriter(grs, strategy, reading), output_format(to, output).name
    options.refuse(diff and not output, "with --diff, unless -o names a file", to=to)
    results = rewriter.rewritten(options.or_standard_input(inputs), _show if diff else None)
    if diff and not output:
        for _ in results:
            pass
    elif format != "conllu":
        write(sentences_of(results), output, format, projection=reading.projection)
    else:
        with open_output(output, format=format) as stream:
            for batch, changes in results:
                stream.write(batch.text_with(changes))
    rewriter.report()


def _show(old: Sentence, new: Sentence, rules: list[str]) -> None:
    print(printable(f"{old.path}:{old.line}: {', '.join(dict.fromkeys(rules))}"))
    print(printable(f"  {old.text}"))
    before, after = (to_conllu(version).split("\n") for version in (old, new))
    lines = difflib.unified_diff(before, after, n=0, lineterm="")
    for line in list(lines)[2:]:
        if line[0] in "+-":
            print(line[0], "\t".join(map(printable, line[1:].split("\t"))))
    print()
