"""`arcloom` with the vector layout of the processor that the environment names, on this one.

Its argument is a JSON list of calls.
The instructions that this processor may lack are spelled out in plain arithmetic.
"""

import json
import sys
from contextlib import suppress

from llvmlite import ir

from arcloom.parser.cli.main import main
from arcloom.parser.compiler import builder as building
from arcloom.parser.compiler import libraries, processor
from arcloom.parser.compiler.translation import instructions


def spelled_out(writer, instruction, result, *codes):
    """Multiply the last two vectors' lanes, and add neighbours to the first of three."""
    builder, total = writer.builder, codes[0] if len(codes) == 3 else result(None)
    group = 4 if "dpbusd" in instruction else 2
    narrow = ir.VectorType(ir.IntType(result.element.width // group), group * result.count)
    wide = ir.VectorType(result.element, narrow.count)
    left, right = (builder.bitcast(code, narrow) for code in codes[-2:])
    extend = builder.zext if narrow.element.width == 8 else builder.sext
    products = builder.mul(extend(left, wide), builder.sext(right, wide))
    for first in range(group):
        lanes = range(first, wide.count, group)
        total = builder.add(total, instructions._shuffle(writer, products, products, lanes))
    return total


if __name__ == "__main__":
    building.build_modules(["network.matrices", "decoding.greedy"])  # the real instructions exist
    libraries._key()  # that of the named processor, under which this one's code is not stored
    processor.TARGET = processor.find_target({})
    instructions._by_register, libraries._built_by_others = spelled_out, lambda rows: []
    for call in json.loads(sys.argv[1]):
        sys.argv[1:] = call
        with suppress(SystemExit):
            main()
