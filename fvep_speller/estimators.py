"""The c-VEP and SSVEP models as scikit-learn classifiers of plain arrays, or of MNE's `Epochs`.

    from fvep_speller.estimators import CVEPClassifier

    keys = CVEPClassifier(codes, rate).fit(X, y).predict(unseen)

They run the live decoders `sequential` and `trca` on one trial at a time, without dynamic stopping.
Later releases keep the two names here. The modules behind them are internal.
"""

from fvep_speller.offline.classifiers.models import CVEPClassifier, SSVEPClassifier

__all__ = ["CVEPClassifier", "SSVEPClassifier"]
