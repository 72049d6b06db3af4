"""Decides which column holds what.

A *role* is something that a column can hold, such as the score. A *claim* is evidence, from a column's header or cells,
that it has a role. The strongest claim to each role wins.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from modtop._intake.columns import header_words
from modtop._intake.columns.column_cells import (
    are_flags,
    are_temperatures,
    fits,
    has_letters,
    is_fine_coordinate,
    is_level,
    is_mail,
    is_position,
    is_telephone,
    is_words,
    mostly,
    mostly_differ,
    names_symptoms,
    says_when,
)
from modtop._intake.columns.doubts import Column, Doubt, Surroundings, weighed
from modtop._intake.columns.header_parts import header_parts
from modtop._intake.columns.headers import EXACT, LOOSE, PLAIN, QUALIFIED, VAGUE, WEAK, Claim, Matcher
from modtop._intake.columns.time_columns import end_claims
from modtop._intake.vocabulary import (
    ADDRESS_PARTS,
    ANSWER_ROLES,
    AVAILABILITY,
    HOURS,
    JOINED,
    NAME_PARTS,
    POSITION,
    slot_of,
)
from modtop._intake.words import phrases

# Taking the first of two such columns could misplan the day, so both are kept and the list is refused.
_DECISIVE = ("lat", "lon", "score", "service_min", "capacity", "ambulances")
# The planner is told when one of these was known only by a weak name.
_REPORTED = ("score", "lat", "lon", "service_min", "household", *AVAILABILITY, *HOURS)


@dataclass
class Assignment:
    roles: dict[int, str] = field(default_factory=dict)
    guessed: list[int] = field(default_factory=list)  # columns whose header is none of the plain names
    doubts: list[Doubt] = field(default_factory=list)


def assign(matcher: Matcher, columns: Sequence[Column], chosen: Mapping[int, str | None]) -> Assignment:
    """`chosen` holds the planner's own choices, which come before any claim."""
    claims = [(claim, column) for column in columns if column.index not in chosen for claim in _claims(matcher, column)]
    claims = _without_the_forms_own(claims, columns)
    claims += end_claims(matcher, [column for column in columns if column.index not in chosen])
    roles = {*chosen.values(), *(claim.role for claim, column in claims if column.cells)}
    if "score" in matcher.roles:
        claims += _claims_of_cells([column for column in columns if column.index not in chosen], roles)
    around = Surroundings(
        has_answers=bool(roles.intersection(ANSWER_ROLES)),
        has_address=bool(roles.intersection(ADDRESS_PARTS)),
        is_log=any(column.says(header_words.LOG_WORDS) for column in columns),
    )
    found = Assignment({column: role for column, role in chosen.items() if role and column < len(columns)})
    holders: dict[str, tuple[Claim, Column] | None] = {slot_of(role): None for role in found.roles.values()}
    taken = set(chosen)
    for claim, column in sorted(claims, key=lambda pair: _order(*pair)):
        slot = slot_of(claim.role)
        if column.index in taken or (slot in holders and not _shares(claim, column, holders[slot])):
            continue
        if (verdict := weighed(claim, column, around)) is None:
            continue
        taken.add(column.index)
        holders.setdefault(slot, (claim, column))
        if isinstance(verdict, Doubt):
            found.doubts.append(verdict)
            continue
        found.roles[column.index] = verdict
        if claim.closeness > QUALIFIED or (claim.tier != PLAIN and slot in _REPORTED):
            found.guessed.append(column.index)
    return Assignment(dict(sorted(found.roles.items())), sorted(found.guessed), found.doubts)


def _claims(matcher: Matcher, column: Column) -> list[Claim]:
    """The header's claims that the cells support; if there are none, those of a further header row below it."""
    for label in (column.header, *column.labels):
        if claims := [claim for claim in matcher.claims(label) if _is_borne_out(claim, column)]:
            return claims
        if matcher.names_something_else(label):
            break
    return []


