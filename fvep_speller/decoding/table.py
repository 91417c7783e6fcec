"""`METHODS`: every decoder, by its name in the config. `register_decoder` adds a user's own."""

from functools import partial

from fvep_speller.decoding import bin2009
from fvep_speller.decoding.averaging import ica, lee2006, lee2008
from fvep_speller.decoding.averaging.adapting import adapted_to_cues
from fvep_speller.decoding.averaging.fit import fit_peaks
from fvep_speller.decoding.averaging.model import PeakModel
from fvep_speller.decoding.averaging.pair_fit import fit_pairs
from fvep_speller.decoding.averaging.pairs import PairModel
from fvep_speller.decoding.base import Method
from fvep_speller.decoding.reconvolution import sequential, sutter
from fvep_speller.decoding.reconvolution.model import EdgeModel, fit_edges
from fvep_speller.decoding.reconvolution.watch import EdgeWatch
from fvep_speller.decoding.shared import bipolar
from fvep_speller.decoding.shared.bayesian import BayesianDecoder
from fvep_speller.decoding.ssvep import fbcca, lockin, spectrum, trca
from fvep_speller.decoding.ssvep.fbcca_model import SteadyModel, fit_steady
from fvep_speller.decoding.ssvep.trca_fit import fit_templates
from fvep_speller.decoding.ssvep.trca_model import TemplateModel
from fvep_speller.decoding.switch import imagery, level, saccade
from fvep_speller.paradigms.table import PARADIGMS

# The positional arguments of a `Method` are: paradigms, settings class, model class, fit, build.
FVEP, CVEP, SSVEP, SWITCH = ("fvep",), ("cvep",), ("ssvep",), ("switch",)
# fmt: off
METHODS = {
    "ica": Method(FVEP + CVEP, ica.IcaSettings, PairModel, fit_pairs, ica.Ica,
                  is_asynchronous=True, adapt=adapted_to_cues, single_flash=True,
                  earlier_kinds=(PeakModel.KIND,)),
    "sequential": Method(FVEP + CVEP, sequential.SequentialSettings, EdgeModel, fit_edges,
                         partial(BayesianDecoder, sequential.Reconvolution), is_asynchronous=True,
                         learns=True, waking=sequential.WAKING, watch=EdgeWatch),
    "lee2006": Method(FVEP, lee2006.Lee2006Settings, PeakModel, fit_peaks, lee2006.build,
                      single_flash=True),
    "lee2008": Method(FVEP, lee2008.Lee2008Settings, PeakModel, fit_peaks, lee2008.build,
                      single_flash=True),
    "bin2009": Method(CVEP, bin2009.Bin2009Settings, bin2009.CycleModel, bin2009.fit,
                      bin2009.build, template_target=10),
    "sutter": Method(FVEP + CVEP, sutter.SutterSettings, EdgeModel, fit_edges, sutter.build),
    "fbcca": Method(SSVEP, fbcca.FbccaSettings, SteadyModel, fit_steady, fbcca.Fbcca,
                    is_asynchronous=True, learns=True, waking=fbcca.WAKING,
                    watch=fbcca.SteadyWatch, resolution_hz=fbcca.RESOLUTION_HZ),
    "trca": Method(SSVEP, trca.TrcaSettings, TemplateModel, fit_templates,
                   partial(BayesianDecoder, trca.TemplateMatch), is_asynchronous=True),
    "spectrum": Method(SSVEP, spectrum.SpectrumSettings, spectrum.ReferenceModel, spectrum.fit,
                       spectrum.build, resolution_hz=0.5),
    "lockin": Method(SSVEP, lockin.LockInSettings, lockin.CriteriaModel, lockin.fit, lockin.LockIn,
                     check=bipolar.check_bipolar_channels, resolution_hz=lockin.SIDE_HZ),
    "level": Method(SWITCH, level.LevelSettings, level.LevelModel, level.fit, level.Level,
                    check=bipolar.check_bipolar_channels),
    "saccade": Method(SWITCH, saccade.SaccadeSettings, saccade.SaccadeModel, saccade.fit,
                      saccade.Saccade, visual=False, check=saccade.check),
    "imagery": Method(SWITCH, imagery.ImagerySettings, imagery.ImageryModel, imagery.fit,
                      imagery.Imagery, visual=False, check=imagery.check),
}
# fmt: on
BUILT_IN = tuple(METHODS)  # a program may register more


def decoders_of(paradigm: str) -> list[str]:
    """Return the names of the decoders that serve a paradigm, with its default first."""
    default = PARADIGMS[paradigm].default_decoder
    others = [name for name, x in METHODS.items() if paradigm in x.paradigms and name != default]
    return [default, *others]
