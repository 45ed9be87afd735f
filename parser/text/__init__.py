"""What is known about writing: spellings that mean the same, languages, and a user's lexicon."""
