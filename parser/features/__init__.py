"""From text to the integers that the network reads."""
