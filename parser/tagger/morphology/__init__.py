"""A language's morphology: the readings of forms, the choice among them, and clitics."""
