"""Differences and roots in so many digits that neither the step nor rounding matters."""

import functools

from mpmath import mp, mpf

DIGITS = 100
_STEP = mpf(2) ** -40  # One for all, so that nested differences share their points.
_last_roots = {}


def D(function, *positions):
    """The derivative of `function` in the arguments at these positions."""
    if not positions:
        return function
    i, lower = positions[0], D(function, *positions[1:])

    def slope(*x):
        above, below = (lower(*x[:i], x[i] + step, *x[i + 1 :]) for step in (_STEP, -_STEP))
        return (above - below) / (2 * _STEP)

    return slope


def root(residual, guess):
    """By secants, from the last root that this code found near this guess."""
    key = residual.__code__, f"{float(guess):.3g}"
    old = _last_roots.get(key, mpf(guess))
    new, before = old + _STEP * (abs(old) or 1), residual(old)
    for _ in range(40):
        now = residual(new)
        old, new, before = new, new - now * (new - old) / (now - before), now
        if abs(new - old) <= 1e-50 * (abs(new) + 1e-6):
            _last_roots[key] = new
            return new
    raise ArithmeticError(f"no root near {guess}")


def with_slopes(function, state):
    """For each result, its value and then its derivative in each argument, as floats."""

    @functools.cache
    def results(*x):
        found = function(*x)
        return mp.matrix(found if isinstance(found, tuple | list) else [found])

    with mp.workdps(DIGITS):
        state = [*map(mpf, state)]
        columns = [results(*state), *(D(results, i)(*state) for i in range(len(state)))]
        return [[float(x) for x in row] for row in zip(*columns, strict=True)]
