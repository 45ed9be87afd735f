"""The file formats. `registry` lists them."""
