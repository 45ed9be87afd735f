"""Sentences and trees, and every file format.

Whatever takes sentences also takes the names of files or folders, open files, NLTK's trees, or `-`
for standard input. A wrong type raises `UsageError`. Progress and warnings go to the logger
`arcloom`. These parameters mean the same wherever they occur, also in `arcloom.parser`:

- `inputs`, `data`, `sentences`: the sentences or files to work on.
- `dev`: development data, which is given in the same way.
- `output`: the file to write. Without it, sentences go to standard output.
- `format`: the name of a format, such as `conllu`. That of an input is recognised by default.
- `encoding`: the input's encoding. By default it is recognised.
- `rules`: rules for phrase trees, such as `ptb`, or `ptb-ud` for Universal Dependencies; or a file.
- `projection`: tables for writing brackets, or for reading them back: `ud`, `syntagrus`, or a file.
- `columns`: the columns of a table, or the parts of a tagged token, such as `"form,lemma,xpos,_"`.
- `bunsetsu`: in KNP and CaboCha files, make a whole bunsetsu one node.
- `drop_punct`: remove punctuation.
- `skip_invalid`: name each bad sentence on the logger and go on, instead of raising `DataError`.
"""

from typing import TYPE_CHECKING

from arcloom.convert.core.document import Document
from arcloom.convert.core.errors import ArcloomError, DataError, UsageError
from arcloom.convert.core.lazy_imports import deferred_names
from arcloom.convert.core.match import Match
from arcloom.convert.core.sentence import Sentence, Word
from arcloom.convert.drawing import notebooks as notebooks
from arcloom.convert.reader.reader import read
from arcloom.convert.tools.write import to_frame, write

if TYPE_CHECKING:
    from arcloom.convert.tools.check import check
    from arcloom.convert.tools.grammar import extract_grammar, learn_rules
    from arcloom.convert.tools.split import split

__all__ = [
    "ArcloomError",
    "DataError",
    "Document",
    "Match",
    "Sentence",
    "UsageError",
    "Word",
    "check",
    "extract_grammar",
    "learn_rules",
    "read",
    "split",
    "to_frame",
    "write",
]
_MODULES = {
    "check": "tools.check",
    "extract_grammar": "tools.grammar",
    "learn_rules": "tools.grammar",
    "split": "tools.split",
}
__getattr__, __dir__ = deferred_names(__name__, _MODULES)
