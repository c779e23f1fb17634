"""For code that must lose nothing when Ctrl-C comes between any two of its steps."""

from collections.abc import Callable
from itertools import starmap
from typing import Any, TypeVar

Result = TypeVar("Result")


def is_interrupt(error: BaseException) -> bool:
    """Whether it comes from outside, as KeyboardInterrupt does, and so at any point."""
    return not isinstance(error, Exception | GeneratorExit)


def keep_result(results: list[Result], function: Callable[..., Result], *arguments: Any) -> None:
    """Call `function`, and append what it returns to `results`.

    Python handles a signal as soon as a call returns, so ``x = function()`` can drop the result of
    a call that cannot be made again. Here no Python code runs between the call and the append.
    """
    results.extend(starmap(function, [arguments]))


def pass_result(function: Callable[..., Result], *arguments: Any) -> Result:
    """``return pass_result(f, x)`` is ``return f(x)``, with no signal handled after the call."""
    return [*starmap(function, [arguments])][0]  # noqa: RUF015
