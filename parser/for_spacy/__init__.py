"""What spaCy needs of Arcloom. The component itself is in `spacy_component`."""
