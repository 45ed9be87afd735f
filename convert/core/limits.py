"""Sizes past which input is refused. They bound the memory that one sentence can take."""

MAX_WORDS = 20_000
MAX_LINE_BYTES = 16 << 20
MAX_SENTENCE_LINES = 200_000
MAX_NESTING = 100_000
LONGEST_GAP = 1 << 20
# Plain text is not refused: a sentence is cut after so many tokens, in `text` and in `lines`.
LONGEST_TEXT_SENTENCE, LONGEST_LINE_SENTENCE = 500, 5_000

TOO_MANY_WORDS = f"the sentence is longer than the limit of {MAX_WORDS:,} words"
TOO_DEEP = f"the tree is nested deeper than the limit of {MAX_NESTING:,} levels"
