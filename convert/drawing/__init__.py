"""Pictures of trees: terminal, SVG and HTML."""
