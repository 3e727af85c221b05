"""Hand annotated Python to Cython.

Cython wants a `.pxd` beside each module that others call at C speed, and would look up imported functions and
constants at run time. So a module is copied to the build folder with three changes, none of which moves a line:

- a `.pxd` is derived from its annotations;
- what it imports from other compiled modules is `cimport`ed there instead;
- integer constants become their values.

Whatever these changes could give another meaning is refused, with its place.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

C_TYPES = {
    **dict.fromkeys(("int", "Node", "Literal", "ClassSet"), "int64_t"),
    **{name: name for name in ("bytes", "bytearray", "list", "dict")},
    "bool": "bint",
    "Ints": "int[::1]",
    "Longs": "int64_t[::1]",
}
_NEEDS_A_FRAME = (ast.Yield, ast.YieldFrom, ast.Lambda, ast.GeneratorExp, ast.FunctionDef)


class Module:
    def __init__(self, path: Path) -> None:
        self.path, self.name = path, ".".join(path.with_suffix("").parts)
        self.source = path.read_bytes()
        self.tree = ast.parse(self.source)
        self.classes = {node.name: node for node in self.tree.body if _is_c_class(node)}
        self.functions = {node.name: node for node in self.tree.body if _is_c_function(node)}
        self.constants: dict[str, int] = {}
        for node in self.tree.body:
            if isinstance(node, ast.Assign) and isinstance(name := node.targets[0], ast.Name) and name.id.isupper():
                with suppress(NameError):
                    value = eval(ast.unparse(node.value), {"__builtins__": {"ord": ord}}, dict(self.constants))
                    if type(value) is int:
                        self.refuse_if(abs(value) >= 2**63, node, f"{name.id} does not fit 64 bits")
                        self.constants[name.id] = value

    def refuse_if(self, condition: object, node: ast.AST, reason: str) -> None:
        if condition:
            raise SyntaxError(f"{self.path}:{node.lineno}: {reason}")


def _bindings(tree: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """Each place, in any scope, that gives a name a meaning."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            yield node.id, node
        elif isinstance(node, ast.arg):
            yield node.arg, node
        elif isinstance(node, ast.alias):
            yield node.asname or node.name, node
        elif isinstance(getattr(node, "name", None), str):  # a function, a class, an exception or a pattern
            yield node.name, node


def _is_c_class(node: ast.AST) -> bool:
    """Records and exceptions stay Python classes."""
    return isinstance(node, ast.ClassDef) and not {"NamedTuple", "Exception"} & set(map(ast.unparse, node.bases))


def _is_c_function(node: ast.AST) -> bool:
    if not isinstance(node, ast.FunctionDef) or node.decorator_list or node.name.startswith("__"):
        return False
    if node.returns and ast.unparse(node.returns).startswith("Call["):  # a generator may override it
        return False
    inside = (inner for statement in node.body for inner in ast.walk(statement))
    return not (node.args.vararg or node.args.kwonlyargs or any(isinstance(i, _NEEDS_A_FRAME) for i in inside))


