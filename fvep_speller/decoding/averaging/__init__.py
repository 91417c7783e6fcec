"""Decoders that average each key's onset and offset epochs, and score peak against valley.

`ica` differs from the papers in these ways:

- **Components.** The response spreads over many components, so they are ranked by their match to
  the template in whitened space and weighted by it. FastICA is fitted to the last 20 s, filtered to
  the noise that the score feels. Calibration's covariance steadies the first seconds. Each fit
  starts from the last and takes four iterations.
- **The other keys' mean** is taken from each key's average; with under nine keys, only a part of
  it. Codes flash together often, and this removes what all averages share.
- **Pairs.** A real response has more peaks than Lee's four, and under a fast code they overlap with
  those of the edges before and after. The score is a weighted sum of eight peak-to-valley voltages,
  at fixed latencies. A loud epoch counts for less.
- **Rest guard.** The keys' sequences are also scored at other times, when they were not shown, and
  each key's score is given in standard deviations above those. The winner must reach the setting
  `guard` (4), lead the next key by 1, and have 40% of the calibrated amplitude.

**Calibration.** The EEG is regressed on the gazed key's edges, from the flash and the cued keys
together, which separates overlapping responses. The delay is the one, from 0 to 300 ms, at which
the mean response of Lee 2008 explains most; the spatial pattern and the waveform are then fitted in
turn. Epochs shift with the delay. If Oz is missing or carries little of the response, another
occipital channel stands in.

A short flash, or an electrode that is not at Oz, gives other peaks than Lee's. So every pair of
moments from 40 to 480 ms is also tried as the valley and the peak, and the person's own pair is
used if held-out data bear it out better.

`ica` has a fit of its own. It adds pairs one by one, from 32 to 520 ms, each time the one that best
tells the gazed key from the others, and fits the template and the pairs in turn. The amplitude is
then shrunk to what held-out trials showed.
"""
