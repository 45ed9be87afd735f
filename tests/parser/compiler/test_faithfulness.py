"""The translator keeps Python's meaning, or refuses."""

import ctypes
import importlib.util
import random
import textwrap

import numpy as np
import pytest

from arcloom.parser.compiler import builder, libraries
from arcloom.parser.compiler.translation.values import KernelError

START = """
from typing import Annotated, NamedTuple
import numpy as np
from numpy.typing import NDArray
from arcloom.parser.compiler import simd
from arcloom.parser.compiler.arrays import Doubles, Elements, Hashes, Ints, Shorts
from arcloom.parser.compiler.kernels import routine
Unsigned = Annotated[NDArray[np.uint16], Elements(np.uint16, 1)]
LIMIT, BYTE, HUGE, ROW = 7, np.uint8(200), 1 << 63, np.arange(3)
class Pair(NamedTuple):
    source: Ints
    target: Ints
@routine
def bump(cells):
    cells[0] += 1
    return cells[0] % 7 + 1
@routine
def fill(cells):
    cells[0] = 1
"""
ENTRY = ctypes.PYFUNCTYPE(ctypes.c_int64, ctypes.py_object)


@pytest.fixture
def module_of(tmp_path):
    def load(*functions):
        text = "".join(f"@routine\n{textwrap.dedent(function).strip()}\n" for function in functions)
        (path := tmp_path / "routines.py").write_text(START + text)
        spec = importlib.util.spec_from_file_location("routines", path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        return module

    return load


def compiled(function):
    engine = libraries.load([builder.build([function])])
    entry = ENTRY(engine.get_function_address(libraries.symbol_of(function)))
    return lambda *arguments, engine=engine: entry(arguments)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("y[bump(y)] += 1; return y[0] * 10 + y[2]", 11),
        ("return (n << 64) + (n << n + 61)", 0),
        ("return (-n >> 64) + (n >> n + 61)", -1),
        ("return (1 << 63) // (2 - n) == 1 << 63", 1),
        ("return BYTE + n", 203),
        ("return u[0] + (u[0] > 40000)", 65001),
        ("return 1 / abs(-0.0 * n) > 0", 1),
    ],
)
def test_corners_mean_what_they_do_in_python(module_of, body, expected):
    function = module_of(f"def f(n: int, y: Hashes, u: Unsigned) -> int: {body}").f
    assert compiled(function)(3, np.zeros(8, np.int64), np.array([65000], np.uint16)) == expected


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("m = LIMIT\nLIMIT = 2\nreturn m", "LIMIT may have no value"),
        ("if n:\n    m = 1\nreturn m", "m may have no value"),
        ("for m in range(n):\n    n += 1\nreturn m", "m may have no value"),
        ("while n:\n    m, n = 1, 0\nm += 1\nreturn n", "m may have no value"),
        ("if n:\n    return 1", "may reach its end"),
        ("while True:\n    if n:\n        break\n    return 1", "may reach its end"),
        ("return n < HUGE", "64 bits"),
        ("return y[n / 2]", "must be an integer"),
        ("y[n * 0.5] = 1\nreturn 0", "must be an integer"),
        ("for m in range(n / 2):\n    n += m\nreturn n", "must be an integer"),
        ("return y[n > 0]", "truth value"),
        ("return n or 5", "only truth values"),
        ("return n / 2", "returns a float"),
        ("fill(ROW)\nreturn 0", "changes a global array"),
        ("return bump(y, n)", "takes 1 arguments"),
    ],
)
def test_what_would_mean_something_else_is_refused(module_of, body, message):
    module = module_of(f"def f(n: int, y: Hashes) -> int:\n{textwrap.indent(body, '    ')}")
    with pytest.raises(KernelError, match=message):
        builder.build([module.f])


def frozen():
    return np.frombuffer(bytes(512), np.int32)


@pytest.mark.parametrize(
    "body",
    [
        "pair.target[0] = pair.source[0]",
        "source, target = pair; part = target[1:]; part[0] += source[0]",
        "fill(pair.target[n:])",
        "own = pair.target if n else pair[1]; fill(own)",
        "simd.store(pair.target, 0, simd.load(pair.source, 0))",
    ],
)
def test_only_arrays_that_are_changed_must_be_writable(module_of, body):
    function = compiled(module_of(f"def f(pair: Pair, n: int) -> None: {body}").f)
    function((frozen(), frozen().copy()), 1)
    with pytest.raises(ValueError, match="read-only"):
        function((frozen().copy(), frozen()), 1)


