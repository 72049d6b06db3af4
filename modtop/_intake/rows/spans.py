"""A row's availability or opening hours, from one column or two."""

from collections.abc import Callable, Sequence
from functools import partial

from modtop._intake.rows.records import Record
from modtop._intake.values.cells import CellError, is_blank, is_error, unguarded
from modtop._intake.values.time_spans import Span, parse_end, parse_ends, parse_span
from modtop._model.clock import Window


def span_of(record: Record, roles: Sequence[str], shift: Window, report: Callable[[str, str, str], None]) -> Span:
    """`roles` are those of the whole span and of its two ends, which come first if the row has both.

    A cell that is not understood sets no limit, and goes to `report` with its role, cause and text.
    """
    texts = ["" if is_blank(text := record.text(role)) else text for role in roles]
    if not any(texts):
        return None, None
    parsers: tuple[Callable[..., Span], ...] = (
        parse_span,
        partial(parse_end, is_last=False),
        partial(parse_end, is_last=True),
    )
    spans: list[Span] = []
    for role, text, parse in zip(roles, texts, parsers, strict=True):
        try:
            spans.append(parse(text, shift=shift))
        except CellError as error:
            report(role, "unread_time" if is_error(text) else error.code, unguarded(text))
            spans.append((None, None))
    whole, start, end = spans
    first, last = parse_ends(texts[1], texts[2], shift) or (start[0] or end[0], end[1] or start[1])
    return first or whole[0], last or whole[1]
