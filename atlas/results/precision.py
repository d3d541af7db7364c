"""How finely layers are stored. They are rounded once, so that every output holds one number.

Steps are powers of two: float32 holds their multiples exactly, and the zeros that end them compress
to nothing. Each is a small fraction of its quantity's standard error.
"""

import numpy as np

from atlas.arrays import Array

_STEPS = {"degree": 2**-7, "MJ/m2/day": 2**-7, "kWh/m2": 2**-4, "kWh/kWp": 2**-4, "%": 2**-8}
_STEPS |= {"h/day": 2**-7}
_OTHER_STEP = 2**-12


def step_of(unit: str) -> float:
    return _STEPS.get(unit, _OTHER_STEP)


def as_stored(values: Array, unit: str) -> Array:
    """The nearest multiples of the unit's step, never −0.0.

    >>> as_stored(np.array([57.4243, -0.001]), "degree").tolist()
    [57.421875, 0.0]
    """
    step = step_of(unit)
    return np.rint(values / step) * step + 0.0
