"""Translating expressions."""

import ast
import builtins
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from arcloom.parser.compiler.translation.functions import FUNCTIONS, negated
from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.origins import mixed
from arcloom.parser.compiler.translation.values import (
    BOOL,
    INT,
    NONE,
    Array,
    KernelError,
    Record,
    Value,
    integer,
    widest,
)

_RELATIONS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
Call = Callable[[Writer, Any, list[Value]], Value]


class _Choice(NamedTuple):
    """One of some modules or routines, picked by a number that is known only at run time."""

    number: Any
    options: Sequence[Any]


class Expressions:
    """`variable` gives a local name's value, or None. `call` calls a routine or an instruction."""

    def __init__(
        self,
        writer: Writer,
        scope: Mapping[str, Any],
        variable: Callable[[str], Value | None],
        call: Call,
    ) -> None:
        self._writer, self._builder = writer, writer.builder
        self._scope, self._variable, self._call = scope, variable, call

    def value(self, node: ast.expr) -> Value:
        """The value of any expression."""
        return self._as_value(self.value_or_global(node))

    def _as_value(self, found: Any) -> Value:
        return found if isinstance(found, Value) else self._writer.constant(found)

    def integer(self, node: ast.expr) -> Any:
        """The code of an index or a bound, as a 64-bit integer."""
        return self._writer.index(self.value(node))

    def position(self, node: ast.expr) -> Any:
        """That of an array's index. numpy would take a truth value for a mask."""
        if (value := self.value(node)).kind == BOOL:
            raise KernelError("a truth value cannot be an index")
        return self._writer.index(value)

    def truth(self, node: ast.expr) -> Any:
        """The code of a condition."""
        if isinstance(node, ast.BoolOp):
            return self._connected(node, self.truth).code
        return self._writer.cast(self.value(node), BOOL)

    def _connected(self, node: ast.BoolOp, code_of: Callable[[ast.expr], Any]) -> Value:
        needs_all = isinstance(node.op, ast.And)
        return self._lazily(needs_all, map(code_of, node.values), len(node.values))

    def _truth_value(self, node: ast.expr) -> Any:
        """Python's `and` and `or` give one of their operands, which may be any number."""
        if (value := self.value(node)).kind != BOOL:
            raise KernelError("outside a condition, `and` and `or` take only truth values")
        return value.code

    def value_or_global(self, node: ast.expr) -> Any:
        """A Value; or else the Python object that a global name, or its attribute, stands for."""
        writer = self._writer
        match node:
            case ast.Constant(value):
                return value
            case ast.Name(name):
                if (local := self._variable(name)) is not None:
                    return local
                if name not in self._scope and not hasattr(builtins, name):
                    raise KernelError(f"{name} has no value yet")
                return self._scope[name] if name in self._scope else getattr(builtins, name)
            case ast.Attribute(owner, name):
                return self._attribute(self.value_or_global(owner), name)
            case ast.Subscript(owner, index):
                if type(found := self.value_or_global(owner)) is tuple:
                    return _Choice(self.integer(index), found)
                return self._subscript(self._as_value(found), index)
            case ast.Tuple(items):
                return writer.record([self.value(item) for item in items])
            case ast.BinOp(left, operator, right):
                return writer.arithmetic(operator, self.value(left), self.value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return negated(writer, self.value(operand))
            case ast.UnaryOp(ast.Not(), operand):
                return Value(BOOL, self._builder.not_(self.truth(operand)))
            case ast.BoolOp():
                return self._connected(node, self._truth_value)
            case ast.Compare(left, relations, others):
                return self._lazily(True, self._comparisons(left, relations, others), len(others))
            case ast.IfExp(test, body, orelse):
                return self._either(self.truth(test), body, orelse)
            case ast.Call(callee, [ast.BoolOp() as test], []) if (
                self.value_or_global(callee) is bool
            ):
                return Value(BOOL, self.truth(test))
            case ast.Call(callee, arguments, []):
                function, values = self.value_or_global(callee), list(map(self.value, arguments))
                if isinstance(function, _Choice):
                    return self._dispatched(function, values)
                if function in FUNCTIONS:
                    return FUNCTIONS[function](writer, *values)
                return self._call(writer, function, values) or NONE
        raise KernelError(f"cannot compile {ast.unparse(node)}")

    def indices(self, index: ast.expr) -> list[ast.expr]:
        """What stands between square brackets."""
        return index.elts if isinstance(index, ast.Tuple) else [index]

    def _attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, _Choice):
            return _Choice(owner.number, [getattr(option, name) for option in owner.options])
        if not isinstance(owner, Value):
            return getattr(owner, name)
        if isinstance(owner.kind, Record) and name in owner.kind.names:
            return self._writer.item(owner, owner.kind.names.index(name))
        if name == "shape":
            return self._writer.record([Value(INT, code) for code in self._writer.shape(owner)])
        if name == "itemsize":
            return owner.kind.element.itemsize
        raise KernelError(f"{owner.kind} has no {name}")

    def _subscript(self, owner: Value, index: ast.expr) -> Value:
        """Only the last index may be a slice, so that the result is contiguous."""
        writer, (*first, last) = self._writer, self.indices(index)
        if isinstance(owner.kind, Record):
            if not (isinstance(index, ast.Constant) and type(index.value) is int):
                raise KernelError("a tuple's index must be a plain number")
            return writer.item(owner, index.value)
        shape, codes = writer.shape(owner)[len(first) :], list(map(self.position, first))
        if isinstance(last, ast.Slice) and not last.step:
            start = self.integer(last.lower) if last.lower else integer(0).code
            stop = self.integer(last.upper) if last.upper else shape[0]
            address = writer.address(owner, [*codes, start], stop)
            shape[0] = self._builder.sub(stop, start)
        else:
            address, shape = writer.address(owner, [*codes, self.position(last)]), shape[1:]
        if not shape:
            return writer.load(owner.kind, address)
        part = writer.array(Array(owner.kind.element, len(shape)), address, shape)
        return part._replace(origins=owner.origins)

    def _comparisons(
        self, first: ast.expr, relations: list[ast.cmpop], others: list[ast.expr]
    ) -> Iterator[Any]:
        left = self.value(first)
        for relation, other in zip(relations, others, strict=True):
            if type(relation) not in _RELATIONS:
                raise KernelError(f"cannot compile {type(relation).__name__}")
            right = self.value(other)
            yield self._writer.compare(_RELATIONS[type(relation)], left, right)
            left = right

    def _lazily(self, needs_all: bool, conditions: Iterator[Any], count: int) -> Value:
        """Each condition's code is written where it is reached only if the result is still open."""
        builder, condition = self._builder, next(conditions)
        if count == 1:
            return Value(BOOL, condition)
        done, arrivals = builder.append_basic_block(), []
        for _ in range(count - 1):
            following = builder.append_basic_block()
            arrivals.append((condition.type(not needs_all), builder.block))
            builder.cbranch(condition, *((following, done) if needs_all else (done, following)))
            builder.position_at_end(following)
            condition = next(conditions)
        arrivals.append((condition, builder.block))
        builder.branch(done)
        return self._merged(done, BOOL, arrivals)

    def _either(self, test: Any, *branches: ast.expr) -> Value:
        builder = self._builder
        *blocks, done = (builder.append_basic_block() for _ in range(3))
        builder.cbranch(test, *blocks)
        ends = []
        for block, branch in zip(blocks, branches, strict=True):
            builder.position_at_end(block)
            ends.append((self.value(branch), builder.block))
        kind, arrivals = widest(*(value.kind for value, _ in ends)), []
        for value, block in ends:
            builder.position_at_end(block)
            arrivals.append((self._writer.cast(value, kind), block))
            builder.branch(done)
        origins = ends[0][0].origins | ends[1][0].origins
        return self._merged(done, kind, arrivals)._replace(origins=origins)

    def _dispatched(self, choice: _Choice, values: list[Value]) -> Value:
        """A routine that several options share is called from one place."""
        builder = self._builder
        blocks = {option: builder.append_basic_block() for option in dict.fromkeys(choice.options)}
        switch = builder.switch(choice.number, blocks[choice.options[0]])
        done = builder.append_basic_block()
        for number, option in enumerate(choice.options):
            switch.add_case(number, blocks[option])
        arrivals = []
        for option, block in blocks.items():
            builder.position_at_end(block)
            result = self._call(self._writer, option, values)
            arrivals.append((result.code, builder.block))
            builder.branch(done)
        origins = mixed(*(value.origins for value in values))
        return self._merged(done, result.kind, arrivals)._replace(origins=origins)

    def _merged(self, block: Any, kind: Any, arrivals: list[tuple[Any, Any]]) -> Value:
        self._builder.position_at_end(block)
        code = self._builder.phi(kind.layout())
        for arrival in arrivals:
            code.add_incoming(*arrival)
        return Value(kind, code)
