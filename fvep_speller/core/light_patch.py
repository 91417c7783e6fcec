"""The patch in a corner of the screen that a light sensor watches during trials."""

from fvep_speller.core import markers

# The patch stays ON, and then OFF, for this long. That is longer than any delay that is measured,
# so no change of light can be taken for the next one.
STATE_S = 0.4
ON, OFF = markers.tag(markers.LIGHT, "on"), markers.tag(markers.LIGHT, "off")


class LightPatch:
    """Turns ON with the first frame of each stretch of flicker, and then alternates."""

    def __init__(self) -> None:
        self.is_on, self._frames = False, 0

    def advance(self, refresh_hz: float) -> list[str]:
        """Go to the next frame of flicker, and return the marker of any change."""
        state, self._frames = self._frames // round(STATE_S * refresh_hz), self._frames + 1
        return self._set(state % 2 == 0)

    def stop(self) -> list[str]:
        """Go dark with the keys, and return the marker of any change."""
        self._frames = 0
        return self._set(False)

    def _set(self, is_on: bool) -> list[str]:
        was_on, self.is_on = self.is_on, is_on
        return [] if is_on == was_on else [ON if is_on else OFF]
