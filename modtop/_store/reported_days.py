"""Which stored days have visits with real times."""

from typing import NamedTuple

from modtop._store.database import database_path, transaction

_REAL_VISIT = "outcome = 'done' AND source != 'assumed'"


class Stamp(NamedTuple):
    """Different whenever the day or its reports are."""

    day_id: int
    version: tuple[object, ...]
    ambulances: frozenset[str]  # those whose reports are not another day's too


def latest_reported(most_days: int, enough_visits: int) -> list[Stamp]:
    """The newest first. A copy of a day has its reports, so each crew counts only in the day that has most of them."""
    if not database_path().exists():  # reading must not create a database
        return []
    days = f"""SELECT id, snapshot, plan, changed_at FROM days
        WHERE EXISTS (SELECT 1 FROM reports WHERE day = days.id AND {_REAL_VISIT}) ORDER BY id DESC"""
    # A crew's day is known by its first report. With min(), SQLite takes the bare columns from that row.
    crews = f"SELECT ambulance, id, at, count(*), min(number) FROM reports WHERE day = ? AND {_REAL_VISIT} GROUP BY 1"
    versions: dict[int, tuple[object, ...]] = {}
    owners: dict[tuple[str, str, float], tuple[int, int]] = {}
    with transaction() as db:
        for day_id, *version in db.execute(days).fetchall():
            versions[day_id] = tuple(version)
            for ambulance, report, at, visits, _first in db.execute(crews, (day_id,)):
                if visits >= owners.get((ambulance, report, at), (0, 0))[1]:
                    owners[ambulance, report, at] = day_id, visits
            if (
                len({day for day, _ in owners.values()}) >= most_days
                or sum(n for _, n in owners.values()) >= enough_visits
            ):
                break
    stamps = (
        Stamp(day_id, version, frozenset(crew[0] for crew, owner in owners.items() if owner[0] == day_id))
        for day_id, version in versions.items()
    )
    return [stamp for stamp in stamps if stamp.ambulances]
