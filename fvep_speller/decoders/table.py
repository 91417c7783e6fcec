"""Every decoder. The first that serves a paradigm is its default."""

from fvep_speller.decoders import ica, lee2006, lee2008, sequential
from fvep_speller.decoders.base import Method
from fvep_speller.decoders.likelihood.model import EdgeModel, fit_edges
from fvep_speller.decoders.peaks.fit import fit_peaks
from fvep_speller.decoders.peaks.model import PeakModel

METHODS = {
    "ica": Method(("fvep",), ica.Settings, PeakModel, fit_peaks, ica.build),
    "sequential": Method(
        ("fvep", "cvep"),
        sequential.Settings,
        EdgeModel,
        fit_edges,
        sequential.Sequential,
        learns=True,
        waking=sequential.WAKING,
    ),
    "lee2006": Method(
        ("fvep",), lee2006.Settings, PeakModel, fit_peaks, lee2006.build, types_at_rest=True
    ),
    "lee2008": Method(
        ("fvep",), lee2008.Settings, PeakModel, fit_peaks, lee2008.build, types_at_rest=True
    ),
}
BUILT_IN = tuple(METHODS)  # a program may register more
PARADIGMS = tuple(dict.fromkeys(name for method in METHODS.values() for name in method.paradigms))


def decoders_of(paradigm: str) -> list[str]:
    return [name for name, method in METHODS.items() if paradigm in method.paradigms]


def waker_of(paradigm: str) -> Method:
    """Whichever decoder types, this one watches the wake key: most would wake at once."""
    return next(METHODS[name] for name in decoders_of(paradigm) if METHODS[name].waking)