def _is_borne_out(claim: Claim, column: Column) -> bool:
    if claim.role == "household" and (claim.closeness == LOOSE or are_flags(column.cells)):
        return False
    if claim.role == "service_min" and says_when(column.cells):
        return False  # "Visit time" may ask when, not how long
    if claim.role == "availability" and claim.tier == VAGUE and column.cells and not says_when(column.cells):
        return False
    if claim.is_beyond_doubt:
        return not (claim.role in ADDRESS_PARTS and column.cells and mostly(is_mail, column.cells))
    if not column.cells:  # an empty "Note" must not hide that the scores are missing
        return column.is_of_empty_list or (claim.closeness != LOOSE and slot_of(claim.role) != "score")
    if claim.role in ("lat", "lon") and claim.closeness != EXACT and not mostly(is_fine_coordinate, column.cells):
        return False
    if claim.role == "score" and (claim.tier, claim.closeness) == (WEAK, EXACT) and column.is_about_priority:
        return fits("score", column.cells) or len(set(column.cells)) <= 8  # levels that the planner has to name
    if claim.role == "symptoms" and claim.tier == PLAIN:  # words that are not understood must mark their rows
        return mostly(is_words, column.cells) and mostly(has_letters, column.cells)
    return fits(claim.role, column.cells)


def _without_the_forms_own(claims: list[tuple[Claim, Column]], columns: Sequence[Column]) -> list[tuple[Claim, Column]]:
    """Drops the claims of columns that a form tool fills by itself, which describe whoever filled in the form.

    A name is kept if it does not follow a mail column, or if it is the only name and varies from row to row.
    """
    headers = [" ".join(header_parts(column.header).words) for column in columns]
    own = {
        headers.index(name)
        for signs, names in header_words.FORM_OWN_COLUMNS.items()
        if phrases(signs).intersection(headers)
        for name in phrases(names).intersection(headers)
    }
    others = [(claim, column) for claim, column in claims if column.index not in own]
    has_name = any(claim.role in NAME_PARTS and column.cells for claim, column in others)
    for claim, column in claims:
        if column.index in own and claim.role == "name":
            is_of_account = column.index > 0 and columns[column.index - 1].says(header_words.MAIL)
            if not is_of_account or (not has_name and mostly_differ(column.cells)):
                others.append((claim, column))
    return others


def _claims_of_cells(columns: Sequence[Column], roles: set[str | None]) -> Iterator[tuple[Claim, Column]]:
    """Claims from the cells alone, for a score, symptoms, fever, phone or position that no header names."""
    filled = [column for column in columns if column.cells]
    if not roles.intersection(("score", "rank", *ANSWER_ROLES)):
        prose = [column for column in filled if mostly(names_symptoms, column.cells)]
        yield from ((Claim("symptoms", PLAIN, LOOSE, 500), column) for column in prose)  # even from a column of notes
        for column in () if prose else filled:
            if mostly(is_level, column.cells):
                yield Claim("score", WEAK, QUALIFIED if column.says(header_words.LEVEL_WORDS) else LOOSE), column
    for column in filled:
        if (
            roles.intersection(ANSWER_ROLES)
            and not column.says(header_words.MEASURES)
            and are_temperatures(column.cells)
        ):
            yield Claim("fever", VAGUE, LOOSE), column
        if "phone" not in roles and column.says(header_words.NUMBER_WORDS) and mostly(is_telephone, column.cells):
            yield Claim("phone", VAGUE, LOOSE), column
        if not roles.intersection((*POSITION, *ADDRESS_PARTS)) and mostly(is_position, column.cells):
            yield Claim("position", VAGUE, LOOSE), column


def _order(claim: Claim, column: Column) -> tuple[bool, int, bool, int]:
    """Sort key for claims, the best first. For an id, name or phone, more distinct values win a tie."""
    variety = len(set(column.cells)) if claim.role in ("id", "name", "phone") else 0
    return not column.cells, -claim.strength, claim.role == "note", -variety


def _shares(claim: Claim, column: Column, holder: tuple[Claim, Column] | None) -> bool:
    """Whether a column may take a role that `holder` has already. `holder` is None if the planner chose it."""
    if claim.role in JOINED:
        is_of_another = column.says(header_words.CALLER) and not (holder and holder[1].says(header_words.CALLER))
        return bool(column.cells) and not is_of_another and not (claim.role == "age" and claim.closeness == LOOSE)
    if holder is None or slot_of(claim.role) not in _DECISIVE:
        return False
    return claim == holder[0] and bool(column.cells) and column.cells != holder[1].cells
