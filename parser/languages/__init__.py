"""Languages: their names, the facts in `configs/languages`, and identifying a text's."""
