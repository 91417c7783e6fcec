"""The public Python API. `fvep_speller` exports these names, and later releases keep them.

It loads configs, recordings and profiles, converts to MNE, calibrates and evaluates offline,
registers a user's decoder, and runs a keyboard or a whole session without hardware.
"""

import logging
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, cast

from numpy.typing import ArrayLike

from fvep_speller.adapters.models.loading import language_model
from fvep_speller.config import load
from fvep_speller.config.model import Config
from fvep_speller.core.errors import SpellerError, UsageError
from fvep_speller.decoding.engine import calibration
from fvep_speller.decoding.engine.profile import Profile
from fvep_speller.decoding.engine.recording import Recording
from fvep_speller.decoding.registered.functions import Arrays, Fit, Functions
from fvep_speller.decoding.registered.method import method_of
from fvep_speller.decoding.table import BUILT_IN, METHODS
from fvep_speller.keyboard.spelling import spell
from fvep_speller.offline.analysis import evaluate as evaluation
from fvep_speller.offline.simulation.session import Participant, simulate
from fvep_speller.paradigms.base import Paradigm
from fvep_speller.paradigms.table import PARADIGMS
from fvep_speller.runtime.watchdog.decoders import REGISTERED
from fvep_speller.session.keyboards import LISTS_SERVE, own_keyboard
from fvep_speller.storage import profiles, sources
from fvep_speller.storage.encodings import code_page_of
from fvep_speller.storage.keyboard_files import DocumentFiles, PreferencesFile, TextFiles

File = str | os.PathLike[str]


def load_config(path: File | None = None, **settings: Any) -> Config:
    """Load a config file, or the defaults without a `path`. `settings` replace top-level keys."""
    if path is None:
        settings = load.with_files_read(settings, Path())
        return load.config_from(settings, "load_config").beside(Path())
    if not settings and (warning := load.emptiness_warning(Path(path))):
        logging.getLogger("fvep_speller").warning("%s", warning)
    return load.load_config(Path(path), settings)


def load_recording(path: File, config: Config | None = None) -> Recording:
    """Load a recording in any format that the commands read.

    The config's `events` say which markers another program's events stand for.
    """
    return sources.load_recording(Path(path), config or load_config())


def to_raw(recording: Recording, config: Config | None = None) -> Any:
    """Return an `mne.io.Raw`, unfiltered and in volts, with every marker as an annotation."""
    from fvep_speller.storage.mne_objects import as_raw  # MNE is slow to import

    return as_raw(recording, config or load_config())


def to_epochs(
    raw: Any, tmin: float = -0.1, tmax: float = 0.45, gazed_only: bool = True, **options: Any
) -> Any:
    """Return `mne.Epochs` around the onsets and offsets in a `Raw`, tagged as `onset/5/gazed`.

    `options` go to `mne.Epochs`. Each epoch is cut at its marker. MNE needs distinct numbers in
    `events`, so where edges share a sample, those numbers are later than the cuts.
    """
    from fvep_speller.storage.mne_objects import as_epochs

    return as_epochs(raw, (tmin, tmax), gazed_only, options)


def calibrate(recordings: Recording | Sequence[Recording], config: Config) -> Profile:
    """Fit every decoder of the config's paradigm to cued recordings, and return the profile.

    It writes no file. The profile's `verdict` gives the result in words.
    """
    is_many = isinstance(recordings, Sequence) and not isinstance(recordings, str)
    listed = cast(Sequence[Recording], recordings if is_many else [recordings])
    _require_recordings("calibrate", listed)
    return calibration.calibrate(listed, config.as_shown_in(listed).condition)


def evaluate(
    recording: Recording,
    config: Config,
    profile: Profile | None = None,
    windows_s: Sequence[float] = (),
    epochs: Sequence[int] = (),
) -> dict[str, Any]:
    """Decode a recording as a session would, and return what `evaluate --json` prints.

    That has `trials`, `accuracy`, `itr_bits_per_min` and `false_selections`, among others. Each
    trial also gives the best key from its first seconds, for each of `windows_s`, and from its
    first so many `epochs`. Without a profile, the recording's own is used.
    """
    _require_recordings("evaluate", [recording])
    _refuse_paths(profile)
    windows, counts = {str(s): s for s in windows_s}, {str(n): n for n in epochs}
    profile = profile or recording.profile
    return evaluation.evaluate(recording, config, profile, windows, counts).summary()


