"""A span of the day as people type it: "après 14h", "9h-11h", "pas le matin", "بعد الظهر".

A text is read only if every word is known and the whole means one span. Anything else raises CellError.
"""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from modtop._i18n import _
from modtop._intake.values.cells import CellError, is_blank, western
from modtop._intake.values.time_words import NOON, Token, time_tokens
from modtop._model.clock import DAY_MIN, Window, clock_text

# The first and the last time, as a scenario holds them. None is an open end.
Span = tuple[str | None, str | None]

_WORKING_DAY = Window(8 * 60, 18 * 60)
_LAST_SMALL_HOUR = 6  # "après 2h" is in the afternoon, and "après 7h" in the morning

# Over the kinds of tokens. A clause is a range, a limit, a part of the day, or the whole day.
_CLAUSE = re.compile(
    r"(?P<range>E[TP][&U@][TP]|[FA]?T[U@]+[TP]|[FA]P[U@]+[TP]|P[U@]+P)"
    r"|(?P<after>[AF]@?T\+?|T\+(?![TP])|TU$|AP)"
    r"|(?P<before>[BU]@?[TP])"
    r"|(?P<part>F?[PM](?:U(?=T[U@]))?)"
    r"|(?P<whole>W)"
    r"|(?P<joint>[&+|,])"
)


class _Clause(NamedTuple):
    window: Window
    is_part: bool  # of the day, such as the morning
    joint: str  # what parts it from the clause before, if anything does


def parse_span(text: str, shift: Window = _WORKING_DAY) -> Span:
    """`shift` tells whether "2h" may be at night."""
    return _as_span(_window(_tokens(text), shift), shift)


def parse_end(text: str, is_last: bool, shift: Window = _WORKING_DAY) -> Span:
    """A cell of a column "from" or "until": a time, a part of the day, or a span in full."""
    tokens = _tokens(text)
    if re.fullmatch("@?T|P", _kinds(tokens)):
        time = tokens[-1]
        tokens = [Token("B" if is_last else "A"), time]
        if time.kind == "P":
            return _as_span(Window(latest=_end(time)) if is_last else Window(_start(time)), shift)
    return _as_span(_window(tokens, shift), shift)


def parse_ends(first: str, last: str, shift: Window = _WORKING_DAY) -> Span | None:
    """Two cells that each hold one time, read together since "6" may depend on "14". None for any other cells."""
    if not (is_lone_time(first) and is_lone_time(last)):
        return None
    return _as_span(_range(_tokens(first)[-1], _tokens(last)[-1], None, shift), shift)


def is_lone_time(text: str) -> bool:
    try:
        return _kinds(_tokens(text)) in ("T", "@T")
    except CellError:
        return False


def states_a_span(text: str) -> bool:
    """Whether the text says when, as opposed to a yes, a lone time or a date."""
    try:
        parse_span(text)
    except CellError as error:
        return error.code == "two_spans"
    return bool(re.search("[TPMW]", _kinds(_tokens(text))))


def span_text(first: str | float | None, last: str | float | None) -> str:
    """In a form that `parse_span` reads back. Empty for the whole day."""
    start, end = (time if time is None or isinstance(time, str) else clock_text(time) for time in (first, last))
    start, end = (time and time.zfill(5) for time in (start, end))
    if start and end:
        return f"{start}-{end}"
    if start:
        return _("from {time}").format(time=start)
    return _("until {time}").format(time=end) if end else ""


def _tokens(text: str) -> list[Token]:
    """With each a.m. or p.m. applied to its time."""
    if is_blank(text):
        return []
    if (minutes := _spreadsheet_time(western(text))) is not None:
        return [Token("T", minutes, is_certain=True)]
    tokens = time_tokens(text)
    if not _kinds(tokens).strip("L,"):
        raise CellError("unread_time")
    for found in reversed(list(re.finditer("T(?:M|FL?P|P(?![FAE]?T))", _kinds(tokens)))):
        time, half = tokens[found.start()], tokens[found.end() - 1]
        tokens[found.start() : found.end()] = [_in_half(time, half)]
    return [token for token in tokens if token.kind != "L"]


