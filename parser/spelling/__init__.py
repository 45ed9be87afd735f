"""How a model reads words: canonical spellings, like characters, and a user's lexicon."""
