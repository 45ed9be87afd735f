"""Requests in the language of Grew: reading them, and matching them in batches of sentences."""
