"""Steady-state VEP (SSVEP) decoders, for keys that flicker as sines.

`fbcca` whitens the 12 channels nearest to Oz in space and time, as `sequential` does, and measures
three harmonics of each frequency. Calibration gives each harmonic its spatial filters and expected
size; the phase stays free. The expected size follows the keys that are typed, from 0.03 to 2 times
the calibrated power. Five times a second each key's likelihood is set against "no key", for gazes
that began up to 6 s ago. Alpha's harmonic and beta bursts look like a key, so the noise beside each
line is measured too: over the last 16 s, and in the window itself.

`trca` matches the EEG with a template for each key, as TRCA does, but:

- Whitening in space and time takes the place of TRCA's spatial filters and filter bank. The
  response is sought in the four strongest directions.
- All keys share one response: the amplitudes and phases of five harmonics are smoothed over the
  frequencies. So not every key needs a cue.
- For as long after `start` as a cued trial lasted, a cued key's template has more: the harmonics'
  mirror images about 60 Hz, which a screen of that rate adds, and whatever else recurred in that
  key's trials. So it helps to cue each key more than once. Within that time, a flicker that runs up
  to 1% fast or slow by the EEG's clock is followed.
- The match is a likelihood, which goes through `sequential`'s model of the gaze at delays of up to
  60 ms either way. Evidence is scaled down by as much as it scattered in held-out calibration
  trials, and where a frequency holds more than the template explains, as with alpha.
"""
