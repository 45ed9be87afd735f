"""A unigram tokeniser (Kudo 2018), such as XLM-R's, that starts at once.

The library `tokenizers` takes a second and 250 MB to index so large a vocabulary. Here it only
normalises the text, and a dictionary serves for the rest. The subwords are the same.
"""

import functools
import marshal
from array import array
from typing import Any

import msgspec

# The score of an unknown character lies this far below the lowest.
_UNKNOWN_PENALTY = 10.0
_REMEMBERED_WORDS = 1 << 14


def packed(tokenizer: Any) -> bytes:
    """What `Unigram` needs of one of the library's tokenisers. Nothing if it cannot stand in."""
    added = tokenizer.get_added_tokens_decoder()
    if type(tokenizer.model).__name__ != "Unigram" or not all(t.special for t in added.values()):
        return b""
    whole = msgspec.json.decode(tokenizer.to_str())
    model = whole["model"]
    if model.get("byte_fallback") or model["unk_id"] is None:
        return b""
    numbers = {subword: number for number, (subword, _) in enumerate(model["vocab"])}
    unknown = model["vocab"][model["unk_id"]][0]
    special = {added_token.content: number for number, added_token in added.items()} | {
        unknown: model["unk_id"]
    }
    whole["model"] = {"type": "WordLevel", "vocab": special, "unk_token": unknown}
    scores = array("d", (score for _, score in model["vocab"]))
    limits = model["unk_id"], min(scores) - _UNKNOWN_PENALTY, max(map(len, numbers))
    return marshal.dumps((msgspec.json.encode(whole), numbers, scores.tobytes(), limits))


class Unigram:
    """It has those methods of the library's tokenisers that are needed. Threads may share it."""

    def __init__(self, content: bytes) -> None:
        from tokenizers import Tokenizer

        steps, self._numbers, scores, limits = marshal.loads(content)
        self._steps: Any = Tokenizer.from_buffer(steps)
        self._scores = array("d", scores)
        self._unknown, self._unknown_score, self._longest = limits
        self._remembered = functools.lru_cache(_REMEMBERED_WORDS)(self._subwords)
        self.get_added_tokens_decoder = self._steps.get_added_tokens_decoder

    def id_to_token(self, number: int) -> str | None:
        """It is slow for any but the special subwords, and the first."""
        listed = (
            subword for subword, subword_number in self._numbers.items() if subword_number == number
        )
        return self._steps.id_to_token(number) or next(listed, None)

    def token_to_id(self, subword: str) -> int | None:
        """None if the vocabulary lacks it."""
        number: int | None = self._numbers.get(subword, self._steps.token_to_id(subword))
        return number

    def encode(self, text: str, add_special_tokens: bool = True) -> Any:
        """The library's `Encoding`."""
        from tokenizers import PreTokenizedString, Token

        def tokens(word: str) -> list[Token]:
            is_short = len(word) <= 2 * self._longest
            return [
                Token(*found) for found in (self._remembered if is_short else self._subwords)(word)
            ]

        parts = PreTokenizedString(text)
        if self._steps.normalizer:
            parts.normalize(self._steps.normalizer.normalize)
        if self._steps.pre_tokenizer:
            self._steps.pre_tokenizer.pre_tokenize(parts)
        parts.tokenize(tokens)
        return self._steps.post_process(parts.to_encoding(), None, add_special_tokens)

    def _subwords(self, word: str) -> list[tuple[int, str, tuple[int, int]]]:
        """Each with its number, and its span in bytes. Unknown neighbours are one subword."""
        spans: list[tuple[int, int, int]] = []
        best, stop = self._best_ways(word), len(word)
        while stop:
            _, start, number = best[stop]
            if spans and number == spans[-1][0] == self._unknown:
                stop = spans.pop()[2]
            spans.append((number, start, stop))
            stop = start
        found, at = [], 0
        for number, start, stop in reversed(spans):
            subword = word[start:stop]
            found.append((number, subword, (at, at := at + len(subword.encode()))))
        return found

    def _best_ways(self, word: str) -> list[tuple[float, int, int]]:
        """For each place: the best score up to it, and the start and the number of the last subword
        on that way. Of equal ways, the first that is found counts."""
        best = [(0.0, 0, 0), *[(-float("inf"), 0, 0)] * len(word)]
        for start in range(len(word)):
            before = best[start][0]
            for stop in range(start + 1, min(start + self._longest, len(word)) + 1):
                if (number := self._numbers.get(word[start:stop])) is not None:
                    score = self._scores[number] + before
                elif stop == start + 1:
                    number, score = self._unknown, self._unknown_score + before
                else:
                    continue
                if score > best[stop][0]:
                    best[stop] = score, start, number
        return best
