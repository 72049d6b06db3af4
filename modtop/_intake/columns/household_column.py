"""Whether a column headed "Foyer" or "Famille" labels households, or says something about each: a size, a surname."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from modtop._intake.values.cells import western
from modtop._intake.values.homes import household_label, read_address
from modtop._intake.vocabulary import ADDRESS_PARTS, POSITION

_LARGEST_HOUSEHOLD = 15


def labels_households(rows: Sequence[Sequence[str]], column: int, roles: Mapping[int, str], is_plain: bool) -> bool:
    """Values that could be something else count only if those who share one mostly share a place too.

    `is_plain` says that the header is a plain name for a household, which "Famille" is not.
    """
    placing = [at for at, role in roles.items() if role in (*POSITION, *ADDRESS_PARTS)]
    members = defaultdict(list)
    for row in rows:
        if column < len(row) and (label := household_label(row[column])):
            members[label].append([row[at] if at < len(row) else "" for at in placing])
    if all(label.isdecimal() and len(label) < 3 and int(label) <= _LARGEST_HOUSEHOLD for label in members):
        is_numbering = len(members) > 1 and [*map(int, members)] == [*range(1, len(members) + 1)]
        if is_numbering and max(map(len, members.values())) <= _LARGEST_HOUSEHOLD:
            return True
    elif is_plain or all(re.search(r"\d", label) for label in members):
        return True
    together = [_is_one_place(places[0], other) for places in members.values() for other in places[1:]]
    return 2 * sum(together) >= len(together) and (bool(together) or not all(map(str.isdecimal, members)))


def _is_one_place(one: Sequence[str], other: Sequence[str]) -> bool:
    """A blank agrees with anything: a family's address is often written once."""
    return all(_rounded(own) == _rounded(theirs) for own, theirs in zip(one, other, strict=True) if own and theirs)


def _rounded(cell: str) -> object:
    coordinates = re.findall(r"\d+[.,]\d{1,3}", western(cell))
    return coordinates or read_address(cell).key
