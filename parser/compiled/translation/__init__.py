"""From the Python of kernels to LLVM's intermediate language. Only a build imports this.

Kernels are written in a small part of Python, which means here what it means there, except that
integers have 64 bits and wrap, and that an index or the end of a slice must lie within its array:
none is negative, and none is checked.

- Values: numbers, contiguous arrays, tuples and named tuples, `simd` vectors, global constants.
- Statements: assignments, `if`, `while`, `for` over a range, an array or a tuple, `break`,
  `continue` and `return`. `and` and `or` give truth values.
- Calls, by position: routines, `simd` instructions, and the functions in `functions`. A routine
  may be picked at run time, as in `MODULES[number].routine(...)`.

A variable has one type, the widest that is assigned to it.
"""
