"""From phrase structure to dependencies."""
