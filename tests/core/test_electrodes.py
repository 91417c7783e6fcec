import pytest

from fvep_speller.core import electrodes


@pytest.mark.parametrize("label", ["Oz", "OZ", "oz..", "EEG OZ-Ref", "EEGOz", "Oz-A1", " Oz_EEG"])
def test_spellings_of_one_site(label):
    assert electrodes.standard_name(label) == "Oz"


@pytest.mark.parametrize("label", ["", "7", "A1", "Trig1", "Ch3", "Right AUX", "EOG1"])
def test_other_labels_name_no_site(label):
    assert electrodes.standard_name(label) is None


def test_old_names_become_new_ones():
    assert electrodes.standard_name("t5") == "P7"


def test_odd_numbers_are_on_the_left_and_the_nose_is_up():
    left, right = electrodes.map_position("O1"), electrodes.map_position("O2")
    assert left == pytest.approx((-right[0], right[1]))
    assert left[0] < 0 and left[1] < 0 < electrodes.map_position("Fz")[1]


def test_visual_channels_come_nearest_first():
    assert electrodes.visual_channels(["Cz", "PO7", "O1", "Pz", "Oz"]) == [4, 2, 1]
    assert electrodes.visual_channels(["1", "2"]) == [0, 1]
