"""The pictures of sentences and documents in a notebook. Drawing is imported on first use."""

from arcloom.convert.core.display import as_html
from arcloom.convert.core.document import Document
from arcloom.convert.core.sentence import Sentence


@as_html.register
def _of_sentence(sentence: Sentence) -> str:
    from arcloom.convert.drawing.page import notebook_figure

    return notebook_figure(sentence)


@as_html.register
def _of_document(document: Document) -> str:
    from arcloom.convert.drawing.page import notebook_document

    return notebook_document(document, document.id)