def test_a_call_checks_its_arguments(module_of):
    function = compiled(module_of("def f(pair: Pair, n: int) -> int: return pair.source[n]").f)
    row = np.arange(4, dtype=np.int32)
    assert function((row, row), 2) == 2
    others = [row.astype(kind) for kind in (np.float32, np.uint32, row.dtype.newbyteorder())]
    calls = [((other, row), 2) for other in others]
    for arguments in [*calls, ((row, row),), ((row, row), 2, 3), ((row, row, row), 2), (row, 2)]:
        with pytest.raises(TypeError):
            function(*arguments)
    with pytest.raises(TypeError):
        function((row, row), 2.0)


class Generator:
    """Random routines. Numbers stay small, so that Python's do not outgrow 64 bits."""

    def __init__(self, seed):
        self.chance = random.Random(seed)

    def name(self):
        return self.chance.choice("aaabbbcccd")

    def number(self, depth=2):
        if not depth or self.chance.random() < 0.2:
            return self.chance.choice([self.name(), self.name(), str(self.chance.randint(-9, 70))])
        x, y = self.number(depth - 1), self.number(depth - 1)
        return self.chance.choice(
            [
                f"({x} {self.chance.choice('+-*&|^')} {y})",
                f"({x} {self.chance.choice(['//', '%'])} ({y} | 1))",
                f"(({x} << {y} % 80) & 1023)",
                f"({x} >> {y} % 80)",
                f"{self.chance.choice(['min', 'max'])}({x}, {y})",
                f"abs({x})",
                f"int({x} / ({y} | 1) * 2.5)",
                f"({x} if {self.test(depth - 1)} else {y})",
                f"int(y[{x} % 8])",
                f"int(bump(y) < {x} <= bump(y))",
            ]
        )

    def test(self, depth):
        x, y, z = (self.number(depth) for _ in range(3))
        return self.chance.choice([f"{x} < {y}", f"{x} and not {y}", f"{x} == {y} or {z}"])

    def block(self, depth, in_loop=False):
        return [
            f"    {line}"
            for _ in range(self.chance.randint(1, 3))
            for line in self.statement(depth, in_loop)
        ]

    def statement(self, depth, in_loop):
        value, kind = f"{self.number()} % 199 - 99", self.chance.randrange(9 if depth else 5)
        if kind < 5:
            jump = self.chance.choice(["break", "continue"] * in_loop + [f"return {value}"])
            return [
                [f"{self.name()} = {value}"],
                [f"{self.name()}, y[{self.number(1)} % 8] = {value}, {self.name()}"],
                [f"y[bump(y)] += {value}"],
                [f"{self.name()} ^= {value}"],
                [f"if {self.test(1)}:", f"    {jump}"],
            ][kind]
        if kind < 7:
            branches = [self.block(depth - 1, in_loop) for _ in range(2)]
            return [f"if {self.test(1)}:", *branches[0], "else:", *branches[1]]
        if kind == 7:
            bounds = f"{self.number(1)} % 5, {self.number(1)} % 5, {self.chance.choice([1, 2, -1])}"
            return [f"for {self.name()} in range({bounds}):", *self.block(depth - 1, True)]
        one = f"left{depth}"
        return [f"{one} = 3", f"while {one}:", f"    {one} -= 1", *self.block(depth - 1, True)]

    def routine(self, name):
        lines = [f"def {name}(a: int, b: int, c: int, y: Hashes) -> int:"]
        lines += ["    d = a" if self.chance.random() < 0.7 else "    if b > 0: d = a"]
        return "\n".join([*lines, *self.block(2), *self.block(2), f"    return {self.number()}"])


def test_generated_routines_run_alike_compiled_and_interpreted(module_of):
    module = module_of(*(Generator(seed).routine(f"f{seed}") for seed in range(60)))
    chance, refused = np.random.default_rng(1), 0
    for seed in range(60):
        function = getattr(module, f"f{seed}")
        try:
            fast = compiled(function)
        except KernelError as error:
            assert "d may have no value" in str(error)
            refused += 1
            continue
        for _ in range(20):
            numbers, ours = chance.integers(-99, 99, 3).tolist(), chance.integers(-99, 99, 8)
            theirs = ours.copy()
            assert fast(*numbers, ours) == function(*numbers, theirs), seed
            assert ours.tolist() == theirs.tolist(), seed
    assert 0 < refused < 25
