import pytest
from hypothesis import given
from hypothesis import strategies as st

from fvep_speller.adapters.output.wording import as_pronounced, pieces, plain


def test_nothing_in_a_text_can_instruct_a_voice():
    assert plain("a [[b]]\x00c\x0150S\nd\ud800 e\u0301") == "a b c 50S d é"


def test_a_line_is_cut_where_a_speaker_would_pause():
    line = "yes. it is 3.5 or 1,000, but not more than that? no"
    assert pieces(line, 30) == ["yes.", "it is 3.5 or 1,000,", "but not more than that?", "no"]


@given(st.text("ab .,!我。", max_size=300), st.integers(1, 80))
def test_pieces_are_short_and_lose_nothing(text, longest):
    parts = pieces(text, longest)
    assert all(0 < len(part) <= longest for part in parts)
    assert "".join(parts).replace(" ", "") == text.replace(" ", "")


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("i need iv", "i need I-V"),
        ("IT HURTS, SO MUCH", "it hurts, so much"),
        ("I NEED IV", "i need I-V"),
        ("Check IV, IT hurts by the TV", "Check I-V, it hurts by the TV"),
    ],
)
def test_capitals_and_iv_are_respelled_where_a_voice_would_misread_them(written, said):
    assert as_pronounced(written) == said
