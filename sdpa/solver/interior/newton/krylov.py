"""An iterative solver that makes an approximate inverse as good as the true one."""

from collections.abc import Callable

import numpy as np

from sdpa.arrays import Reals


def minimise_residual(
    multiply: Callable[[Reals], Reals],
    approximate_inverse: Callable[[Reals], Reals],
    right_side: Reals,
    weights: Reals,
    most_steps: int,
    patience: int,
) -> tuple[Reals, Reals, int]:
    """Generalised conjugate residuals, until the weighted residual has a norm of at most 1.

    It also stops after `patience` steps in a row that gain next to nothing. Returns the solution,
    the residual and the number of steps.
    """
    solution, residual = np.zeros_like(right_side), right_side * weights
    directions, images = np.empty((2, most_steps, len(right_side)))
    size, idle, steps = np.linalg.norm(residual), 0, 0
    while size > 1 and steps < most_steps and idle < patience:
        direction = approximate_inverse(residual / weights)
        image = multiply(direction) * weights
        overlaps = images[:steps] @ image
        image -= overlaps @ images[:steps]
        length = np.linalg.norm(image)
        if not 0 < length < np.inf:
            break
        directions[steps] = (direction - overlaps @ directions[:steps]) / length
        images[steps] = image / length
        amount = images[steps] @ residual
        solution += amount * directions[steps]
        residual -= amount * images[steps]
        size, before = np.linalg.norm(residual), size
        idle = idle + 1 if size > 0.95 * before else 0
        steps += 1
    return solution, residual / weights, steps