def _spreadsheet_time(text: str) -> int | None:
    """A time cell that has lost its format: a fraction of a day, or a time on the spreadsheet's day zero."""
    if re.fullmatch(r"0[.,]\d+", text):
        return round(float(text.replace(",", ".")) * DAY_MIN)
    if found := re.fullmatch(r"(?:1899-12-3[01]|1900-01-0[01]|1904-01-01)[ T](\d\d):(\d\d)[\d:.]*", text):
        return 60 * int(found[1]) + int(found[2])
    return DAY_MIN if text == "1 day, 0:00:00" else None


def _in_half(time: Token, half: Token) -> Token:
    minutes, is_morning = time.first or 0, _end(half) <= NOON
    if is_morning and minutes >= NOON + 60:
        raise CellError("unread_time")
    if is_morning and half.kind == "M":
        minutes %= NOON
    elif not is_morning and minutes < NOON:
        minutes += NOON
    return Token("T", minutes, is_certain=True)


def _window(tokens: Sequence[Token], shift: Window) -> Window:
    """What the text allows, less what it denies."""
    allowed: list[_Clause] = []
    denied: list[Window] = []
    for is_denied, piece in _pieces(tokens):
        clauses = list(_clauses(piece, shift))
        if is_denied:
            denied += _joined(clauses, is_denied)
        else:
            allowed += clauses
    if len(allowed) == 1 and not denied:
        return allowed[0].window  # even if it ends before it begins, which may mean overnight
    spans = _joined(allowed, is_denied=False) or [Window()]
    for gap in denied:
        rests = (
            rest
            for span in spans
            for rest in (_both(span, Window(latest=gap.earliest)), _both(span, Window(gap.latest)))
        )
        spans = [rest for rest in rests if rest.earliest < rest.latest]
    if denied and len(spans) > 1:  # "absent de 8h à 12h" does not offer the dawn
        day = Window(min(shift.earliest, _WORKING_DAY.earliest), max(shift.latest, _WORKING_DAY.latest))
        spans = [span for span in spans if _overlap(span, day)]
    if len(spans) != 1:
        raise CellError("two_spans" if spans else "unread_time")
    return spans[0]


def _pieces(tokens: Sequence[Token]) -> Iterator[tuple[bool, Sequence[Token]]]:
    """Runs of tokens, each with whether it is denied. A denial reaches to the next comma, yes or no."""
    kinds = _kinds(tokens)
    if only := re.fullmatch("Y?NY?W?,?X([^NX]+)", kinds):  # "absent sauf le matin"
        tokens, kinds = tokens[only.start(1) :], only[1]
    if re.search("N[^,]*X|[NX]Y*N", kinds):  # two denials
        raise CellError("unread_time")
    for part in re.finditer("[^,]+", kinds):
        if following := re.fullmatch("([^NXY]+?)U?(?:NY?|(Y))", part[0]):  # "le matin : non"
            yield not following[2], [Token(","), *tokens[part.start() : part.start() + following.end(1)]]
            continue
        for run in re.finditer("([NX]?)Y*([^NXY]*)", part[0]):
            start, end = (part.start() + at for at in run.span(2))
            is_bare = not re.search("[TPMW]", run[2])
            if is_bare and (run[1] or ("Y" in run[0] and "N" in part[0] and run.start())):
                raise CellError("unread_time")
            if run[2]:
                yield bool(run[1]), [Token(",")] * (not run[1]) + [*tokens[start:end]]


def _clauses(tokens: Sequence[Token], shift: Window) -> Iterator[_Clause]:
    kinds, at, joint = _kinds(tokens), 0, ""
    parts = [token for token in tokens if token.kind == "P"]
    half = parts[0] if len(parts) == 1 and not re.search("[&+|,]", kinds.strip("&,")) else None  # "le soir après 7h"
    while at < len(kinds):
        if not (found := _CLAUSE.match(kinds, at)):
            raise CellError("lone_time" if kinds.lstrip(",@") == "T" else "unread_time")
        at = found.end()
        if found.lastgroup == "joint":
            joint = "|" if "|" in (joint, found[0]) else found[0]
            continue
        times = [token for token in tokens[found.start() : at] if token.kind in "TPM"]
        yield _Clause(_clause_window(found.lastgroup or "", times, half, shift), found.lastgroup == "part", joint)
        joint = ""


