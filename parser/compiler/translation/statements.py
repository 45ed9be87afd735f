"""Translating a function's body."""

import ast
import functools
from collections.abc import Callable, Mapping
from typing import Any

from llvmlite import ir

from arcloom.parser.compiler.translation.expressions import Call, Expressions
from arcloom.parser.compiler.translation.flow import assigned_in, check_flow
from arcloom.parser.compiler.translation.operations import Writer
from arcloom.parser.compiler.translation.origins import Origins, mixed, resolved
from arcloom.parser.compiler.translation.values import (
    I64,
    INT,
    NONE,
    NOTHING,
    Array,
    KernelError,
    Kind,
    Record,
    Value,
    widest,
)

RESULT = "return"


class Body:
    """One attempt at a function, given the types of its variables and of its RESULT.

    A type that is missing or too narrow is corrected in `kinds`, and the attempt `is_spoilt`
    if code that needed it has been written already.
    """

    def __init__(
        self, writer: Writer, scope: Mapping[str, Any], kinds: dict[str, Kind], call: Call
    ) -> None:
        self._writer, self._builder, self._kinds = writer, writer.builder, kinds
        self._places: dict[str, tuple[Kind, Any]] = {}
        self._fixed: dict[str, Value] = {}
        self._origins: dict[str, Origins] = {}
        self._loops: list[tuple[Any, Any]] = []
        self._expressions = Expressions(writer, scope, self._variable, call)
        self.is_spoilt = False

    def write(self, node: ast.FunctionDef, arguments: list[Value]) -> None:
        """The whole function. A parameter that is never assigned to needs no variable."""
        assigned, reaches_end = assigned_in(node), check_flow(node)
        if len(arguments) != len(node.args.args):
            raise KernelError(f"{node.name} takes {len(node.args.args)} arguments, by position")
        for parameter, value in zip(node.args.args, arguments, strict=True):
            if parameter.arg in assigned:
                self._set(parameter.arg, value)
            else:
                self._fixed[parameter.arg] = value
        self._block(node.body)
        if self._kinds.setdefault(RESULT, NOTHING) == NOTHING:
            self._builder.ret(NONE.code)
        elif reaches_end:
            raise KernelError(f"{node.name} returns a value, but may reach its end without one")
        else:
            self._builder.unreachable()

    def written(self) -> Origins:
        """The parameters' and the constant arrays that the function changes."""
        return resolved(self._writer.written, self._origins)

    def _variable(self, name: str) -> Value | None:
        if name not in self._places:
            return self._fixed.get(name)
        kind, address = self._places[name]
        return Value(kind, self._builder.load(address), frozenset({(name,)}))

    def _widen(self, name: str, kind: Kind) -> Kind:
        self._kinds[name] = widest(self._kinds.get(name, kind), kind)
        return self._kinds[name]

    def _set(self, name: str, value: Value) -> None:
        if name == "_":
            return
        kind = self._widen(name, value.kind)
        self._origins[name] = self._origins.get(name, frozenset()) | value.origins
        if name not in self._places or self._places[name][0] != kind:
            self.is_spoilt |= name in self._places
            self._places[name] = kind, self._writer.variable(kind.layout())
        self._builder.store(self._writer.cast(value, kind), self._places[name][1])

    def _block(self, statements: list[ast.stmt]) -> None:
        for statement in statements:
            try:
                self._statement(statement)
            except KernelError as error:
                error.add_note(f"line {statement.lineno} of {self._writer.name}")
                raise

    def _statement(self, node: ast.stmt) -> None:
        value_of = self._expressions.value
        match node:
            case ast.Expr(ast.Constant()):
                pass
            case ast.Expr(value):
                value_of(value)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                for target, other_result in zip(targets, list(map(value_of, values)), strict=True):
                    self._assign(target, other_result)
            case ast.Assign(targets, value):
                result = value_of(value)
                for target in targets:
                    self._assign(target, result)
            case ast.AnnAssign(target, _, ast.expr() as value):
                self._assign(target, value_of(value))
            case ast.AugAssign(ast.Subscript() as target, operator, value):
                array, address = self._element(target)
                old = self._writer.load(array, address)
                new = self._writer.arithmetic(operator, old, value_of(value))
                self._writer.store(array, address, new)
            case ast.AugAssign(target, operator, value):
                self._assign(
                    target, self._writer.arithmetic(operator, value_of(target), value_of(value))
                )
            case ast.If(test, body, orelse):
                with self._builder.if_else(self._expressions.truth(test)) as branches:
                    for branch, statements in zip(branches, (body, orelse), strict=True):
                        with branch:
                            self._block(statements)
            case ast.While(test, body, []):
                self._loop(lambda: self._expressions.truth(test), lambda: self._block(body))
            case ast.For(target, iterable, body, []):
                self._for(target, iterable, body)
            case ast.Break() | ast.Continue():
                self._builder.branch(self._loops[-1][isinstance(node, ast.Break)])
                self._builder.position_at_end(self._builder.append_basic_block())
            case ast.Return(value):
                result = NONE if value is None else value_of(value)
                self._builder.ret(self._writer.cast(result, self._widen(RESULT, result.kind)))
                self._builder.position_at_end(self._builder.append_basic_block())
            case _:
                raise KernelError(f"cannot compile {ast.unparse(node).splitlines()[0]}")

    def _assign(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(name):
                self._set(name, value)
            case ast.Tuple(targets):
                for other_name, item in zip(targets, self._writer.items(value), strict=True):
                    self._assign(other_name, item)
            case ast.Subscript():
                self._writer.store(*self._element(target), value)
            case _:
                raise KernelError(f"cannot assign to {ast.unparse(target)}")

    def _element(self, target: ast.Subscript) -> tuple[Array, Any]:
        """The type of an array that is assigned to, and the address of the element."""
        array = self._expressions.value(target.value)
        indices = self._expressions.indices(target.slice)
        if len(indices) != len(self._writer.shape(array)):
            raise KernelError("only single elements can be assigned to")
        self._writer.written |= array.origins
        codes = list(map(self._expressions.position, indices))
        return array.kind, self._writer.address(array, codes)

    def _loop(self, goes_on: Callable[[], Any], run: Callable[[], None]) -> None:
        builder = self._builder
        test, body, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(test)
        builder.position_at_end(test)
        builder.cbranch(goes_on(), body, done)
        builder.position_at_end(body)
        self._loops.append((test, done))
        run()
        self._loops.pop()
        builder.branch(test)
        builder.position_at_end(done)

    def _for(self, target: ast.expr, iterable: ast.expr, body: list[ast.stmt]) -> None:
        builder, writer = self._builder, self._writer
        start, stop, step, item_at = self._iteration(iterable)
        counter = writer.variable(I64)
        builder.store(start, counter)

        def goes_on() -> Any:
            below, above = (builder.icmp_signed(way, builder.load(counter), stop) for way in "<>")
            return builder.select(builder.icmp_signed(">", step, I64(0)), below, above)

        def run() -> None:
            index = builder.load(counter)
            builder.store(builder.add(index, step, flags=["nsw"]), counter)
            self._assign(target, item_at(index))
            self._block(body)

        self._loop(goes_on, run)

    def _iteration(self, node: ast.expr) -> tuple[Any, Any, Any, Callable[[Any], Value]]:
        """A range of indices, and the item at each."""
        writer, expressions = self._writer, self._expressions
        if isinstance(node, ast.Call) and expressions.value_or_global(node.func) is range:
            if node.keywords or not 1 <= len(node.args) <= 3:
                raise KernelError("a range takes one to three numbers")
            codes = list(map(expressions.integer, node.args))
            start, stop, step, *_ = [I64(0)] * (len(codes) == 1) + codes + [I64(1)]
            return start, stop, step, lambda index: Value(INT, index)
        whole = expressions.value(node)
        if not isinstance(whole.kind, Record):
            length, *others = writer.shape(whole)
            if others:
                raise KernelError("a loop cannot go over the rows of an array")
            return (
                I64(0),
                length,
                I64(1),
                lambda n: writer.load(whole.kind, writer.address(whole, [n])),
            )
        items = writer.items(whole)
        kind = functools.reduce(widest, whole.kind.kinds)
        row = writer.variable(ir.ArrayType(kind.layout(), len(items)))
        for index, item in enumerate(items):
            self._builder.store(
                writer.cast(item, kind), self._builder.gep(row, [I64(0), I64(index)])
            )

        def item_at(index: Any) -> Value:
            return Value(
                kind,
                self._builder.load(self._builder.gep(row, [I64(0), index])),
                mixed(whole.origins),
            )

        return I64(0), I64(len(items)), I64(1), item_at
