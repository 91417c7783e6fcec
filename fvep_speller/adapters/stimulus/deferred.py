"""Keeps PsychoPy from loading, as it is imported, large modules that the keyboard never uses."""

import importlib
import sys
from types import ModuleType
from typing import Any

# Each module, with the functions that PsychoPy imports from it by name. The first brings pandas.
UNUSED = {
    "json_tricks": (),
    "scipy.interpolate": (),
    "psychopy.data": (),
    "psychopy.data.utils": ("importConditions", "listFromString"),
    "psychopy.tools.linebreak": ("get_breakable_points", "break_units"),
}


class DeferredModule(ModuleType):
    """Stands in `sys.modules` for a module, and imports the real one when it is first used."""

    def __init__(self, name: str, functions: tuple[str, ...]) -> None:
        super().__init__(name)
        for function in functions:
            setattr(self, function, self._caller_of(function))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # the import system only asks whether it is a package
            raise AttributeError(name)
        return getattr(self._real(), name)

    def _caller_of(self, function: str) -> Any:
        return lambda *args, **kwargs: getattr(self._real(), function)(*args, **kwargs)

    def _real(self) -> ModuleType:
        for name in (self.__name__, self.__name__.rpartition(".")[0]):
            if isinstance(sys.modules.get(name), DeferredModule):
                del sys.modules[name]
        return importlib.import_module(self.__name__)


def defer_unused_modules() -> None:
    """Call this before PsychoPy is imported."""
    for name, functions in UNUSED.items():
        sys.modules.setdefault(name, DeferredModule(name, functions))