def _require_recordings(function: str, given: Sequence[object]) -> None:
    """Raise UsageError unless there is a recording, and nothing else."""
    _refuse_paths(*given)
    others = [type(x).__name__ for x in given if not isinstance(x, Recording)]
    if others or not given:
        raise UsageError(
            f"{function} needs what load_recording returns, with its markers, and was given "
            f"{others[0] if given else 'an empty list'}. For trials in an array or in MNE's "
            "Epochs, use CVEPClassifier or SSVEPClassifier of fvep_speller.estimators."
        )


def _refuse_paths(*given: object) -> None:
    """Raise UsageError if a path was given in the place of a loaded recording or profile."""
    if paths := [x for x in given if isinstance(x, str | os.PathLike)]:
        raise UsageError(f"{paths[0]} is a path: open it with load_recording or load_profile.")


def load_profile(path: File) -> Profile:
    """Load a profile that this release or any earlier one saved."""
    if (profile := profiles.load_profile(Path(path))) is None:
        raise SpellerError(f"There is no profile at {path}: calibrate first.")
    return profile


def save_profile(profile: Profile, path: File) -> None:
    """Save a profile. A file that is already there is kept, with `.previous` added to its name."""
    profiles.save_profile(profile, Path(path))


def register_decoder(
    name: str,
    score: Callable[..., ArrayLike],
    *,
    window_s: float = 3.0,
    threshold: float | None = None,
    paradigms: Sequence[str] = ("fvep",),
    fit: Fit | None = None,
    build: Callable[[Arrays], Any] | None = None,
) -> None:
    """Make `decoder: name` valid in this process, for `calibrate`, `evaluate` and `main`.

    The best key is typed once `window_s` have passed and its score has reached `threshold`.

    Live, the functions run in the caller's own process, and the watchdog in a child of it. If one
    crashes Python, the windows stay and the alarm calls a carer. The threshold is the decoder's
    only guard against glances, so leave nobody to depend on it.

    A live calibration cues 24 keys, so a classifier with a class for each key needs a small layout,
    or `calibrate --from` a longer recording. Another `window_s` or other frequencies need a new
    calibration, and the speller says so. It cannot know whether the model depends on the layout or
    the code too. `evaluate --window S` gives `score` a window of S seconds, so it suits only
    features that take any length.

    The profile is copied into every recording, with the decoder's arrays. Where the decoder is not
    registered, the profile still opens and serves the built-in decoders, but a new calibration
    there lacks those arrays.

    Parameters
    ----------
    name
        In lower case, and not that of a built-in decoder.
    score
        `score(window)` returns one number for each key, larger for a likelier one. It is called
        four times a second, at first with a window that is still short. With `fit` it is
        `score(window, model)`, and is called only with full windows, or with those that
        `evaluate` is asked for.
    window_s
        The length of the sliding window, from 0.25 to 30 s. A live calibration cues each key for
        4 s, so with `fit` that is the longest.
    threshold
        Without one, a key is typed for every window, even at rest.
    paradigms
        Any of `fvep`, `cvep` and `ssvep`. The switches take no other decoders.
    fit
        `fit(windows, keys)` makes the decoder take part in calibration. Each window is `window_s`
        long, and its key is the number of the cued one on the first page, row by row, or None at
        rest. It returns a dict of arrays, up to 50 MB, which the profile keeps; nothing is pickled.
        It is called five times: four are a cross-validation by trial for the verdict. Live, all of
        that must end within three minutes.
    build
        `build(arrays)` returns the `model` for `score`, which is else the dict itself. To use any
        scikit-learn pipeline, let `fit` return the features and labels, and fit it here. It runs
        as a session starts, and may take a minute at most.
    """
    if name in BUILT_IN or name != name.strip().lower() or not name:
        raise UsageError(f"A decoder cannot be called '{name}': choose a new, lower-case name.")
    by_gaze = {name for name, kind in PARADIGMS.items() if kind.scheme == Paradigm.scheme}
    if not set(paradigms) <= by_gaze or not 0.25 <= window_s <= 30:
        raise UsageError("Give paradigms among fvep, cvep and ssvep, and a window_s of 0.25 to 30.")
    if build and not fit:
        raise UsageError("`build` is given the arrays that `fit` returns: give `fit` too.")
    functions = Functions(name, score, fit, build)
    settings: dict[str, Any] = {"window_s": window_s, "threshold": threshold}
    settings |= {"paradigms": tuple(paradigms), "is_trained": fit is not None}
    METHODS[name], REGISTERED[name] = method_of(name, functions, **settings), (functions, settings)


