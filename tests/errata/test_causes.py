import pytest

from tablegen.errata.causes import Cause, error_cause, last_digit_cause, slip_in, wrong_positions


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ("5.7684", Cause.SWAP),
        ("-5.7864", Cause.SIGN),
        ("57.864", Cause.SLIPPED_POINT),
        ("5.764", Cause.LOST_DIGIT),
        ("5.7814", Cause.WRONG_DIGIT),
        ("5.78664", Cause.EXTRA_DIGIT),
        ("9.1234", None),
    ],
)
def test_slips_of_the_hand(printed, cause):
    assert slip_in(printed, "5.7864") == cause


def test_a_comma_typed_for_the_point():
    assert error_cause("57864", "5.7864", typed="5,7864") == Cause.MISTYPED_POINT


def test_a_figure_that_is_rounded_where_the_rest_are_cut():
    assert last_digit_cause(58, 5786, 100) == Cause.ROUNDING


@pytest.mark.parametrize(
    ("text", "correct", "marked"),
    [("0.9425", "0.9524", {3, 5}), (".9425", "0.9524", {2, 4}), ("5.764", "5.7864", {3})],
)
def test_the_characters_to_mark(text, correct, marked):
    assert wrong_positions(text, correct, ".") == marked
