"""The known hazards: what can go wrong, what the person and the carer notice, and its test.

Times are the defaults. The tests use simulated EEG, a private sound server and local servers.

The amplifier stops, or the cap comes off.
  Then: Both windows name the cause and count down; the alarm.
  When: 60 s.
  Test: test_by_default_a_minute_of_silence_calls_the_carer

Electrodes dry out, or the jaw is in spasm.
  Then: A check; the alarm if it fails.
  When: About 1 min.
  Test: test_spoiled_eeg_brings_a_check_and_then_the_alarm_though_nobody_tries

The delay grows by up to a second.
  Then: Keys do nothing; a check; the alarm.
  When: About 1 min of looking.
  Test: test_a_look_at_help_is_heard_at_a_delay_that_no_decoder_follows

The EEG is somewhat poor, and checks pass but change nothing.
  Then: Keys do not come; the alarm.
  When: 1 to 3 min of looking.
  Test: test_someone_who_tries_in_vain_is_heard_even_if_no_check_fails

A copy task gets no key.
  Then: The alarm.
  When: 2 min.
  Test: test_a_copy_task_that_gets_no_key_calls

The response is half as large.
  Then: Keys are slower.
  Test: test_a_clear_look_of_half_the_size_types_and_one_beside_the_key_does_not

The response is gone or over a second late, and the EEG looks sound.
  Then: Nothing: it cannot be told from rest.
  When: Never.
  Test: none, since nothing can be done.

The screen freezes, or the decoder stops stepping.
  Then: The alarm.
  When: 40 s.
  Test: test_a_keyboard_that_only_seems_to_run_calls

The session raises in every round.
  Then: The alarm.
  When: 32 s.
  Test: test_a_session_whose_judging_raises_is_not_taken_for_well

Several such faults, in any order.
  Then: A look at `HELP` calls, or the alarm sounds.
  When: Within 100 s in the orders tested.
  Test: test_any_order.py

The decoder has no response to type with.
  Then: The menu refuses it; with no model yet, the alarm.
  When: 120 s.
  Test: test_a_decoder_that_has_no_model_yet_gives_no_proof

A carer pauses, and forgets.
  Then: A countdown; the alarm.
  When: 120 s.
  Test: test_a_screen_that_waits_for_a_key_calls_the_carer_again_and_again

A carer forgets a standby.
  Then: The alarm.
  When: The time that they chose.
  Test: test_standby_asks_for_how_long_and_ends_in_the_alarm

Help is needed in a check.
  Then: `HELP` calls.
  When: One look.
  Test: test_help_works_during_a_check_and_is_never_cued

Help is needed on another page, or asleep.
  Then: `HELP` calls.
  When: One look.
  Test: test_a_look_at_help_calls_from_every_page

Help is needed in a calibration or a study.
  Then: `HELP` does not work; a carer must stay.
  When: Until it ends.
  Test: none, since nothing can be done.

The layout has no `HELP`.
  Then: The monitor and `doctor` say so; the wizard sets up none such.
  When: At the start.
  Test: test_every_choice_gives_a_keyboard_with_help_or_is_refused

The person cannot breathe.
  Then: The urgent phrase is said three times, and calls.
  When: At once.
  Test: test_an_urgent_phrase_calls_and_is_said_and_another_is_only_said

The disk hangs or is full.
  Then: Typing and the alarm go on; a warning.
  When: 3 s.
  Test: test_a_hung_disk_stops_neither_typing_nor_the_alarm_and_is_told_of

The watchdog is killed.
  Then: The windows open again, with the text and any call.
  When: One start.
  Test: test_text_a_call_and_a_pause_outlast_a_killed_watchdog_and_then_a_power_cut

The power fails in a call or a pause.
  Then: The call rings again; nothing flickers.
  When: The next login.
  Test: test_text_a_call_and_a_pause_outlast_a_killed_watchdog_and_then_a_power_cut

The power fails just after Enter.
  Then: The line is in its file, or back on the screen.
  When: The next start.
  Test: test_the_line_and_its_new_folder_are_synced_before_the_draft_is_cleared

The watchdog hangs.
  Then: The alarm.
  When: 10 s.
  Test: test_a_watchdog_that_stands_still_is_replaced_by_one_that_rings_and_can_be_ended

The icon finds no amplifier.
  Then: A countdown; the alarm.
  When: 60 s.
  Test: test_the_icon_calls_while_it_waits_and_as_a_service_only_a_carer_ends_it

The icon meets an error.
  Then: A window that says so; the alarm.
  When: 120 s.
  Test: test_a_mistake_in_the_config_calls_a_carer_and_is_tried_again

The computer dies.
  Then: With `alarm.heartbeat`, another machine alerts. Without it, nothing.
  When: That service's limit.
  Test: test_there_is_no_heartbeat_without_proof

The battery runs down.
  Then: A warning; the alarm.
  When: At 30%; at 15%.
  Test: test_a_low_battery_warns_then_calls_and_calls_again

The lid is closed.
  Then: The computer is asked to stay awake.
  Test: test_the_holds_last_until_they_are_closed

The loudspeaker is muted, or there is none.
  Then: A warning; a call unmutes it. Without `pactl`, a mute goes unseen.
  When: 60 s.
  Test: test_a_call_unmutes_and_raises_the_volume_and_puts_both_back

A message to the phone fails.
  Then: A warning, and further tries.
  When: 10 s.
  Test: test_a_message_is_sent_again_while_it_fails_and_the_carer_is_told_once

Two sessions open one person's files.
  Then: The second is refused.
  When: At its start.
  Test: test_files_are_locked_by_any_name_all_or_none_and_until_the_process_dies

The eyes rest on a key.
  Then: It is typed four times; one that speaks, once. Over minutes, noise can pass for a look away,
    and it begins again.
  Test: test_each_repeat_takes_longer_and_then_the_person_is_told_to_look_away

The person's switch is pressed during an alarm.
  Then: The alarm goes on, even if the switch's key is Space.
  Test: test_space_scans_from_any_window_and_only_enter_clears_the_call

The scan of a switch freezes.
  Then: The alarm.
  When: 45 s.
  Test: test_the_moving_scan_is_the_proof_and_a_frozen_one_calls

A scanning switch is held down, or its key cannot be heard.
  Then: Both windows say so; the alarm.
  When: 40 s.
  Test: test_a_switch_that_cannot_be_heard_calls

A scanning switch is unplugged, or slips out of reach.
  Then: Nothing: it cannot be told from rest.
  When: Never.
  Test: none, since nothing can be done.

The eyes can no longer use `letters`.
  Then: Wrong letters or none; a check; the alarm; after a second check, `large`.
  When: The next check. Eight looks among three letters begin one.
  Test: test_letters_that_keep_failing_call_and_give_way_to_a_column_for_vertical_eyes

The eyes lose some large targets.
  Then: A check, which calls and fits new ones.
  When: 14 looks without a key, or up to 3 min of trying.
  Test: test_a_check_fits_new_targets_to_eyes_that_have_lost_a_side

The eyes can no longer move, or stop on one key on their way to `HELP`.
  Then: A check or a calibration calls. Until one runs, nothing: it cannot be told from a stare.
  When: Never, unless one runs.
  Test: test_eyes_that_cannot_move_fail_the_check

Help is needed on large targets.
  Then: `HELP` calls.
  When: Two looks.
  Test: test_help_takes_two_looks_at_most_from_anywhere

A stare rests on one key for minutes.
  Then: At most four keys, and no check.
  Test: test_stares_begin_no_check_though_they_type_few_letters

A bed or a door is selected by mistake.
  Then: It asks first, if it is set to, and the question closes.
  When: 30 s.
  Test: test_a_room_key_works_once_under_a_stare_never_holds_up_typing_and_a_door_asks

A shortcut could end the speller, or lock the screen.
  Then: The config is refused. Other programs can still be made to do anything.
  When: At the start.
  Test: test_a_shortcut_that_could_lock_the_person_out_is_refused

SSVEP keys share a frequency, and the delay changes.
  Then: Wrong keys, and no check. `HELP` may share none.
  Test: test_help_may_share_its_frequency_with_no_key

A carer leaves the monitor, or another program, in front of the full-screen keyboard.
  Then: Under X11 the keyboard comes to the front. Elsewhere, or under a lock screen, nothing.
  When: 20 s after the last key or mouse movement, and after 2 min in any case.
  Test: test_keys_come_to_the_front_as_they_begin_and_once_the_carer_has_left

The person falls asleep.
  Then: Nothing is typed, and nobody is called.
  Test: test_sleep_calls_nobody
"""

import re
from pathlib import Path


def test_each_test_that_the_hazards_name_exists():
    files = list(Path(__file__).parent.glob("**/test_*.py"))
    known = {path.name for path in files}
    known |= {x for path in files for x in re.findall(r"def (test_\w+)", path.read_text("utf-8"))}
    named = set(re.findall(r"Test: (test_[\w.]+)", __doc__))
    assert len(named) > 20 and named <= known
