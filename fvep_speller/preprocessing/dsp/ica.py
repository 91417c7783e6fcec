"""FastICA on a sliding window, each fit starting from the last."""

import warnings

import numpy as np

from fvep_speller.core.arrays import Floats, Ints

# For good, too: another thread that leaves `catch_warnings` undoes the filter below.
warnings.filterwarnings("ignore", "FastICA did not converge")


def refine_rotation(white: Floats, start: Floats | None, iterations: int) -> Floats:
    """Symmetric FastICA with the log cosh contrast (Hyvärinen 1999), from a warm start.

    Each iteration is W ← E[tanh(W x) xᵀ] - diag(E[1 - tanh²(W x)]) W, and then W ← (W Wᵀ)^-½ W.
    Near-Gaussian components never settle, so the fit stops after `iterations`; over successive
    windows the iterations add up.

    Parameters
    ----------
    white : (samples, channels)
        Already whitened.

    Returns
    -------
    (components, channels)
        The orthogonal unmixing matrix W.
    """
    from sklearn.decomposition import FastICA  # slow to import, and only these decoders need it
    from sklearn.exceptions import ConvergenceWarning

    start = np.eye(white.shape[1]) if start is None else start
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        ica = FastICA(whiten=False, fun=_log_cosh, w_init=start, max_iter=iterations)
        ica.fit(white)
    return np.asarray(ica.components_)


def _log_cosh(sources: Floats) -> tuple[Floats, Floats]:
    """scikit-learn's default contrast, without its loop over the components."""
    slopes = np.tanh(sources, out=sources)
    return slopes, 1 - np.einsum("ij,ij->i", slopes, slopes) / slopes.shape[1]


def fewest_carrying(match: Floats, share: float) -> Ints:
    """The fewest components whose squared `match` adds up to `share` of all, largest first."""
    order = np.argsort(-(match**2))
    carried = np.cumsum(match[order] ** 2)
    return order[: np.searchsorted(carried, share * carried[-1]) + 1]
