"""Every decoder. The first that serves a paradigm is its default."""

from fvep_speller.decoders import ica, lee2006, lee2008
from fvep_speller.decoders.base import Method
from fvep_speller.decoders.peaks.fit import fit_peaks
from fvep_speller.decoders.peaks.model import PeakModel

METHODS = {
    "ica": Method(("fvep",), ica.Settings, PeakModel, fit_peaks, ica.build),
    "lee2006": Method(("fvep",), lee2006.Settings, PeakModel, fit_peaks, lee2006.build),
    "lee2008": Method(("fvep",), lee2008.Settings, PeakModel, fit_peaks, lee2008.build),
}
PARADIGMS = tuple(dict.fromkeys(name for method in METHODS.values() for name in method.paradigms))


def decoders_of(paradigm: str) -> list[str]:
    return [name for name, method in METHODS.items() if paradigm in method.paradigms]
