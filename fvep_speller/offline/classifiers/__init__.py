"""The classifiers that `fvep_speller.estimators` exports, and their input."""
