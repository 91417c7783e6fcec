from fvep_speller.core.markers import Marker, Span, find_spans


def spans(*texts):
    return find_spans([Marker(float(i), text) for i, text in enumerate(texts)], 99.0)


def test_a_cue_holds_until_the_next_or_until_free():
    found = spans("cue/5", "start", "stop", "start", "stop", "free", "start", "stop")
    assert found == [Span(1, 2, "5"), Span(3, 4, "5"), Span(6, 7, None)]


def test_a_span_left_open_ends_at_the_next_start_or_with_the_data():
    assert spans("stop", "start", "unknown", "start") == [Span(1, 3, None), Span(3, 99, None)]


def test_only_cued_keys_are_trials():
    found = spans("cue/none", "start", "cue/flash", "start", "cue//", "start")
    assert [span.is_trial for span in found] == [False, False, True]
