"""Columns that hold one end of a span of time, under a header such as "Disponible de", "Jusqu'à" or only "À"."""

from collections.abc import Iterator, Sequence
from statistics import median

from modtop._intake.columns import header_words
from modtop._intake.columns.column_cells import are_flags, mostly
from modtop._intake.columns.doubts import Column
from modtop._intake.columns.header_parts import header_parts
from modtop._intake.columns.headers import LOOSE, PLAIN, QUALIFIED, Claim, Matcher
from modtop._intake.values.time_spans import is_lone_time, parse_end
from modtop._intake.vocabulary import AVAILABILITY, HOURS
from modtop._intake.words import phrases
from modtop._model.clock import clock_minutes

_SHORTEST_SPAN_MIN = 30
_BEFORE_THE_SPANS_OWN = 50  # "Disponibilité (de)" is also an exact name of the whole span


def end_claims(matcher: Matcher, columns: Sequence[Column]) -> Iterator[tuple[Claim, Column]]:
    """A header that says only "Début" or "Fin" needs its counterpart, and times unlike those of a log of calls."""
    span, *ends = AVAILABILITY if AVAILABILITY[0] in matcher.roles else HOURS
    bare: dict[bool, Column] = {}
    for column in columns:
        is_last = _is_last(column)
        if is_last is None or column.says(header_words.AGAINST[span]):
            continue
        if are_flags(column.cells) or not mostly(is_lone_time, column.cells):
            continue
        if column.says(header_words.SPAN_WORDS[span]) and (column.cells or not _names(matcher, column, span)):
            yield Claim(ends[is_last], PLAIN, QUALIFIED, _BEFORE_THE_SPANS_OWN), column
        elif set(header_parts(column.header).words) <= phrases(header_words.BARE_END_WORDS):
            bare.setdefault(is_last, column)
    if len(bare) == 2 and _are_chosen_times(bare[False], bare[True]):
        yield from ((Claim(ends[is_last], PLAIN, LOOSE), column) for is_last, column in bare.items())


def _names(matcher: Matcher, column: Column, role: str) -> bool:
    return any(claim.role == role and claim.is_beyond_doubt for claim in matcher.claims(column.header))


def _is_last(column: Column) -> bool | None:
    """Which end the header names, if only one. "De" and "à" count only at its end."""
    said = header_parts(column.header).words
    if column.says("not, pas, ليس, midi, noon, ظهر"):  # "Pas avant" is a start, and "Après-midi" is neither
        return None
    first, last = (column.says(listing) for listing in (header_words.FROM_WORDS, header_words.UNTIL_WORDS))
    if first and last and column.says("ouverture, opening"):  # "Ouverture jusqu'à"
        return True
    if not (first or last):
        first, last = (bool(phrases(listing).intersection(said[-1:])) for listing in ("de, du, من", "à, au"))
    return None if first == last else last


def _are_chosen_times(first: Column, last: Column) -> bool:
    """People name round times that lie well apart; a machine records 09:12 to 09:15."""
    starts, ends = (
        [clock_minutes(parse_end(cell, False)[0] or "0:00") for cell in column.cells if is_lone_time(cell)]
        for column in (first, last)
    )
    if all(map(str.isdecimal, (*first.cells, *last.cells))):  # the limits of anything, such as an age band
        return False
    times = [*starts, *ends]
    are_apart = not (starts and ends) or abs(median(ends) - median(starts)) >= _SHORTEST_SPAN_MIN
    return bool(times) and are_apart and sum(time % 15 == 0 for time in times) >= 0.8 * len(times)
