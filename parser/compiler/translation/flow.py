"""Checks on the paths through a function, for what Python would find only while it runs."""

import ast

from arcloom.parser.compiler.translation.values import KernelError

# The variables that surely have a value at some point; None if nothing leads there.
_Known = frozenset[str] | None


def assigned_in(node: ast.AST) -> set[str]:
    """The names that a function or a statement assigns to."""
    names = (child for child in ast.walk(node) if isinstance(child, ast.Name))
    return {name.id for name in names if isinstance(name.ctx, ast.Store)}


def check_flow(function: ast.FunctionDef) -> bool:
    """Refuse a variable that may be read before it is set. Tell whether the end can be reached.

    A name that is assigned anywhere is local throughout, so this also catches one that hides a
    global.
    """
    parameters = frozenset(parameter.arg for parameter in function.args.args)
    return _Paths(function).after(function.body, parameters) is not None


def _met(*paths: _Known) -> _Known:
    reached = [known for known in paths if known is not None]
    return frozenset.intersection(*reached) if reached else None


class _Paths:
    def __init__(self, function: ast.FunctionDef) -> None:
        self._name, self._locals = function.name, assigned_in(function)
        self._breaks: list[list[_Known]] = []

    def after(self, statements: list[ast.stmt], known: _Known) -> _Known:
        for statement in statements:
            if known is not None:
                known = self._statement(statement, known)
        return known

    def _statement(self, node: ast.stmt, known: frozenset[str]) -> _Known:
        match node:
            case ast.If(test, body, orelse):
                self._read(test, known)
                return _met(self.after(body, known), self.after(orelse, known))
            case ast.While(test, body):
                self._read(test, known)
                is_endless = isinstance(test, ast.Constant) and test.value
                return _met(None if is_endless else known, *self._exits(body, known))
            case ast.For(target, iterable, body):
                self._read(iterable, known)
                self._exits(body, self._assigned(target, known))
                return known
            case ast.Break():
                self._breaks[-1].append(known)
                return None
            case ast.Continue() | ast.Return():
                self._read(node, known)
                return None
            case ast.Assign(targets, value):
                self._read(value, known)
                for target in targets:
                    known = self._assigned(target, known)
                return known
            case ast.AugAssign(ast.Name(name) as target):
                self._read(ast.copy_location(ast.Name(name, ast.Load()), target), known)
        self._read(node, known)
        return known | assigned_in(node)

    def _exits(self, body: list[ast.stmt], known: _Known) -> list[_Known]:
        """What is known at each `break` of a loop."""
        self._breaks.append([])
        self.after(body, known)
        return self._breaks.pop()

    def _assigned(self, target: ast.expr, known: frozenset[str]) -> frozenset[str]:
        for elt in target.elts if isinstance(target, ast.Tuple) else [target]:
            self._read(elt, known)
            known |= assigned_in(elt) - {"_"}
        return known

    def _read(self, node: ast.AST, known: frozenset[str]) -> None:
        for name in ast.walk(node):
            is_read = isinstance(name, ast.Name) and isinstance(name.ctx, ast.Load)
            if is_read and isinstance(name, ast.Name) and name.id in self._locals - known:
                error = KernelError(f"the local variable {name.id} may have no value yet")
                error.add_note(f"line {name.lineno} of {self._name}")
                raise error
