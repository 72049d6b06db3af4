"""Signs, spans and lists keep their order in Arabic, as Unicode's bidirectional algorithm lays them out."""

import pytest

from modtop._export.pdf.fpdf_internals import directional_runs
from modtop._i18n import DIRECTION_MARKS, _, comma_list, language
from modtop._planning.what_if.comparison import signed
from modtop._ui.shared.choices import algorithm_name


def left_to_right_runs(text):
    return [DIRECTION_MARKS.sub("", run) for run, is_rtl in directional_runs(text, True) if not is_rtl]


@pytest.mark.parametrize(
    ("whole", "text"),
    [
        ("+20", lambda: _("Score: {gain}.").format(gain=signed(20))),
        ("-15", lambda: _("Routes: {minutes} min.").format(minutes=signed(-15))),
        ("MA+", lambda: algorithm_name("ma-plus")),
        ("09:05–09:30", lambda: _("Likely: {span}").format(span="09:05–09:30")),
    ],
)
def test_it_stays_in_one_piece(whole, text):
    with language.using("ar"):
        assert left_to_right_runs(text()) == [whole]


def test_a_list_of_latin_names_runs_from_the_right_with_arabic_commas():
    with language.using("ar"):
        text = comma_list(["D1-1", "D2-1"])
    assert "،" in text and left_to_right_runs(text) == ["D2-1", "D1-1"]
    assert comma_list(["D1-1", "D2-1"]) == "D1-1, D2-1"
