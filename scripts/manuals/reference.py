"""Writes the API reference into the folder that is named, with the methods and the formats."""

import sys
import warnings
from pathlib import Path

import pdoc

import fvep_speller

# pdoc does not see names that load on first use.
vars(fvep_speller).update({name: getattr(fvep_speller, name) for name in fvep_speller.__all__})
warnings.filterwarnings("error", module="pdoc")
pdoc.render.configure(docformat="numpy", search=False, show_source=False)
inner = ("estimators", "decoding", "preprocessing.dsp", "storage", "offline.analysis")
modules = ("fvep_speller", *(f"fvep_speller.{name}" for name in inner))
pdoc.pdoc(*modules, output_directory=Path(sys.argv[1]))
