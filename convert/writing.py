"""Writing sentences in any format."""

from collections.abc import Callable

from arcloom.convert.arguments import typed
from arcloom.convert.errors import UsageError, unknown
from arcloom.convert.files.guard import guarded
from arcloom.convert.files.output import Target, open_output
from arcloom.convert.formats.registry import WRITERS
from arcloom.convert.formats.validity import writable
from arcloom.convert.reading.inputs import Sentences
from arcloom.convert.reading.options import Name, Reading
from arcloom.convert.reading.reader import Reader
from arcloom.convert.sentence import Sentence


def writer_for(
    format: str, projection: Name | None = None, stage: str = "ps", all_columns: bool = False
) -> Callable[[Sentence], str]:
    """The function that gives a sentence's text."""
    if format not in WRITERS:
        raise UsageError(unknown("output format", format, WRITERS))
    if format == "brackets" and projection is not None:
        from arcloom.convert.projection.stages import stage_writer

        return stage_writer(projection, stage, all_columns)
    if stage != "ps" or all_columns:
        raise UsageError("--stage and --all-columns go with --to brackets and --projection")
    return WRITERS[format]


@guarded()
@typed
def write(
    sentences: Sentences,
    output: Target = None,
    format: str = "conllu",
    *,
    projection: Name | None = None,
    stage: str = "ps",
    all_columns: bool = False,
) -> int:
    """Write sentences in UTF-8 to a file, all or nothing, or to standard output. Count them.

    `brackets` needs a `projection`, and can stop at its `stage` `ds+` or `ps+`. With
    `all_columns` its leaves also carry lemmas, FEATS and MISC, and comments are kept.

    A word of white space becomes `SpacesAfter` of the word before. A sentence that could not be
    read back, such as one with a tab inside a word, raises `DataError`.
    """
    text_of, count = writer_for(format, projection, stage, all_columns), 0
    given = Reader(Reading(projection=projection)).given(sentences)
    with open_output(output, format=format) as stream:
        for sentence in given:
            stream.write(text_of(writable(sentence)).encode())
            count += 1
    return count
