"""The machinery of a check: try an answer, recognize the usual mistakes, and never raise."""

import copy
import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal, NoReturn

import numpy as np

from hinf_lab._inputs import Floats, real_array
from hinf_lab.classroom.style import GREEN, GREY, ORANGE

_HEADINGS = {
    "waiting": ("This exercise awaits your answer.", GREY),
    "right": ("✓ Correct.", GREEN),
    "wrong": ("✗ Not yet.", ORANGE),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """What a check tells the student."""

    status: Literal["waiting", "right", "wrong"]
    message: str

    def __repr__(self) -> str:
        return f"{_HEADINGS[self.status][0]} {self.message}"

    def _repr_html_(self) -> str:
        heading, colour = _HEADINGS[self.status]
        style = f"border-left:4px solid {colour};background:{colour}1a;padding:0.5em 0.9em"
        return f'<div style="{style}"><strong>{heading}</strong> {escape(self.message)}</div>'


class _Decided(Exception):
    """Ends a check early."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict


def check(judge: Callable[[Any], str]) -> Callable[[Any], Verdict]:
    """Decorate a function that calls :func:`wrong`, or else returns a remark on a right answer."""

    @functools.wraps(judge)
    def verdict(answer: Any) -> Verdict:
        if answer is ... or answer is None:
            return Verdict("waiting", "Replace the three dots and run the cell again.")
        try:
            return Verdict("right", judge(answer))
        except _Decided as decided:
            return decided.verdict

    return verdict


def wrong(message: str) -> NoReturn:
    """End the check, saying what to think about."""
    raise _Decided(Verdict("wrong", message))


def call(answer: Any, *args: Any) -> Any:
    """Call the student's function on copies of ``args``; whatever goes amiss ends the check."""
    if not callable(answer):
        wrong("Pass the function itself, without calling it.")
    try:
        with np.errstate(all="ignore"):
            result = answer(*copy.deepcopy(args))
    except Exception as error:
        wrong(f"{_on(args)} your code raised {type(error).__name__}: {error}")
    if result is ...:
        raise _Decided(Verdict("waiting", "Replace the three dots and run the cell again."))
    if result is None:
        wrong("Your function returned nothing. Does it end with a return statement?")
    return result


def numbers(value: Any, shape: tuple[int, ...], *args: Any) -> Floats:
    """The student's value, for the input ``args``, in this shape; spare axes are forgiven."""
    name = f"{_on(args)} the result" if args else "The result"
    try:
        array = real_array(name, value)
    except (TypeError, ValueError) as error:
        wrong(f"{error}.")
    if array.squeeze().shape != tuple(size for size in shape if size != 1):
        wanted = f"shape {shape}" if shape else "one number"
        wrong(f"{name} has shape {array.shape}, but the exercise asks for {wanted}.")
    return array.reshape(shape)


def expect_value(
    answer: Any, expected: Any, mistakes: Mapping[str, Any], hint: str, rtol: float = 5e-3
) -> None:
    """Compare a number or array; ``mistakes`` maps what to say to the value that prompts it."""
    given = numbers(answer, np.shape(expected))
    if not _close(given, expected, rtol):
        wrong(next((say for say, value in mistakes.items() if _close(given, value, rtol)), hint))


def expect_function(
    answer: Any,
    cases: Sequence[tuple[Any, ...]],
    expected: Callable[..., Any],
    mistakes: Mapping[str, Callable[..., Any]],
    hint: str,
    rtol: float = 1e-6,
) -> None:
    """Compare a function on every case; ``mistakes`` maps what to say to a mistaken function."""
    truths = [expected(*case) for case in cases]
    given = [
        numbers(call(answer, *case), np.shape(truth), *case)
        for case, truth in zip(cases, truths, strict=True)
    ]
    for case, value, truth in zip(cases, given, truths, strict=True):
        if _close(value, truth, rtol):
            continue
        for say, mistaken in mistakes.items():
            if all(_close(v, mistaken(*c), rtol) for c, v in zip(cases, given, strict=True)):
                wrong(say)
        wrong(f"{_on(case)} your function returned {_show(value)}. {hint}")


def expect_choice(answer: Any, correct: str, others: Mapping[str, str]) -> None:
    """Compare a letter; ``others`` says what to think about for each wrong one."""
    letter = answer.strip(" ()").lower() if isinstance(answer, str) else ""
    if letter != correct:
        letters = ", ".join(f'"{option}"' for option in sorted([correct, *others]))
        wrong(others.get(letter, f"Answer with one of {letters}, in quotes."))


def _close(given: Floats, expected: Any, rtol: float) -> bool:
    expected = np.asarray(expected, dtype=float)
    if given.shape != expected.shape:
        return False
    return bool(np.allclose(given, expected, rtol=rtol, atol=1e-12))


def _on(args: Sequence[Any]) -> str:
    return "For the input (" + ", ".join(map(_show, args)) + ")"


def _show(value: Any) -> str:
    if isinstance(value, int | np.integer):
        return str(value)
    if isinstance(value, float) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return f"{value:.5g}"
    if isinstance(value, list | tuple | np.ndarray):
        return "[" + ", ".join(map(_show, value)) + "]" if len(value) <= 6 else "a long array"
    return repr(value) if isinstance(value, str) else f"a {type(value).__name__}"
