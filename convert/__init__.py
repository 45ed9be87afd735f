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

from arcloom.convert import notebooks as notebooks
from arcloom.convert.deferring import deferred_names
from arcloom.convert.document import Document
from arcloom.convert.errors import ArcloomError, DataError, UsageError
from arcloom.convert.match import Match
from arcloom.convert.reading.reader import read
from arcloom.convert.sentence import Sentence, Word
from arcloom.convert.writing import to_frame, write

if TYPE_CHECKING:
    from arcloom.convert.inspecting.checking import check
    from arcloom.convert.inspecting.grammars import extract_grammar, learn_rules
    from arcloom.convert.splitting import split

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
    "check": "inspecting.checking",
    "extract_grammar": "inspecting.grammars",
    "learn_rules": "inspecting.grammars",
    "split": "splitting",
}
__getattr__, __dir__ = deferred_names(__name__, _MODULES)
