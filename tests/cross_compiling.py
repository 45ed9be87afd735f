"""Compile all kernels for TRIPLE NAME FEATURES, and print what the object code needs, as JSON."""

import json
import os
import struct
import sys

from llvmlite import binding


def name_at(code, start):
    return code[start : code.index(b"\0", start)].decode()


def undefined_in_elf(code):
    (table,), (size, count) = (
        struct.unpack_from("<Q", code, 40),
        struct.unpack_from("<HH", code, 58),
    )
    sections = [struct.unpack_from("<IIQQQQI", code, table + n * size) for n in range(count)]
    [(*_, start, length, link)] = [section for section in sections if section[1] == 2]
    symbols = struct.iter_unpack("<IBBHQQ", code[start : start + length])
    return [
        name_at(code, sections[link][4] + symbol[0])
        for symbol in symbols
        if symbol[0] and not symbol[3]
    ]


def undefined_in_mach_o(code):
    at = 32
    while struct.unpack_from("<I", code, at)[0] != 2:  # LC_SYMTAB
        at += struct.unpack_from("<I", code, at + 4)[0]
    start, count, names = struct.unpack_from("<III", code, at + 8)
    symbols = struct.iter_unpack("<IBBHQ", code[start : start + 16 * count])
    return [name_at(code, names + symbol[0] + 1) for symbol in symbols if not symbol[1] & 0xE]


if __name__ == "__main__":
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    # The sizes of vectors follow the features on import.
    os.environ["ARCLOOM_CPU_FEATURES"] = sys.argv[3]
    from arcloom.parser.compiler import processor

    processor.TARGET = processor.Target(*sys.argv[1:], checks_bounds=False)
    from arcloom.parser.compiler import builder, libraries

    rows = [row for library in libraries.LIBRARIES.values() for row in library]
    code, provided = builder.build_modules(" ".join(rows).split())
    needed = (undefined_in_elf if code.startswith(b"\x7fELF") else undefined_in_mach_o)(code)
    words = (word for (word,) in struct.iter_unpack("<I", code[: len(code) // 4 * 4]))
    dots = sum(word & 0xFFE0FC00 == 0x4E809400 for word in words)
    print(json.dumps({"needed": needed, "provided": provided, "has_sdot": dots >= 12}))
