"""Search, and parsing at scale."""
