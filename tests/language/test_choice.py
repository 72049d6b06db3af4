from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from fpdf.bidi import BidiParagraph

from modtop._i18n import _, date_text, in_current_language, is_right_to_left, language, number


@pytest.mark.parametrize(
    ("code", "figure", "day", "rtl"),
    [
        ("en", "12,345.68", "5 January 2026", False),
        ("fr", "12\u202f345,68", "5 janvier 2026", False),
        ("ar", "12\u202f345,68", "5 جانفي 2026", True),
    ],
)
def test_numbers_dates_and_direction_follow_the_language(code, figure, day, rtl):
    with language.using(code):
        assert (number(12345.678), date_text(date(2026, 1, 5)), is_right_to_left()) == (figure, day, rtl)


@pytest.mark.parametrize(
    ("setting", "word"), [("", "Laboratory"), ("fr_TN.UTF-8", "Laboratoire"), ("xx", "Laboratory")]
)
def test_the_command_line_takes_its_language_from_the_environment(monkeypatch, setting, word):
    monkeypatch.setenv("MODTOP_LANGUAGE", setting)
    assert _("Laboratory") == word


def test_work_handed_to_another_thread_keeps_its_language_and_leaves_none_behind(monkeypatch):
    monkeypatch.delenv("MODTOP_LANGUAGE", raising=False)
    with language.using("fr"):
        work = in_current_language(lambda: _("Laboratory"))
    with ThreadPoolExecutor(1) as pool:
        assert (pool.submit(work).result(), pool.submit(language.get).result()) == ("Laboratoire", "en")


def test_an_id_keeps_its_order_inside_an_arabic_sentence():
    with language.using("ar"):
        shown = BidiParagraph(_("Ambulance {id}").format(id="1-2")).get_reordered_string()
    assert "1-2" in shown