class Keyboard:
    """The keyboard of a session, without window or EEG.

    It knows the words of `SUBJECT-lines.txt`, learns as it goes, and writes no file. If its
    language model cannot be loaded, it uses the word lists, and the logger `fvep_speller` says why.
    """

    def __init__(self, config: Config) -> None:
        where = (config.recordings, config.subject, code_page_of(config))
        lines, preferences = TextFiles(*where).finished(), PreferencesFile(*where).load()
        documents = DocumentFiles(*where).load()
        self._keyboard = own_keyboard(config.session_settings, lines, preferences, documents)
        try:
            if suggestions := self._keyboard.suggestions:
                suggestions.model = language_model(config)
        except SpellerError as error:
            logging.getLogger("fvep_speller").info("%s %s", error, LISTS_SERVE)

    @property
    def line(self) -> str:
        """The text being written."""
        return self._keyboard.line

    @property
    def offers(self) -> dict[str, str]:
        """The text that each word key offers, best first."""
        return self._keyboard.offers

    @property
    def labels(self) -> dict[str, str]:
        """What each key of the present page shows; for a key with only a caption, that."""
        words = self._keyboard.words
        return {x.name: words.get(x.name, x.label or x.caption) for x in self._keyboard.page.keys}

    @property
    def prior(self) -> dict[str, float]:
        """The probability of each key of the present page, as the decoder is given it."""
        return self._keyboard.prior

    def press(self, name: str) -> None:
        """Select a key."""
        if name not in self._keyboard.layout.keys:
            raise UsageError(f"There is no key {name!r}; this page has {' '.join(self.prior)}.")
        self._keyboard.press(name)

    def spell(self, text: str) -> list[str]:
        """Return the fewest keys that write exactly `text` on an empty line, without Enter.

        They start from the page that shows. Nothing is changed.
        """
        return spell(self._keyboard, text)


def simulate_session(config: Config, participant: Participant, seconds: float) -> list[str]:
    """Run a whole session as with `--yes`, in simulated time, and return the finished lines.

    It is the real session with its real files, and calibrates first if there is no profile. It has
    no window, LSL or sound, and runs no alarm command. Its flicker and cues are the same in every
    run. Its notes go to the logger `fvep_speller`.

    Parameters
    ----------
    participant
        Any object with `ch_names`, `sfreq` and `step(view, markers, until_s)`, which is called
        every 50 ms from 0 on. `markers` are the `(time_s, text)` shown since the last call. It
        returns `(stamps_s, samples)` up to `until_s`, as (n,) and as (n, channels) in microvolts,
        or None to end the session. With n = 0 the amplifier is silent.
    seconds
        The longest that the session runs.

    Notes
    -----
    `view` has:

    - `line`: the text on the screen.
    - `keys`: each key's (x, y) in degrees from the centre of a 1920 × 1080 screen of the config's
      width, with y upwards. It is empty when no keys show.
    - `patches`: the width and height in degrees of what flickers for each.
    - `groups`: on large targets, each target's keys in reading order; else empty.
    - `alarm`: whether the alarm sounds.
    """
    return simulate(config, participant, seconds)
