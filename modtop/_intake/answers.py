"""The call form's answers as a file spells them: yes or no, a list of symptoms, an age or a date of birth."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from functools import cache

from modtop._intake.cells import CellError, parse_amount, parse_yes_no, western
from modtop._intake.vocabulary import SYMPTOMS
from modtop._intake.words import phrase, phrases, words

OLDEST = 120

_NOTHING = phrases(
    "ras, r a s, rien, nothing, good, healthy, bon, bonne, bonne santé, sain, saine, normal, no symptoms, asymptomatic,"
    "aucun symptôme, pas de symptômes, asymptomatique, جيدة, جيد, سليم, لا شيء, لا يوجد, لا توجد, بدون"
)
_CONDITIONS = phrases(
    "chronic, chronique, diabetes, diabetic, diabète, diabétique, hta, hypertension, asthma, asthme, asthmatique, bpco,"
    "copd, cancer, heart, cardiac, cardiaque, cardiopathie, obesity, obésité, kidney, rénale, dialyse, insuffisance,"
    "immunodéprimé, مزمن, سكري, سكر, ضغط, ربو, قلب, سرطان, سمنة, كلوي"
)
_DENIALS = phrases("no, not, without, pas, sans, non, ni, aucun, aucune, لا, بدون, دون, ليس")
_YEARS = r" ?(?:ans?|years?(?: old)?|yrs?|y|a|سنة|سنوات|عاما?|أعوام)\.?$"
_MONTHS = r" ?(?:mois|months?|شهرا?|أشهر)$"
_EXCEL_DAY_ZERO = date(1899, 12, 30)


def parse_answer(question: str, text: str) -> bool | None:
    if phrase(text) in _NOTHING:
        return False
    try:
        return parse_yes_no(text)
    except CellError:
        said = words(text)
        if said and not _DENIALS.intersection(said):
            names_one = question == "other_symptom" or (question == "condition" and _CONDITIONS.intersection(said))
            if names_one or (len(said) > 1 and said[0] in phrases("yes, oui, نعم")):  # "oui (diabète)"
                return True
        raise


def parse_symptoms(text: str) -> dict[str, bool]:
    """A symptom that the list leaves out is a no; one that we do not know is an "other symptom"."""
    answers = dict.fromkeys(SYMPTOMS, False)
    if phrase(text) in _NOTHING:
        return answers
    try:
        if not parse_yes_no(text):
            return answers
    except CellError:
        for item in re.split(r"[,;/+|\n،؛]| et | and | mais | but | و ?", text[:2000]):
            said = set(words(item))
            if said and not said & _DENIALS:
                named = [name for name in SYMPTOMS if any(part <= said for part in _symptom_names(name))]
                answers |= dict.fromkeys(named or ["other_symptom"], True)
        return answers
    raise CellError("which_symptoms")


@cache
def _symptom_names(symptom: str) -> list[set[str]]:
    names = phrases(SYMPTOMS[symptom].names.replace("|", ","))
    return [{word for word in name.split() if word not in ("de", "of", "or")} for name in names]


def parse_age(text: str) -> float:
    plain = western(text[:100]).lower()
    age = parse_amount(re.sub(f"{_YEARS}|{_MONTHS}", "", plain), ".") / (12 if re.search(_MONTHS, plain) else 1)
    if age > OLDEST:
        raise CellError("out_of_range")
    return age


def is_month_first(dates: Iterable[str]) -> bool | None:
    """Whether a column writes 03/04/1950 for March, if some of its dates show it."""
    pairs = [found.groups() for text in dates if (found := re.match(r"(\d\d?)\D(\d\d?)\D\d", western(text)))]
    day_first, month_first = (any(int(pair[side]) > 12 for pair in pairs) for side in (0, 1))
    return None if day_first == month_first else month_first


def possible_ages(text: str, today: date, month_first: bool | None = None) -> list[int]:
    """The ages that a date of birth may mean, the likeliest first."""
    ages = [
        today.year - born.year - ((today.month, today.day) < (born.month, born.day))
        for born in _possible_dates(western(text[:100]), month_first)
    ]
    # A year of two digits makes an infant a centenarian too, but nobody older than that.
    ages = [age for age in dict.fromkeys(ages) if 0 <= age <= OLDEST]
    if not ages:
        raise CellError("not_a_date")
    return [age for age in ages if age < 105] or ages


def _possible_dates(text: str, month_first: bool | None) -> list[date]:
    text = re.sub(r"[ T]\d\d?:\d\d.*", "", text)
    if re.fullmatch(r"(19|20)\d\d", text):
        return [date(int(text), 1, 1)]
    if re.fullmatch(r"\d{4,5}(\.0)?", text):
        return [_EXCEL_DAY_ZERO + timedelta(days=float(text))]
    parts = re.findall(r"\d+", re.sub(r"^((?:19|20)\d\d)([01]\d)([0-3]\d)$", r"\1-\2-\3", text))
    month = next((_month_numbers()[word] for word in words(text) if word in _month_numbers()), None)
    if month and len(parts) == 2:
        day, year = sorted(parts, key=lambda part: len(part) == 4)
        readings = [(year, month, day)]
    elif len(parts) == 3 and len(parts[0]) == 4:
        readings = [(parts[0], parts[1], parts[2])]
    elif len(parts) == 3:
        both = [(parts[2], parts[1], parts[0]), (parts[2], parts[0], parts[1])]
        readings = both if month_first is None else [both[month_first]]
    else:
        readings = []
    return [born for reading in readings for born in _dates(*reading)]


def _dates(year: str, month: str, day: str) -> list[date]:
    years = [2000 + int(year), 1900 + int(year)] if len(year) == 2 else [int(year)]
    try:
        return [date(full_year, int(month), int(day)) for full_year in years]
    except (ValueError, OverflowError):
        return []


@cache
def _month_numbers() -> dict[str, str]:
    from babel.dates import get_month_names

    return {
        phrase(name): str(month)
        for locale in ("en", "fr", "ar", "ar_TN")
        for names in (get_month_names("wide", locale=locale), get_month_names("abbreviated", locale=locale))
        for month, name in names.items()
    }
