"""The model file: its settings, its description, and the models that are bundled."""
