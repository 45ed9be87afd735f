"""`arcloom select`"""

from typing import Annotated

from typer import Option

from arcloom.convert import write
from arcloom.convert.formats.output_format import output_format
from arcloom.convert.io.output import check_writable
from arcloom.convert.reader.options import Reading
from arcloom.parser.cli import options


@options.reads()
def run(
    inputs: options.Inputs = None,
    count: Annotated[int, Option("-n", "--count", metavar="N", help="How many to choose.")] = 100,
    model: Annotated[
        str | None,
        Option(
            "-m",
            "--model",
            metavar="MODEL",
            help="The model whose doubts count. By default, that of the text's language.",
        ),
    ] = None,
    done: Annotated[
        list[str] | None, Option("--done", metavar="FILE", help="Leave out the sentences in this.")
    ] = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Write here, not to standard output."),
    ] = None,
    threads: options.Threads = None,
    *,
    reading: Reading,
) -> None:
    """Choose the sentences that are most worth annotating: doubtful, and unlike each other."""
    from arcloom.parser import Parser

    names = options.or_standard_input(inputs)
    if output not in (None, "-"):
        output_format(None, output)
        check_writable(output or "")
    parser = Parser.load(model)
    chosen = parser.select(names, count, done=done or None, threads=threads, **reading.keywords())
    write(chosen, output)
