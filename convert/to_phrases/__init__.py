"""From dependencies to phrase structure, and back."""
