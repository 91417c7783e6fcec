"""Independent component analysis (ICA), in two variants.

`refine_rotation` is FastICA for a sliding window, where each fit starts from the last. `ficar` is
fast ICA with a reference signal (Funase, Yagi, Barros, Cichocki and Takumi).
"""

import warnings

import numpy as np

from fvep_speller.core.arrays import Floats, Ints

# Set globally as well, because another thread that leaves `catch_warnings` undoes the local filter.
warnings.filterwarnings("ignore", "FastICA did not converge")


def refine_rotation(white: Floats, start: Floats | None, iterations: int) -> Floats:
    """Run symmetric FastICA with the log cosh contrast (Hyvärinen 1999), from a warm start.

    Each iteration is W ← E[tanh(W x) xᵀ] - diag(E[1 - tanh²(W x)]) W, and then W ← (W Wᵀ)^-½ W.
    Near-Gaussian components never settle, so the fit stops after `iterations`; over successive
    windows the iterations add up.

    Parameters
    ----------
    white : (samples, channels)
        Already whitened.
    start : (components, channels) or None
        The previous W. None starts from the identity.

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
    """Compute scikit-learn's default contrast, without its loop over the components."""
    slopes = np.tanh(sources, out=sources)
    return slopes, 1 - np.einsum("ij,ij->i", slopes, slopes) / slopes.shape[1]


def fewest_carrying(match: Floats, share: float) -> Ints:
    """Return the fewest components whose squared `match` adds up to `share` of the total.

    `match` has shape (components,). The result holds indices into it, largest first.
    """
    order = np.argsort(-(match**2))
    carried = np.cumsum(match[order] ** 2)
    return order[: np.searchsorted(carried, share * carried[-1]) + 1]


def ficar(
    samples: Floats,
    reference: Floats,
    shrinkage: float = 0.0,
    closeness: float = 0.0,
    iterations: int = 20,
) -> Floats:
    """Return the spatial filter of the independent component nearest to a reference signal.

    PCA whitens the samples x. The Wiener weights w = E[d x] for the reference d are the start, and
    the fixed point w ← E[x (w·x)³] - 3 w then maximises the size of the kurtosis. The paper prints
    -2 w, which is not the fixed point of its own cost.

    Parameters
    ----------
    samples : (samples, channels)
    reference : (samples,) or (samples, references)
    shrinkage
        This share of the mean variance is added to each principal one in the Wiener start.
    closeness
        The iteration stops before the component's correlation with its start would fall below this.

    Returns
    -------
    (channels,) or (channels, references)
        The component has variance 1 and the reference's sign.
    """
    centred = samples - samples.mean(axis=0)
    variances, axes = np.linalg.eigh(centred.T @ centred / len(centred))
    kept = variances > 1e-6 * variances[-1]  # drop empty directions; the last is the largest
    if not kept.any():
        return np.zeros((samples.shape[1], *reference.shape[1:]))
    whitener = axes[:, kept] / np.sqrt(variances[kept])
    white = centred @ whitener
    trust = variances[kept] / (variances[kept] + shrinkage * variances.mean())
    weights = start = _unit_columns(trust[:, None] * (white.T @ reference.reshape(len(white), -1)))
    for _ in range(iterations):
        sources = white @ weights
        new = _unit_columns(white.T @ (sources * sources * sources) / len(white) - 3 * weights)
        # Each component's correlation with its start. One that would stray keeps its last weights,
        # and the others take the sign that makes the correlation positive.
        near = np.sum(new * start, axis=0)
        weights = np.where(abs(near) >= closeness, new * np.where(near < 0, -1, 1), weights)
    return np.asarray(whitener @ weights).reshape(-1, *reference.shape[1:])


def _unit_columns(columns: Floats) -> Floats:
    return np.asarray(columns / np.maximum(np.linalg.norm(columns, axis=0), 1e-30))