def _clause_window(form: str, times: Sequence[Token], half: Token | None, shift: Window) -> Window:
    if form == "whole":
        return Window()
    if form == "range":
        return _range(times[0], times[1], half, shift)
    [time] = times
    if form == "part":
        return Window(_start(time), _end(time))
    if time.kind == "T":
        minutes = _minutes(time, half, shift)
        return Window(minutes) if form == "after" else Window(latest=minutes)
    if form == "before":
        return Window(latest=time.last or _start(time))
    if time.first is None:  # "dès le matin" and "après le matin" are opposites
        raise CellError("unread_time")
    return Window(time.first)


def _range(first: Token, last: Token, half: Token | None, shift: Window) -> Window:
    half = None if half in (first, last) else half
    start = _minutes(first, half, shift) if first.kind == "T" else _start(first)
    end = _minutes(last, half, shift) if last.kind == "T" else _end(last)
    typed_start, typed_end = first.first or 0, last.first or 0
    if first.kind == last.kind == "T":
        if start > end and start > typed_start:  # the start was moved past the end: "6h-14h", "2-7"
            if last.is_certain or (typed_start >= 5 * 60 and typed_end >= 8 * 60):
                start = typed_start
            elif end < NOON:
                end += NOON
        if start > end > typed_end:  # "22h-2h"
            end = typed_end
    return Window(start, end)


def _minutes(time: Token, half: Token | None, shift: Window) -> int:
    minutes = time.first or 0
    if time.is_certain or minutes >= NOON:
        return minutes
    if half is not None and (_end(half) <= NOON or _start(half) > NOON):
        return minutes if _end(half) <= NOON else minutes + NOON
    means_afternoon = minutes // 60 <= _LAST_SMALL_HOUR
    is_at_night = _is_within(minutes, shift) and not _is_within(minutes + NOON, shift)
    return minutes + NOON if means_afternoon and not is_at_night else minutes


def _joined(clauses: Sequence[_Clause], is_denied: bool) -> list[Window]:
    """A clause narrows the one before it, as in "le matin après 9h". One that cannot do so adds a span."""
    spans: list[Window] = []
    for before, (window, is_part, joint) in zip([None, *clauses], clauses, strict=False):
        if window.is_empty:
            raise CellError("unread_time")
        if before is None or joint == "|" or (before.is_part and is_part):
            spans.append(window)
            continue
        overlaps = _overlap(spans[-1], window)
        if is_denied and overlaps == bool(joint):  # unclear how far the denial reaches
            raise CellError("unread_time")
        open_ends = [[*map(math.isinf, span)] for span in (spans[-1], window)]
        is_another = open_ends[0] == open_ends[1] and (joint in ("&", "+") or (bool(joint) and not any(open_ends[0])))
        spans.append(_both(spans.pop(), window) if overlaps and not is_another else window)
    merged: list[Window] = []
    for span in sorted(spans):
        if merged and span.earliest <= merged[-1].latest:
            merged[-1] = Window(merged[-1].earliest, max(merged[-1].latest, span.latest))
        else:
            merged.append(span)
    return merged


def _as_span(window: Window, shift: Window) -> Span:
    """Midnight is an open end, except on a night shift: as a clock time it could be read on the wrong day."""
    first, last = window
    if not _is_within(0, shift):
        first = -math.inf if first == 0 else first
        last = math.inf if last == 0 or last >= DAY_MIN - 1 else last
    elif first == 0 and last >= DAY_MIN - 1:
        return None, None
    return clock_text(first) if math.isfinite(first) else None, clock_text(last) if math.isfinite(last) else None


def _is_within(minutes: int, shift: Window) -> bool:
    return any(shift.earliest < minutes + day < shift.latest for day in (0, DAY_MIN))


def _both(one: Window, other: Window) -> Window:
    return Window(max(one.earliest, other.earliest), min(one.latest, other.latest))


def _overlap(one: Window, other: Window) -> bool:
    both = _both(one, other)
    return both.earliest < both.latest


def _start(part: Token) -> float:
    return -math.inf if part.first is None else part.first


def _end(part: Token) -> float:
    return math.inf if part.last is None else part.last


def _kinds(tokens: Sequence[Token]) -> str:
    return "".join(token.kind for token in tokens)
