"""Data files: head rules, projection tables and training presets."""
