import random

import pytest

from modtop._i18n import LANGUAGES, language
from modtop._intake.values.cells import CellError
from modtop._intake.values.time_spans import parse_end, parse_span, span_text
from modtop._model.clock import Window

READ = {
    "14:00-": "après 14h; Apres 14 H; à partir de 14h00; dès 14 heures; >14h; 14h+; after 2pm; after 2 p.m.;"
    "from 14:00; après 2h; pas avant 14h;"
    "absent jusqu'à 14h; بعد الساعة 2; بعد الساعة ٢; من الساعة الثانية بعد الظهر; ba3d 14h;"
    "بعد ماضي ساعتين; ابتداءً من 14:00; après 2h de l'après-midi; l'après-midi après 14h; pas le matin, après 14h;"
    "absent le matin disponible après 14h; rentre à 14h;"
    "après 14h et le soir; 14h-minuit; 14:00-23:59; ليس قبل 14; absent de 8h à 14h",
    "-12:00": "matin; Le matin seulement; avant midi; AM; mornings only; before noon; صباحاً; في الصباح; قبل الظهر;"
    "sauf l'après-midi; toute la journée sauf l'après-midi; absent sauf le matin; Matin / صباحا; jusqu'à midi; sbe7;"
    "n'est disponible que le matin; الفترة الصباحية; لا يتوفر إلا صباحا; 00:00-12:00; matin, pas l'après-midi",
    "12:00-": "après-midi; APRES MIDI; aprem; PM; afternoon; بعد الظهر; العشية; فالعشية; مساءً;"
    "pas le matin; matin: non;"
    "not in the morning; travaille le matin; موش في الصباح; غير متوفر صباحا; "
    "3chiya; après-midi et soir; matin non, après-midi oui",
    "09:00-11:00": "9h-11h; 9-11; 9h – 11h; de 9h à 11h; entre 9h et 11h; 09:00-11:00; 9 to 11 am; 0900-1100;"
    "من 9 إلى 11; من ٩ الى ١١ صباحا; بين التاسعة والحادية عشرة; après 9h et avant 11h; pas avant 9h ni après 11h;"
    "matin (9h-11h); matin - 9h-11h; de 9h jusqu'à 11h; من التسعة للحداش; de neuf heures à onze heures",
    "09:30-11:00": "9h30/11h; 9.30-11.00; de 9h30 à 11h; 9 h 30 - 11 h; 9:30am-11am; من التاسعة والنصف إلى 11",
    "14:00-16:00": "entre 2 et 4 pm; 2-4pm; 2h-4h; between 2 and 4; 14h-16h; après-midi de 2h à 4h; 14h à 16h",
    "11:00-14:00": "11-2; 11am-2pm; 11 to 2 pm",
    "06:00-14:00": "6h-14h",
    "14:00-19:00": "2-7",
    "09:00-12:00": "le matin après 9h; après 9h le matin; 9h-midi; 9-12",
    "09:00-": "après 9h du matin; بعد 9 صباحا; after 9am",
    "19:00-": "le soir après 7h; 7h du soir ou plus tard",
    "-15:00": "absent après 15h; avant 15h; <15h; by 3pm; pas après 15h; حتى الثالثة; قبل 15:00",
    "-11:00": "11h au plus tard; dispo le matin absent après 11h; du matin jusqu'à 11h; matin jusqu'à 11h",
    "08:00-17:00": "8h-12h et 12h-17h; 8-5",
    "14:00-09:00": "14h-9h",
    "11:00-09:00": "11h-9h",
    "22:00-02:00": "22h-2h",
    "-": "toute la journée; all day; كامل اليوم; النهار الكل; oui; matin et après-midi; صباحا ومساء; 24h/24; 24/7;"
    "du matin au soir; pas de préférence; n/a",
}
REFUSED = {
    "two_spans": "9h-11h et 14h-16h; 8h-12h 14h-17h; 8h-12h / 14h-17h; matin ou après 15h; avant 10h et après 15h;"
    "pas entre 12h et 14h; matin et soir; matin 9h-11h et après-midi 14h-16h",
    "names_a_day": "lundi matin; demain après 14h; sauf vendredi; غدوة الصباح; 2026-06-15 14:00:00; 12/06; Mon-Fri 8-2",
    "lone_time": "14h; à 10h30; 10:00:00; midi; 0.5",
    "unread_time": "appeler avant; après le travail; vers 10h; non; pas disponible; après 25h; 9h75; matin ?; avant;"
    "بعد العصر; après une heure; after 2 hours; absent toute la journée; pas absent le matin; après 14h du matin;"
    "pas le matin après 14h; matin non après-midi oui; de préférence le matin; après 9.5; 71000001; le; 9h 11h",
}


def cases(table):
    return [(text.strip(), result) for result, texts in table.items() for text in texts.split(";")]


def written(span):
    return "-".join(time or "" for time in span)


def reading(text):
    try:
        return written(parse_span(text))
    except CellError as error:
        return error.code


@pytest.mark.parametrize("table", [READ, REFUSED], ids=["read", "refused"])
def test_a_span_is_read_or_refused_with_its_cause(table):
    assert [(text, reading(text)) for text, result in cases(table) if reading(text) != result] == []


def test_small_hours_are_at_night_on_a_night_shift():
    night = Window(20 * 60, 28 * 60)
    assert [written(parse_span(text, night)) for text in ("avant 2h", "avant minuit")] == ["-02:00", "-00:00"]


@pytest.mark.parametrize("text", ["14:30", "14h30", "14:30:00", "2:30 PM", "0,604167", "1899-12-30 14:30:00", "١٤:٣٠"])
def test_a_lone_time_is_the_end_that_its_column_names(text):
    assert (parse_end(text, False), parse_end(text, True)) == (("14:30", None), (None, "14:30"))


@pytest.mark.parametrize("code", LANGUAGES)
def test_what_is_shown_reads_back(code):
    with language.using(code):
        for span in [("14:00", None), (None, "05:30"), ("09:30", "11:00"), ("22:00", "06:00"), (None, None)]:
            assert parse_span(span_text(*span)) == span


def test_any_mix_of_known_words_is_read_or_refused():
    rng = random.Random(1)
    pieces = [piece for text, _result in cases(READ) + cases(REFUSED) for piece in text.split()]
    for _ in range(2000):
        result = reading(" ".join(rng.choices(pieces, k=rng.randint(1, 5))))
        assert result in REFUSED or len(result) in (1, 6, 11)
