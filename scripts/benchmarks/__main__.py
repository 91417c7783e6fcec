"""Runs the named benchmarks and prints each figure beside its target."""

from benchmarks import (
    alone,
    analysis,
    days,
    estimators,
    eyes,
    frames,
    live,
    methods,
    prediction,
    screens,
    soak,
    steps,
    writing,
    years,
)
from benchmarks.arguments import chosen

BENCHMARKS = {
    "ica": steps.ica,
    "sequential": steps.sequential,
    "estimators": estimators.beside_rcca,
    "live": live.demo,
    "start": live.start,
    "latency": live.latency,
    "recovery": live.recovery,
    "simulation": writing.simulation,
    "frame": frames.work,
    "vsync": screens.ten_minutes,
    "control": screens.control,
    "rates": screens.rates,
    "prediction": prediction.savings,
    "talking": prediction.talking,
    "writing": writing.writing,
    "sleep": writing.sleep,
    "wandering": writing.wandering,
    "pausing": writing.pausing,
    "alarm": writing.alarm,
    "alone": alone.alone,
    "eyes": eyes.failing,
    "month": days.month,
    "first-day": days.first_day,
    "evaluate": analysis.evaluating,
    "reading": analysis.reading,
    "report": analysis.reporting,
    "methods": methods.simulated,
    "soak": soak.two_hours,
    "soak-live": soak.live,
    "day": years.day,
    "long-files": years.files,
}

met = True
for name in chosen("scripts/benchmark", __doc__, BENCHMARKS):
    for figure in BENCHMARKS[name]():
        print(figure, flush=True)
        met &= figure.met
raise SystemExit(not met)
