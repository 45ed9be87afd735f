"""Parse with a rival, to standard output: run_peer.py KIND MODEL INPUT"""

import itertools
import sys
import time
from collections.abc import Iterator
from functools import partial
from typing import Any

_BATCH, _ENCODER_BATCH = 1000, 32


def sentences(path: str) -> Iterator[list[str]]:
    """The lines of each sentence or paragraph."""
    with open(path, encoding="utf-8") as lines:
        for is_blank, group in itertools.groupby(lines, str.isspace):
            if not is_blank:
                yield list(group)


def with_udpipe(model_path: str, path: str) -> None:
    """Greedy UDPipe 1, which reads and writes the text itself."""
    from ufal.udpipe import Model, Pipeline

    model = Model.load(model_path)
    pipeline = Pipeline(model, "conllu", Pipeline.NONE, "beam_search=1", "conllu")
    texts = ("".join(lines) + "\n" for lines in sentences(path))
    while batch := "".join(itertools.islice(texts, _BATCH)):
        sys.stdout.write(pipeline.process(batch))


def with_full_udpipe(model_path: str, path: str) -> None:
    """The same behind its tokeniser and tagger, for plain text."""
    from ufal.udpipe import Model, Pipeline

    model = Model.load(model_path)
    pipeline = Pipeline(model, "tokenize", Pipeline.DEFAULT, "beam_search=1", "conllu")
    paragraphs = ("".join(lines) + "\n" for lines in sentences(path))
    while batch := "".join(itertools.islice(paragraphs, _BATCH)):
        sys.stdout.write(pipeline.process(batch))


def with_spacy(model_path: str, path: str) -> None:
    """spaCy's parser, given the tags and one sentence a `Doc`."""
    import spacy
    from spacy.tokens import Doc

    nlp = spacy.load(model_path)

    def as_doc(lines: list[str]) -> tuple[Doc, Any]:
        rows = [line.split("\t") for line in lines]
        words = [row for row in rows if row[0].isdigit()]
        _, forms, _, upos, xpos, feats, *_ = map(list, zip(*words, strict=True))
        morphs = ["" if cell == "_" else cell for cell in feats]
        starts = [True] + [False] * (len(words) - 1)
        doc = Doc(nlp.vocab, words=forms, pos=upos, tags=xpos, morphs=morphs, sent_starts=starts)
        return doc, (rows, words)

    for doc, (rows, words) in nlp.pipe(map(as_doc, sentences(path)), as_tuples=True):
        for token, row in zip(doc, words, strict=True):
            row[6:8] = ("0", "root") if token.head == token else (str(token.head.i + 1), token.dep_)
        print("".join(map("\t".join, rows)))


def with_transformers(model_path: str, path: str, is_quantised: bool = False) -> None:
    """Only the layers of the encoder that an Arcloom model runs, on a sentence a line.

    The sentences are sorted by length, so that hardly any padding is computed. It prints the
    seconds that they took: loading torch and the weights does not count.
    """
    import torch
    import transformers

    from arcloom.parser import Parser

    torch.set_num_threads(1)
    record = Parser.load(model_path).info()["encoder"]
    tokenizer = transformers.AutoTokenizer.from_pretrained(record["name"])
    model = transformers.AutoModel.from_pretrained(
        record["name"], num_hidden_layers=record["layers"], add_pooling_layer=False
    ).eval()
    if is_quantised:
        model = torch.ao.quantization.quantize_dynamic(model, {torch.nn.Linear}, torch.qint8)
    began = time.perf_counter()
    with open(path, encoding="utf-8") as lines, torch.inference_mode():
        pieces = sorted(tokenizer(lines.read().splitlines(), truncation=True)["input_ids"], key=len)
        for first in range(0, len(pieces), _ENCODER_BATCH):
            model(
                **tokenizer.pad({"input_ids": pieces[first:][:_ENCODER_BATCH]}, return_tensors="pt")
            )
    print(time.perf_counter() - began)


if __name__ == "__main__":
    peers = {"udpipe": with_udpipe, "full-udpipe": with_full_udpipe, "spacy": with_spacy}
    peers |= {"transformers": with_transformers}
    peers |= {"transformers-int8": partial(with_transformers, is_quantised=True)}
    peers[sys.argv[1]](*sys.argv[2:])
