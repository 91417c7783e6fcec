"""The size of one unit of a stream, which amplifiers often leave out or declare wrongly."""

MICROVOLTS = {
    "uv": 1.0, "μv": 1.0, "microvolt": 1.0, "microv": 1.0, "-6": 1.0,
    "mv": 1e3, "millivolt": 1e3, "-3": 1e3,
    "v": 1e6, "volt": 1e6, "0": 1e6,
    "nv": 1e-3, "nanovolt": 1e-3, "-9": 1e-3,
}  # fmt: skip
_BELIEVABLE_UV = (0.3, 80.0)  # background EEG, for a scale that someone has stated
_TYPICAL_UV = (2.0, 60.0)  # narrower, for a guess
_ASSUMED_UV = 10.0
_TAKEN_FOR_VOLTS = "microvolts that were stored as volts"


def declared_scale(unit: str) -> float | None:
    """Microvolts per unit. A bare number is a power of ten of volts, as MNE-LSL writes it."""
    return MICROVOLTS.get(unit.strip().casefold().removesuffix("s"))


def choose_scale(size: float, unit: str, earlier: float | None) -> tuple[float, str | None]:
    """Microvolts per unit for EEG whose filtered RMS is `size`, and a note if that is a guess.

    `earlier` is the scale used in calibration, which keeps raw counts comparable across sessions.
    """
    declared = declared_scale(unit)
    if declared and _BELIEVABLE_UV[0] <= size * declared <= _BELIEVABLE_UV[1]:
        return declared, None
    said = f"declared as '{unit}'" if unit else "not declared"
    if earlier and _BELIEVABLE_UV[0] <= size * earlier <= _BELIEVABLE_UV[1]:
        return earlier, f"The EEG's unit is {said}; it is scaled as in calibration."
    for name, scale in (
        ("microvolts", 1.0),
        ("volts", 1e6),
        ("millivolts", 1e3),
        (_TAKEN_FOR_VOLTS, 1e-6),
    ):
        if scale < 1 and declared != 1:  # raw counts can be that large too
            continue
        if _TYPICAL_UV[0] <= size * scale <= _TYPICAL_UV[1]:
            return scale, f"The EEG's unit is {said}; by its size it is {name}."
    return _ASSUMED_UV / size, (
        f"The EEG's unit is {said} and its size fits no unit, so amplitudes are only relative; "
        "set eeg.microvolts_per_unit to correct that."
    )
