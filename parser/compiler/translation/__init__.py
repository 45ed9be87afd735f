"""From the Python of kernels to LLVM's intermediate language. Only a build imports this.

Kernels are written in a small part of Python, and the translator refuses all else.

- Values: numbers, contiguous arrays, tuples and named tuples, `simd` vectors, global constants.
- Statements: assignments, `if`, `while`, `for` over a range, an array or a tuple, `break`,
  `continue` and `return`. Outside a condition, `and` and `or` take only truth values.
- Calls, by position: routines, `simd` instructions, and the functions in `functions`. A routine
  may be picked at run time, as in `MODULES[number].routine(...)`.

That part means what it means in Python, with these exceptions:

- Integers have 64 bits, and wrap. An integer that is stored in an array is cut to its size.
- A variable has one type, the widest that is assigned to it. Python's floats have 64 bits, also
  beside numpy's narrower ones.
- An index, or the end of a slice, must lie within its array and not be negative. An integer must
  not be divided by zero, nor shifted by a negative count. Only ARCLOOM_BOUNDSCHECK checks these.
"""
