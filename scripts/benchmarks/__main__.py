"""Runs the named benchmarks and prints each figure beside its target."""

import argparse

from benchmarks import (
    analysis,
    days,
    error_rates,
    frames,
    live,
    methods,
    prediction,
    real,
    screens,
    soak,
    steps,
    switches,
    trca,
    writing,
)

BENCHMARKS = {
    "ica": steps.ica,
    "sequential": steps.sequential,
    "live": live.demo,
    "latency": live.latency,
    "recovery": live.recovery,
    "simulation": writing.simulation,
    "frame": frames.work,
    "vsync": screens.ten_minutes,
    "rates": screens.rates,
    "prediction": prediction.savings,
    "talking": prediction.talking,
    "writing": writing.writing,
    "sleep": writing.sleep,
    "wandering": writing.wandering,
    "pausing": writing.pausing,
    "alarm": writing.alarm,
    "month": days.month,
    "first-day": days.first_day,
    "evaluate": analysis.evaluating,
    "reading": analysis.reading,
    "report": analysis.reporting,
    "methods": methods.simulated,
    "ssvep": real.ssvep,
    "error-rates": error_rates.error_rates,
    "switches": switches.switches,
    "trca": trca.whole_keyboard,
    "soak": soak.two_hours,
    "soak-live": soak.live,
}

parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default: all")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"no such benchmark: {', '.join(unknown)}")
met = True
for name in names:
    for figure in BENCHMARKS[name]():
        print(figure, flush=True)
        met &= figure.met
raise SystemExit(not met)
