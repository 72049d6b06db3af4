"""The words for times of day in English, French, Arabic and Tunisian, and a text cut into them."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from modtop._intake.values.cells import CellError, unguarded, western
from modtop._intake.words import words

NOON = 12 * 60
_LONGEST_TEXT = 200
_LONGEST_PHRASE = 5


class Token(NamedTuple):
    """`kind` is one letter, so that the grammar can be a regular expression. `_WORDS` explains most of them.

    T is a clock time, P a part of the day, and M a word such as "pm", which can only follow a time.
    """

    kind: str
    first: int | None = None  # minutes after midnight: a time, or the start of a part of the day
    last: int | None = None
    is_certain: bool = False  # a time that cannot mean twelve hours later


_WORDS = {
    # After
    "A": "after, since, starting, starting from, as of, later than, après, apr, ap, dès, depuis, à partir de,"
    "à partir du, à partir d, à partir, à compter de, au plus tôt, rentre,"
    "بعد, من بعد, منذ, ابتداء من, بداية من, انطلاقا من",
    # Before
    "B": "before, by, earlier than, avant, avt, au plus tard, قبل, من قبل",
    # From, which is also "of" and so may be idle
    "F": "from, de, du, d, من, مل",
    # Until
    "U": "to, until, till, til, up to, through, jusqu, jusque, jusqua, jusquà, إلى, حتى, لغاية, إلى غاية, إلى حدود, ل,"
    "لل, حتى ل, حتى إلى",
    "@": "à, au, at",  # "until" between two times
    "E": "between, entre, بين, ما بين",
    "&": "and, et, و",
    "|": "or, nor, ou, ni, أو, ولا, والا",
    ",": "but, mais, لكن",
    "+": "onwards, onward, or later, and later, ou plus tard, et plus, فما فوق, فصاعدا",
    # Not
    "N": "not, no, never, absent, away, out, busy, unavailable, impossible, working, works, at work, pas, non, jamais,"
    "can t, cannot, peut pas, peux pas,"
    "absente, indisponible, indispo, occupé, occupée, travaille, au travail, closed, fermé, fermée, لا, ليس, ليست,"
    "غير, مش, موش, ماهوش, ماهيش, غائب, غائبة, غايب, مشغول, مشغولة, يعمل, تعمل, يخدم, تخدم, مغلق",
    # Except
    "X": "except, excluding, sauf, hors, excepté, إلا, عدا, ما عدا, باستثناء",
    # Yes
    "Y": "yes, ok, true, vrai, available, free, home, at home, present, possible, open, oui, disponible,"
    "dispo, libre, présente, à la maison, à domicile, chez lui, chez elle, ouvert, ouverte,"
    "نعم, متوفر, متوفرة, يتوفر, متاح, متاحة,"
    "موجود, موجودة, متواجد, متواجدة, فاضي, فاضية, منزل, بيت, دار, مفتوح",
    # The whole day
    "W": "all day, whole day, any time, anytime, any, always, flexible, whenever, no preference, no constraint,"
    "toute la journée, tte la journée, journée, journée entière, toute journée, toujours, à toute heure, toute heure,"
    "à tout moment, tout le temps, n'importe quand, n'importe quelle heure, peu importe, indifférent, aucune, aucun,"
    "pas de restriction, sans restriction, no restriction,"
    "ras, sans contrainte, aucune contrainte, pas de contrainte, pas de préférence, sans préférence, non stop,"
    "كامل اليوم, طوال اليوم, طول اليوم, طيلة اليوم, كل اليوم, اليوم كله, طوال النهار, طول النهار, كامل النهار,"
    "النهار الكل, النهار كامل, أي وقت, كل وقت, كل الأوقات, دائما, ديما, على مدار الساعة",
    # Another day than the one that is planned, perhaps
    "D": "tomorrow, weekend, week, weekdays, monday, tuesday, wednesday, thursday, friday, saturday, sunday, mon, tue,"
    "wed, thu, fri, sat, sun, demain, semaine, lundi, mardi, mercredi, jeudi, vendredi, samedi, dimanche, lun, mar,"
    "mer, jeu, ven, sam, dim, غدا, غد, غدوة, أسبوع, يوم الاثنين, الثلاثاء, الأربعاء, الخميس, الجمعة, السبت, الأحد",
    # "Le matin" after a time is a limit of its own, where "du matin" only says a.m.
    "L": "le, l",
    "": "the, in, is, only, just, this, today, every day, daily, o clock, oclock, please, la, les, en, dans, ce, cet,"
    "cette, est, ne, n, que, qu, seulement, uniquement, aujourd hui, tous les jours, svp, h, heure, heures, في, ف, مع,"
    "س, متاع, ساعة, على الساعة, فقط, كان, برك, فترة, خلال, اليوم, هذا, يوميا, كل يوم",
}
# In hours. An end that nobody means is left open, so that the shift decides.
_PARTS = {
    (None, 12): "morning, mornings, matin, matins, matinée, mat, toute la matinée, all morning, صباح, صباحا, صبح,"
    "صباحية, صباحي",
    (None, 10): "early morning, tôt le matin, matin tôt, début de matinée, début matinée, الصباح الباكر, الصباح بكري,"
    "صباحا باكرا",
    (10, 12): "late morning, fin de matinée, fin matinée, آخر الصباح",
    (12, None): "afternoon, afternoons, après midi, apresmidi, aprem, aprèm, apm, ap midi, tout l'après midi,"
    "toute l'après midi, all afternoon, بعد الظهر, بعد الظهيرة, بعد الزوال, مساء, مسائية, مسائي, عشية, عشوية",
    (12, 15): "early afternoon, début d'après midi, début après midi, أول العشية",
    (16, None): "late afternoon, end of day, end of the day, fin d'après midi, fin après midi, fin de journée,"
    "آخر النهار, آخر العشية",
    (18, None): "evening, evenings, tonight, soir, soirs, soirée",
}
_MERIDIEMS = {(None, 12): "am, a m, ص", (12, None): "pm, p m, م, ظهرا, زوالا, عصرا"}
_CERTAIN_HOURS = {
    12: "noon, midday, midi, ظهر, زوال, منتصف النهار, نصف النهار, نص النهار",
    13: "ماضي ساعة",
    14: "ماضي ساعتين",
    24: "midnight, minuit, منتصف الليل, نص الليل",
}
# Not "one" or "une": "après une heure" may be a delay.
_HOURS = (
    "واحدة",
    "two, deux, ثانية",
    "three, trois, ثالثة, ثلاثة",
    "four, quatre, رابعة, أربعة, لاربعة",
    "five, cinq, خامسة, خمسة",
    "six, سادسة, ستة",
    "seven, sept, سابعة, سبعة",
    "eight, huit, ثامنة, ثمانية, ثمنية",
    "nine, neuf, تاسعة, تسعة",
    "ten, dix, عاشرة, عشرة",
    "eleven, onze, الحادية عشرة, الحادية عشر, حداش, احداش",
    "twelve, douze, الثانية عشرة, الثانية عشر",
)
_PAST_THE_HOUR = {
    30: "et demie, et demi, ونصف, ونص, و نصف, و نص",
    15: "et quart, وربع, و ربع",
    -15: "moins le quart, moins quart, إلا ربع, غير ربع",
}
_SIGNS = {
    **dict.fromkeys("-—~→←", "U"),
    **dict.fromkeys(",;\n", ","),
    **dict.fromkeys(">≥", "A"),
    **dict.fromkeys("<≤", "B"),
    **dict.fromkeys("/|", "|"),
    **{"&": "&", "+": "+"},
    **dict.fromkeys(".:()[]\"'=!«»“”", ""),
}
_REWRITINGS = {
    r"\b24 ?h? ?(?:/|sur|على) ?(?:24|7) ?h?|\bh ?24\b|^24 ?(?:h|hours|heures|ساعة)$": " always ",
    r"\b7 ?j? ?/ ?7 ?j?": " ",
    r"->|=>|--": "-",
    r"^(\d\d?[h:]\d*) ?[/>] ?(\d\d?[h:]\d*)$": r"\1-\2",
    r"(\d[\dh:]*) (au plus t(?:ard|[oô]t))": r"\2 \1",
    r"\bو(?=ال..)": "و ",  # `words` would drop this "and" with the article
    r"\b(apr[eèé]s|apr?|week|non)[-‑]": r"\1 ",
    # Tunisian in Latin letters
    r"\b(?:f?e?l ?)?3a?ch(?:i|ii|iy)y?a\b": " afternoon ",
    r"\b(?:f?e?[ls] ?)?sb[ae]+[h7]\b": " morning ",
    r"\bba3e?d\b": " after ",
    r"\b[9qk]bal\b": " before ",
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|(?<![\d:h])\d\d?/\d\d?(?![\d:h])|\d\d?\.\d\d?\.\d{2,4}")
_PIECE = re.compile(
    r"(?P<compact>[012]\d[0-5][05])(?!\d)"
    r"|(?P<hour>\d\d?)(?!\d)(?:"
    r"(?: ?: ?|\.|,(?=[03]0)| ?(?:h|heures?|س) ?(?=\d\d(?! ?[h:\d])))(?P<minute>[0-5]\d)(?!\d)"
    r"(?P<seconds>:\d\d(?:\.\d+)?)?(?: ?(?:mn|min)\b)?"
    r"| ?(?:h|hrs?|س)(?![^\W\d_]))?"
    r"|(?P<letters>[^\W\d_](?:[^\W\d_]|[ '.\u064b-\u0652\u0300-\u036f])*)|(?P<sign>[^ ])"
)


def time_tokens(text: str) -> list[Token]:
    """Raises CellError if a word is unknown, or if the text names a day."""
    if len(text) > _LONGEST_TEXT:
        raise CellError("unread_time")
    plain = ",".join(map(western, unguarded(text).lower().splitlines()))
    for pattern, replacement in _REWRITINGS.items():
        plain = re.sub(pattern, replacement, plain)
    found = [token for piece in _PIECE.finditer(plain) for token in _tokens(piece)]
    if _DATE.search(plain) or Token("D") in found:
        raise CellError("names_a_day")
    tokens: list[Token] = []
    for token in found:
        if token.kind == "Q" and tokens and tokens[-1].kind == "T":
            tokens[-1] = tokens[-1]._replace(first=(tokens[-1].first or 0) + (token.first or 0))
        elif token.kind in ("?", "Q"):
            raise CellError("unread_time")
        elif token.kind:
            tokens.append(token)
    return tokens


def _tokens(piece: re.Match[str]) -> Iterator[Token]:
    if piece["letters"]:
        yield from _known_phrases(words(piece["letters"]))
    elif piece["sign"]:
        yield Token(_SIGNS.get(piece["sign"], "?"))
    else:
        hour, minute = (
            (piece["compact"][:2], piece["compact"][2:]) if piece["compact"] else piece.group("hour", "minute")
        )
        minutes = 60 * int(hour) + int(minute or 0)
        is_certain = hour.startswith("0") or int(hour) >= 12 or bool(piece["seconds"])
        yield Token("T", minutes, is_certain=is_certain) if minutes <= 2 * NOON else Token("?")


def _known_phrases(said: tuple[str, ...]) -> Iterator[Token]:
    """The longest phrase at each place."""
    lexicon = _lexicon()
    while said:
        size = next((size for size in range(_LONGEST_PHRASE, 0, -1) if said[:size] in lexicon), 0)
        if size:
            yield lexicon[said[:size]]
            said = said[size:]
        elif joined := re.fullmatch("(و|لل|ل|فال|فل|مال)(.{2,})", said[0]):  # Arabic joins small words to the next
            yield Token({"و": "&", "ل": "U", "ف": "", "م": "F"}[joined[1][0]])
            said = (*words(joined[2]), *said[1:])
        else:
            yield Token("?")
            said = said[1:]


@cache
def _lexicon() -> dict[tuple[str, ...], Token]:
    def part(kind: str, hours: tuple[int | None, int | None]) -> Token:
        first, last = (None if hour is None else 60 * hour for hour in hours)
        return Token(kind, first, last)

    listings = [
        *((Token(kind), listing) for kind, listing in _WORDS.items()),
        *((part("P", hours), listing) for hours, listing in _PARTS.items()),
        *((part("M", hours), listing) for hours, listing in _MERIDIEMS.items()),
        *((Token("T", 60 * hour, is_certain=True), listing) for hour, listing in _CERTAIN_HOURS.items()),
        *((Token("T", 60 * hour), listing) for hour, listing in enumerate(_HOURS, 1)),
        *((Token("Q", minutes), listing) for minutes, listing in _PAST_THE_HOUR.items()),
    ]
    return {words(name): token for token, listing in listings for name in listing.split(",")}