class Stager:
    """`inlined` is a module of one-line functions, which every other gets a copy of."""

    def __init__(self, compiled: Sequence[Path], inlined: Path, folder: Path) -> None:
        self._inlined, self._folder = Module(inlined), folder
        self._modules = {module.name: module for module in [self._inlined, *map(Module, compiled)]}
        classes = [node for module in self._modules.values() for node in module.classes.values()]
        self._bases = {ast.unparse(base) for node in classes for base in node.bases}

    def stage(self) -> None:
        for module in self._modules.values():
            for package in module.path.parents[:-1]:
                self._save(package / "__init__.py", b"")
            lines = self._inline_functions() if module is self._inlined else self._declarations(module)
            self._save(module.path.with_suffix(".pxd"), "\n".join([*lines, ""]).encode())
            if module is not self._inlined:
                self._save(module.path, self._source(module))

    def _save(self, path: Path, content: bytes) -> None:
        """An unchanged file keeps its time, so that it is not compiled again."""
        target = self._folder / path
        if not target.exists() or target.read_bytes() != content:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(content)

    def _imports(self, module: Module) -> Iterator[tuple[ast.ImportFrom, Module, list[str]]]:
        """Each import from a compiled module, with the names that C can reach directly."""
        for node in module.tree.body:
            if isinstance(node, ast.ImportFrom) and node.module in self._modules:
                origin = self._modules[node.module]
                renamed = any(alias.asname or alias.name == "*" for alias in node.names)
                module.refuse_if(renamed, node, "names from a compiled module must be imported as they are")
                direct = [a.name for a in node.names if a.name in origin.classes or a.name in origin.functions]
                yield node, origin, direct

    def _source(self, module: Module) -> bytes:
        constants, edits = dict(module.constants), []
        for node, origin, direct in self._imports(module):
            constants.update((a.name, origin.constants[a.name]) for a in node.names if a.name in origin.constants)
            kept = [alias.name for alias in node.names if alias.name not in direct]
            edits.append((node, f"from {node.module} import {', '.join(kept)}" if kept else "pass"))
        self._refuse_differences(module, constants)
        for node in ast.walk(module.tree):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load) and node.id in constants:
                edits.append((node, f"({constants[node.id]})"))
        lines = module.source.splitlines()
        for node, text in sorted(edits, key=lambda edit: (edit[0].lineno, edit[0].col_offset), reverse=True):
            first, last = node.lineno - 1, node.end_lineno - 1
            line = lines[first][: node.col_offset] + text.encode() + lines[last][node.end_col_offset :]
            lines[first : last + 1] = [line, *[b""] * (last - first)]
        staged = b"\n".join([*lines, b""])
        _refuse_misplaced_edits(module, staged, constants)
        return staged

    def _refuse_differences(self, module: Module, constants: dict[str, int]) -> None:
        """What Python allows, but would fail or mean something else once compiled."""
        functions = {name for _, origin, direct in self._imports(module) for name in direct if name in origin.functions}
        called = {node.func for node in ast.walk(module.tree) if isinstance(node, ast.Call)}
        seen: set[str] = set()
        for name, node in _bindings(module.tree):
            module.refuse_if(
                name in constants and name in seen, node, f"{name} is a constant, so it cannot be bound again"
            )
            seen.add(name)
        for node in ast.walk(module.tree):
            if isinstance(node, ast.Name) and node.id in functions:
                module.refuse_if(node not in called, node, f"the imported C function {node.id} can only be called")
            elif isinstance(node, ast.Subscript):
                bounds = (node.slice.lower, node.slice.upper) if isinstance(node.slice, ast.Slice) else (node.slice,)
                texts = [ast.unparse(bound) for bound in bounds if bound]
                is_negative = any(text[0] == "-" or constants.get(text, 0) < 0 for text in texts)
                module.refuse_if(is_negative, node, "compiled code has no negative indices")
            elif _is_c_function(node):
                module.refuse_if(
                    node.args.posonlyargs or node.args.kwarg, node, "a C function takes plain parameters only"
                )
                annotated = [
                    (ast.unparse(a.target), _c_type(a.annotation, C_TYPES))
                    for a in ast.walk(node)
                    if isinstance(a, ast.AnnAssign)
                ]
                module.refuse_if(len(dict(annotated)) < len(set(annotated)), node, "a local variable has two types")

    def _inline_functions(self) -> Iterator[str]:
        yield "from libc.stdint cimport int64_t"
        module = self._inlined
        for function in module.functions.values():
            first, *rest = function.body[1:] if ast.get_docstring(function) else function.body
            is_simple = isinstance(first, ast.Return) and not rest and not function.args.defaults
            module.refuse_if(not is_simple, function, "an inlined function is one return statement, with no defaults")
            names = {node.id for node in ast.walk(first) if isinstance(node, ast.Name)}
            own = {argument.arg for argument in function.args.args}
            module.refuse_if(names - own, function, "an inlined function reads only its parameters")
            result = _c_type(function.returns, C_TYPES)
            yield f"cdef inline {result} {function.name}({_parameters(function, C_TYPES)}) noexcept:"
            yield f"    {ast.unparse(first)}"

    def _declarations(self, module: Module) -> Iterator[str]:
        types = {**C_TYPES, **{name: name for name in module.classes}}
        yield "cimport cython\nfrom libc.stdint cimport int64_t"
        for _, origin, direct in self._imports(module):
            types.update((name, name) for name in direct if name in origin.classes)
            if direct:
                yield f"from {origin.name} cimport {', '.join(direct)}"
        for name, node in module.classes.items():
            if name not in self._bases and not node.bases:
                yield "@cython.final"
            yield f"cdef class {name}{''.join(f'({ast.unparse(base)})' for base in node.bases)}:"
            yield "    pass"
            for member in node.body:
                if isinstance(member, ast.AnnAssign):
                    attribute = ast.unparse(member.target)
                    access = "" if attribute.startswith("_") else "public "
                    yield f"    cdef {access}{_c_type(member.annotation, types)} {attribute}"
                elif _is_c_function(member):
                    yield from (f"    {line}" for line in _signature(member, types))
        for function in module.functions.values():
            yield from _signature(function, types)


def _refuse_misplaced_edits(module: Module, staged: bytes, constants: dict[str, int]) -> None:
    """Before Python 3.12, the places inside an f-string can be wrong."""

    class Values(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            is_constant = node.id in constants and isinstance(node.ctx, ast.Load)
            return ast.parse(str(constants[node.id]), mode="eval").body if is_constant else node

    expected = Values().visit(ast.parse(module.source))
    for wanted, found in zip(expected.body, ast.parse(staged, module.path).body, strict=True):
        differs = not isinstance(wanted, ast.ImportFrom) and ast.dump(wanted) != ast.dump(found)
        module.refuse_if(differs, wanted, "a constant cannot be replaced here; take it out of the f-string")


def _c_type(annotation: ast.expr | None, types: dict[str, str]) -> str:
    return types.get(ast.unparse(annotation).partition("[")[0], "object") if annotation else "object"


def _parameters(function: ast.FunctionDef, types: dict[str, str]) -> str:
    arguments = function.args.args
    required = len(arguments) - len(function.args.defaults)
    return ", ".join(
        "self" if a.arg == "self" else f"{_c_type(a.annotation, types)} {a.arg}{'' if i < required else '=*'}"
        for i, a in enumerate(arguments)
    )


def _signature(function: ast.FunctionDef, types: dict[str, str]) -> Iterator[str]:
    """Cython infers the other locals from these."""
    annotated = {
        node.target.id: _c_type(node.annotation, types)
        for node in ast.walk(function)
        if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)
    }
    if annotated:
        yield f"@cython.locals({', '.join(f'{name}={c_type}' for name, c_type in annotated.items())})"
    keyword = "cdef" if function.name.startswith("_") else "cpdef"
    result = _c_type(function.returns, types)
    failure = " except? -1" if result in ("int64_t", "bint") else ""
    yield f"{keyword} {result} {function.name}({_parameters(function, types)}){failure}"
