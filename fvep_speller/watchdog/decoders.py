"""The decoders that a program has registered in this process, before it calls `main`."""

from collections.abc import Callable
from typing import Any

from fvep_speller.errors import SpellerError

# By name: the function, and the other arguments of `register_decoder`.
REGISTERED: dict[str, tuple[Callable[[Any], Any], dict[str, Any]]] = {}


def scores_of(name: str, window: Any) -> Any:
    """What its function returns or raises, in a form that another process can read."""
    import numpy as np  # whoever has registered a decoder has imported it already

    try:
        return np.asarray(REGISTERED[name][0](window), float)
    except Exception as error:
        return SpellerError(f"The function of decoder {name} raised {error!r}.")
