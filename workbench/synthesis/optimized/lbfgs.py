"""Limited-memory BFGS on one start or many at once, in the compact form of Byrd, Nocedal and Schnabel (1994).

SciPy's takes one start at a time, and its own overhead is several times the cost of one of these patterns.
With S and Y the last steps and changes of gradient, R = triu(S·Yᵀ) and D its diagonal, the inverse Hessian gives

    H·g = r + Sᵀ·R⁻ᵀ·(D·a − Y·r),   where   a = R⁻¹·S·g   and   r = γ·(g − Yᵀ·a).

Each iteration takes one evaluation. A step that fails Armijo's test isn't taken, but its curvature is learnt.
"""

from collections.abc import Callable

import numpy as np

from workbench.design.vectors import Floats

# From B × n variables to B costs and their B × n gradients.
Cost = Callable[[Floats], tuple[Floats, Floats]]

_MEMORY = 20
_ARMIJO = 1e-4
# In the variables' own units, which are radians: the first step's largest change, and any step's.
_FIRST_STEP, _LONGEST_STEP = 0.05, 1.0
# Convergence is judged over this many iterations, since single ones stall and recover.
_WINDOW = 6
# Between these shares of a whole step, a start is still cutting a wild one back, and hasn't converged.
_STALLED_REACH, _CUTTING_REACH = 1e-5, 0.05


def minimise(cost: Cost, start: Floats, iterations: int, tolerance: float) -> Floats:
    """Stops once no start's cost has fallen by ``tolerance`` for each iteration. Keeps the precision of ``start``."""
    return (_one if len(start) == 1 else _many)(cost, start, iterations, tolerance)


def _one(cost: Cost, start: Floats, iterations: int, tolerance: float) -> Floats:
    """The steps of ``_many`` with plain numbers for its masks, which takes a third of the time."""
    x, kind, (costs, gradients) = start[0], start.dtype, cost(start)
    value, gradient = costs.item(), gradients[0]
    steps, changes = np.zeros((2, _MEMORY, len(x)), kind)
    inverse, curvatures = np.zeros((_MEMORY, _MEMORY), kind), np.zeros(_MEMORY, kind)
    least = float(np.finfo(kind).tiny) ** 0.75
    scale, reach, earlier = _FIRST_STEP / (float(np.abs(gradient).max()) + least**0.5), 1.0, value
    for iteration in range(1, iterations + 1):
        a = inverse.dot(steps.dot(gradient))
        r = gradient - a.dot(changes)
        r *= scale
        step = (curvatures * a - changes.dot(r)).dot(inverse).dot(steps)
        step += r
        step *= -min(reach, _LONGEST_STEP / (abs(step.item(np.abs(step).argmax())) + least))
        trial = x + step
        costs, gradients = cost(trial[None])
        trial_value, trial_gradient, slot = costs.item(), gradients[0], iteration % _MEMORY
        steps[slot], change = step, np.subtract(trial_gradient, gradient, changes[slot])
        column = steps.dot(change)
        curvature, change_squared = column.item(slot), float(change.dot(change))
        taken = trial_value <= value + _ARMIJO * min(float(step.dot(gradient)), 0.0)
        inverse[slot] = inverse[:, slot] = 0
        if curvature > least + 1e-12 * change_squared:
            inverse[:, slot] = inverse.dot(column) / -curvature
            inverse[slot, slot], curvatures[slot] = 1 / curvature, curvature
            scale = curvature / (change_squared + least)
        elif taken:
            scale *= 2
        if taken:
            x, value, gradient = trial, trial_value, trial_gradient
        reach = min(2 * reach, 1.0) if taken else reach / 3
        if iteration % _WINDOW == 0:
            if earlier - value < _WINDOW * tolerance and not _STALLED_REACH <= reach <= _CUTTING_REACH:
                break
            earlier = value
    return np.asarray(x[None])


def _many(cost: Cost, start: Floats, iterations: int, tolerance: float) -> Floats:
    x, (count, size), kind = start, start.shape, start.dtype
    value, gradient = cost(x)
    # Rings of the last pairs. A pair with no positive curvature is stored as if it weren't there.
    steps, changes = np.zeros((2, count, _MEMORY, size), kind)
    inverse, curvatures = np.zeros((count, _MEMORY, _MEMORY), kind), np.zeros((count, _MEMORY, 1), kind)
    steps_t, changes_t, inverse_t = steps.mT, changes.mT, inverse.mT
    least = np.finfo(kind).tiny ** 0.75
    scale = _FIRST_STEP / (np.abs(gradient).max(axis=1) + least**0.5)
    reach, earlier = np.ones(count, kind), value
    for iteration in range(1, iterations + 1):
        column = gradient[:, :, None]
        a = inverse @ (steps @ column)
        r = scale[:, None, None] * (column - changes_t @ a)
        direction = (r + steps_t @ (inverse_t @ (curvatures * a - changes @ r)))[:, :, 0]
        step = direction * -np.minimum(reach, _LONGEST_STEP / (np.abs(direction).max(axis=1) + least))[:, None]
        trial = x + step
        trial_value, trial_gradient = cost(trial)
        change = trial_gradient - gradient
        curvature, change_squared = np.vecdot(step, change), np.vecdot(change, change)
        taken = trial_value <= value + _ARMIJO * np.minimum(np.vecdot(step, gradient), 0)
        convex = curvature > least + 1e-12 * change_squared

        slot, weight = iteration % _MEMORY, convex / np.maximum(curvature, least)
        # The oldest pair leaves R⁻¹ with its row and column, and the newest adds a column.
        inverse[:, slot], inverse[:, :, slot] = 0, 0
        steps[:, slot], changes[:, slot], curvatures[:, slot, 0] = step, change, curvature
        inverse[:, :, slot] = (inverse @ (steps @ change[:, :, None]))[:, :, 0] * -weight[:, None]
        inverse[:, slot, slot] = weight
        if taken.all() and convex.all():
            x, value, gradient = trial, trial_value, trial_gradient
            scale, reach = curvature / change_squared, np.minimum(2 * reach, 1)
        else:
            x, gradient = np.where(taken[:, None], trial, x), np.where(taken[:, None], trial_gradient, gradient)
            value = np.where(taken, trial_value, value)
            # Going downhill on a concave slope calls for longer steps.
            scale = np.where(convex, curvature / (change_squared + least), np.where(taken, 2 * scale, scale))
            reach = np.where(taken, np.minimum(2 * reach, 1), reach / 3)
        if iteration % _WINDOW == 0:
            if ((earlier - value < _WINDOW * tolerance) & ((reach > _CUTTING_REACH) | (reach < _STALLED_REACH))).all():
                break
            earlier = value
    return x
