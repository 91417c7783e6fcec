"""`sequential` beside rCCA, and `ica`, on real responses to coded flicker.

The constants of `sequential` and `ica` were chosen on Thielen's people 1 to 3 and the other labs,
and those of `ica` also on simulated responses. None was chosen on people 4 and 5. The prior is
learned without the lab that is tested, but the model's form was settled with all labs in view. The
gaze is on its key from the start, so `shortest_s` is 0.4. Nothing is cleaned by hand.
"""

from dataclasses import replace
from functools import cache

from fvep_speller.decoding.engine.calibration import calibrate
from reproduction import data, held_out, results
from reproduction.plots import accuracy_against_time
from reproduction.rcca import rcca_for
from reproduction.results import TYPING, Result, Rows, best_at, disturbed, ours, typing
from reproduction.sessions import (
    LABS,
    SEEN,
    UNSEEN,
    Session,
    converted,
    shortened,
    thielen,
)

GROUPS = {"1 to 3": SEEN, "4 and 5": UNSEEN}
WINDOWS_S = (0.35, 0.7, 1.05, 1.4, 2.1, 3.15)
NO_KEY = ["Looks at no key that type", "False a minute"]
DELAYS_MS, DELAYED_TRIALS = (17, -33, 110), 20
FLASH_TRIAL_S, ICA_WINDOW_S = 4.2, 4.0


@cache
def on_test(session: Session) -> Result:
    return held_out.run(session, session.test, session.config(), WINDOWS_S)


@cache
def on_no_key(session: Session) -> Result:
    return held_out.run(session, session.on_no_key, session.config())


@cache
def peer_on_test(session: Session) -> Result:
    return rcca_for(session).run(session.test, WINDOWS_S)


def labs() -> dict[str, Session]:
    """Those that are at hand."""
    found = {}
    for name in [lab for lab in LABS if lab != "Thielen"]:
        try:
            (found[name],) = LABS[name]()
        except data.Missing as missing:
            print(f"{name} is left out. {missing}\n")
    return found


def codes() -> Rows:
    """Thielen et al. 2021: 20 Gold codes.

    The first 20 trials calibrate and the other 80 test. Without calibration, all 100 test.
    """
    yield ["People", "Decoder", "Best key at 1.05 s", *TYPING, *NO_KEY]
    panels = {}
    for name, people in GROUPS.items():
        sessions = list(map(thielen, people))
        yield from _side_by_side(name, sessions)
        panels[f"People {name}"] = {
            "sequential": list(map(on_test, sessions)),
            "rCCA": list(map(peer_on_test, sessions)),
        }
    results.save(accuracy_against_time(panels, WINDOWS_S), "accuracy-cvep.png")


def other_labs() -> Rows:
    """One session each from four other labs.

    The first trials calibrate. Donders and OpenVEP have shifted codes, among which `sequential`
    stays silent without calibration, by design.
    """
    yield ["Lab", "Decoder", "Best key at 1.05 s", *TYPING, *NO_KEY]
    for name, session in labs().items():
        yield from _side_by_side(name, [session])


def _side_by_side(name: str, sessions: list[Session]) -> Rows:
    own, idle = list(map(on_test, sessions)), list(map(on_no_key, sessions))
    false = [disturbed(idle), results.false_per_min(idle)]
    yield [name, "`sequential`", best_at(own, 1.05), *typing(own), *false]
    blind = [held_out.run(x, x.whole, x.config(calibration="none")) for x in sessions]
    yield ["", "The same, uncalibrated", "", *typing(blind), "", ""]
    peer, idle = list(map(peer_on_test, sessions)), [rcca_for(x).run(x.on_no_key) for x in sessions]
    yield ["", "rCCA", best_at(peer, 1.05), *typing(peer), disturbed(idle), ""]
    sure = [rcca_for(x).run(x.test, guesses=False) for x in sessions]
    yield ["", "The same, never guessing", "", *typing(sure), "", ""]


def real_ica() -> Rows:
    """`ica` on real c-VEP: Thielen et al. 2021, and the other labs.

    It needs three wins a second apart, so OpenVEP's trials of 1.2 s are too short for it.
    """
    yield ["People", f"Best key at {ICA_WINDOW_S:g} s", *TYPING, *NO_KEY]
    groups = {name: list(map(thielen, people)) for name, people in GROUPS.items()}
    for name, sessions in (groups | {name: [x] for name, x in labs().items()}).items():
        own = [held_out.run(x, x.test, x.config("ica"), [ICA_WINDOW_S]) for x in sessions]
        idle = [held_out.run(x, x.on_no_key, x.config("ica")) for x in sessions]
        false = [disturbed(idle), results.false_per_min(idle)]
        yield [name, best_at(own, ICA_WINDOW_S), *typing(own), *false]


def flashes() -> Rows:
    """MindAffect: sparse flashes of rows and columns.

    Eight trials calibrate and seven test. With so few, one trial moves the result much, so *all
    splits* lets the calibration begin at each of the 15 in turn. rCCA's result depends much on its
    settings. The constants of `ica` were chosen on this session among others.
    """
    session, windows_s = converted("mindaffect-rows-flashes"), [FLASH_TRIAL_S]
    found: dict[str, list[Result]] = {"sequential": [], "ica": []}
    for first in range(len(session.whole.spans)):
        training, test = session.rotated(first)
        profile = calibrate([training], session.config().condition, compare=False)
        for name, splits in found.items():
            splits.append(ours(test, session.config(name), profile, windows_s))
    yield ["Decoder", f"Best key at {FLASH_TRIAL_S} s", "The same, over all splits", *TYPING]
    for name, splits in found.items():
        own = [held_out.run(session, session.test, session.config(name), windows_s)]
        yield [f"`{name}`", *(best_at(x, FLASH_TRIAL_S) for x in (own, splits)), *typing(own)]
    peer = [rcca_for(session).run(session.test, windows_s)]
    yield ["rCCA", best_at(peer, FLASH_TRIAL_S), "", *typing(peer)]


def delays() -> Rows:
    """Thielen et al. 2021, all five, with another delay than at calibration: bits/min and wrong.

    The EEG of the first 20 test trials is moved in time, and no new cues are given. rCCA is not
    made to follow a delay.
    """
    sessions = list(map(thielen, SEEN + UNSEEN))
    yield ["Change of delay, ms", "`sequential`", "Wrong", "rCCA", "Wrong"]
    for delay_ms in (0, *DELAYS_MS):
        pairs = [_delayed(session, delay_ms) for session in sessions]
        own, peer = (typing(part) for part in zip(*pairs, strict=True))
        yield [f"{delay_ms:+d}" if delay_ms else "None", own[3], own[1], peer[3], peer[1]]


def _delayed(session: Session, delay_ms: float) -> tuple[Result, Result]:
    test = shortened(session.test, DELAYED_TRIALS)
    test = replace(test, stamps_s=test.stamps_s + delay_ms / 1000)
    return held_out.run(session, test, session.config()), rcca_for(session).run(test)
