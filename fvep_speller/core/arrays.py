"""Array types. Signals are ordered (samples, channels) everywhere."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Complex = NDArray[np.complexfloating[Any, Any]]
