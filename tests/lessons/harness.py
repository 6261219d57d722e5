"""Run a lesson in this process, keeping what each cell shows and the names that it saw."""

import ast
import contextlib
import functools
import io
import re
from dataclasses import dataclass
from pathlib import Path

import nbformat

from hinf_lab.classroom.explorer import Explorer

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))


@functools.cache
def cells(lesson):
    return nbformat.read(NOTEBOOKS / f"{lesson}.ipynb", as_version=4).cells


def tagged(lesson, tag):
    return [i for i, cell in enumerate(cells(lesson)) if tag in cell.metadata.get("tags", [])]


def execute(source, names):
    """Run a cell, and return the value of its last expression."""
    tree = ast.parse(source)
    last = tree.body.pop().value if isinstance(tree.body[-1], ast.Expr) else ast.Constant(None)
    with contextlib.redirect_stdout(io.StringIO()):
        exec(compile(tree, "<cell>", "exec"), names)
        return eval(ast.unparse(last), names)


@dataclass
class Exercise:
    """A cell that ends in ``check.name(answer)``, and the solution printed below it."""

    name: str
    final_line: str
    solution: str
    names: dict
    untouched: object

    @property
    def check(self):
        return getattr(self.names["check"], self.name)

    def attempt(self, source):
        return execute(f"{source}\n{self.final_line}", dict(self.names))


@functools.cache
def run(lesson):
    """The lesson's explorers, and its exercises by the name of their check."""
    names, explorers, exercises = {"__name__": "__main__"}, [], {}
    for i, cell in enumerate(cells(lesson)):
        if cell.cell_type != "code":
            continue
        shown = execute(cell.source, names)
        if isinstance(shown, Explorer):
            explorers.append(shown)
        if i in tagged(lesson, "answer"):
            final = ast.parse(cell.source).body[-1].value
            printed = cells(lesson)[i + 1].source.split("<summary>Solution</summary>")[1]
            solution = "\n".join(re.findall(r"```python\n(.*?)```", printed, re.DOTALL))
            name = final.func.attr
            exercises[name] = Exercise(name, ast.unparse(final), solution, dict(names), shown)
    return explorers, exercises


def assert_mistakes_are_recognized(lesson, mistakes):
    """``mistakes`` lists (check, wrong answer, words of the advice), and covers every check."""
    exercises = run(lesson)[1]
    assert {name for name, _, _ in mistakes} == set(exercises)
    for name, answer, words in mistakes:
        verdict = exercises[name].check(answer)
        assert verdict.status == "wrong", (name, words)
        assert words in verdict.message, (name, verdict.message)
