"""How an object looks in a notebook. Those who can draw it say so in `notebooks`."""

import functools


@functools.singledispatch
def as_html(shown: object) -> str:
    """Its picture."""
    raise TypeError(f"{type(shown).__name__} has no picture")
