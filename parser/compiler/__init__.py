"""Machine code: arrays, vector instructions, compiling and caching."""
