"""TEI, and simpler XML: its reading text, its annotation, and writing annotation into it."""
