"""mutmut's changes to a file, each as code that can take one function's place."""

import ast
import difflib
import gc
import hashlib
import textwrap
from dataclasses import dataclass
from functools import cache
from types import CodeType, FunctionType

from libcst.matchers import Call, Name, matches
from mutmut.mutation.file_mutation import create_mutations


@dataclass(frozen=True)
class Mutant:
    place: str
    function: FunctionType
    before: str
    after: str

    @property
    def key(self):
        """Stays the same for as long as the function does."""
        text = self.function.__module__ + self.function.__qualname__ + self.before + self.after
        return hashlib.sha256(text.encode()).hexdigest()[:16]

    def apply(self):
        """Changes this process for good. Classes stay, so recorded states remain valid."""
        # Within a class, so that `super()` works.
        source = "class _:\n" + textwrap.indent(self.after, "    ")
        code = compile(source, self.place, "exec")
        for name in ("_", self.function.__name__):
            code = next(c for c in code.co_consts if isinstance(c, CodeType) and c.co_name == name)
        self.function.__code__ = code.replace(co_freevars=self.function.__code__.co_freevars)

    def __str__(self):
        lines = difflib.ndiff(self.before.splitlines(), self.after.splitlines())
        changes = [f"    {line[0]} {line[1:].strip()}" for line in lines if line[0] in "+-"]
        return "\n".join([f"{self.place} {self.function.__qualname__}", *changes])


def mutants_of(path, root):
    """The file must have been imported. What ran then, such as a table's making, is left alone."""
    functions = [
        each
        for each in gc.get_objects()
        if isinstance(each, FunctionType) and each.__code__.co_filename == str(path)
    ]
    module, mutations, _, _ = create_mutations(str(path), path.read_text(encoding="utf-8"))
    for mutation in mutations:
        node = mutation.contained_by_top_level_function
        if not hasattr(node, "params") or node.name.value in _run_on_import(root):
            continue
        if matches(mutation.original_node, Call(func=Name("Port"))):
            continue  # mostly its description
        body = node.body.deep_replace(mutation.original_node, mutation.mutated_node)
        before, after = (module.code_for_node(n) for n in (node, node.with_changes(body=body)))
        line = mutation.source_span.start_line
        named = [f for f in functions if f.__name__ == node.name.value and _first_line(f) <= line]
        if before != after:
            yield Mutant(
                f"{path.relative_to(root)}:{line}", max(named, key=_first_line), before, after
            )


@cache
def _run_on_import(root):
    names = set()
    pending = [ast.parse(p.read_text(encoding="utf-8")) for p in root.glob("logical_nodes/**/*.py")]
    for node in pending:
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            names.add(node.func.id)
        if not isinstance(node, ast.FunctionDef):
            pending += ast.iter_child_nodes(node)
    return names


def _first_line(function):
    return function.__code__.co_firstlineno
