"""A day to plan, as immutable values. Change one with `dataclasses.replace`.

The annotations carry the limits of each field; `scenario_json` enforces them.
"""

import datetime as dt
import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Literal

from pydantic import Field, GetPydanticSchema
from pydantic_core import core_schema

from modtop._model.clock import DAY_MIN, Window, clock_minutes, window_near
from modtop._model.fields import Amount, Chance, Clock, Count, Id, Latitude, Longitude, Spread, Text, Time
from modtop._model.learned import Learned
from modtop._model.names import shown_day_name, shown_name, without_repeats
from modtop._model.reports import Report
from modtop._model.times import RoughPosition, Times
from modtop._model.travel import Matrix, Place, Travel

DEFAULT_SERVICE_MIN = 10.0
MAX_PATIENTS = 20_000
MAX_AMBULANCES = 2_000

OpaqueMatrix = Annotated[Matrix | None, GetPydanticSchema(lambda *_: core_schema.any_schema())]
Position = Literal["known", "approximate", "assumed"]
Precision = Literal["exact", "street", "neighbourhood", "delegation", "not_found"]
Preference = Literal["fewest_minutes", "even_workloads", "urgent_first"]


@dataclass(frozen=True, kw_only=True)
class Site:
    id: Id
    name: Text = ""
    lat: Latitude | None = None
    lon: Longitude | None = None
    position: Position = "known"

    @property
    def shown_name(self) -> str:
        return shown_name(self.name)

    @property
    def label(self) -> str:
        """For people, in their language. A file that programs read takes `name`."""
        return self.shown_name or self.id


@dataclass(frozen=True, kw_only=True)
class Depot(Site):
    ambulances: Count

    @property
    def place(self) -> Place:
        return Place("depot", self.id, self.lat, self.lon)


@dataclass(frozen=True, kw_only=True)
class Hospital(Site):
    capacity: Count
    opens: Time | None = None  # specimens are handed over within these times
    closes: Time | None = None

    @property
    def place(self) -> Place:
        return Place("hospital", self.id, self.lat, self.lon)


@dataclass(frozen=True, kw_only=True)
class Fault:
    """A cell that could not be read, or only by a guess. It stays with its patient until it is mended."""

    field: str  # the Patient field, or the triage question, that it was meant for
    code: str
    text: str = ""  # as typed
    row: int | None = None


@dataclass(frozen=True, kw_only=True)
class Patient:
    id: Id
    name: Text = ""
    phone: Text = ""
    address: Text = ""
    note: Text = ""
    lat: Latitude | None = None
    lon: Longitude | None = None
    precision: Precision = "exact"
    doubtful: bool = False  # the position awaits review
    score: Amount | None
    service_min: Amount = DEFAULT_SERVICE_MIN
    # The call form. A question that is missing or None was left blank.
    answers: dict[str, bool | float | None] = field(default_factory=dict, hash=False)
    age_at_most: Amount | None = None  # where the list gave a range of ages, which starts at `answers["age"]`
    triaged: bool = False  # the score comes from the answers, and follows the weights
    faults: tuple[Fault, ...] = ()
    marks: tuple[Fault, ...] = ()  # guesses made in reading the list, which may have lowered the score
    other_columns: dict[str, Text] = field(default_factory=dict, hash=False)  # the list's other cells, by header
    must_visit: bool = False
    threshold_waived: bool = False  # may be planned though under the triage threshold
    excluded: bool = False
    absent: bool = False  # an ambulance came and could not test them
    refused: bool = False  # with `absent`: they were at home, and refused
    ambulance: str | None = None  # no other ambulance may visit
    days_waited: Count = 0
    not_before: Time | None = None  # the visit starts within these times
    not_after: Time | None = None
    household: Text = ""  # plannable patients who share it are one stop: all or none, one after another

    @property
    def place(self) -> Place:
        return Place("patient", self.id, self.lat, self.lon)

    @property
    def shown_address(self) -> str:
        """`address` keeps its repeated parts, because corrections and saved doors are remembered under it."""
        return without_repeats(self.address)

    @property
    def is_at_door(self) -> bool:
        """Whether the position is the home itself, rather than the centre of its street or quarter."""
        return self.precision == "exact" and not self.doubtful

    @property
    def door(self) -> Hashable:
        """A key that is equal for patients known to share an address, however rough its position is."""
        words = tuple(re.findall(r"\w+", self.address.casefold()))
        # Without a house number the words may be only a street's or a quarter's, which many households share.
        has_number = any(word.isdecimal() and len(word) < 4 for word in words)
        telephone = "" if has_number else re.sub(r"\D", "", self.phone)[-8:]
        return (self.lat, self.lon, self.precision, words, telephone) if words else self.id

    @property
    def shown_name(self) -> str:
        return shown_name(self.name)

    @property
    def label(self) -> str:
        """For people, in their language. A file that programs read takes `name`."""
        return self.shown_name or self.id


@dataclass(frozen=True, kw_only=True)
class Triage:
    weights: dict[str, Amount] = field(default_factory=dict, hash=False)
    threshold: Amount = 0.0
    # Scores given in a file may be on another scale than the form's, so they are exempt unless asked.
    threshold_for_given_scores: bool = False


@dataclass(frozen=True, kw_only=True)
class Break:
    """Due for each ambulance that starts by `not_before` and whose last handover is after `not_after`."""

    minutes: Amount
    not_before: Time  # it starts within these times
    not_after: Time


@dataclass(frozen=True, kw_only=True)
class Variation:
    """Coefficients of variation of lognormal factors on the planned minutes. The defaults are assumptions."""

    leg: Spread = 0.25
    visit: Spread = 0.3
    traffic: Spread = 0.1  # one more factor, on all of an ambulance's driving


@dataclass(frozen=True, kw_only=True)
class Handover:
    """The end of a trip, on a day of several: one that was made, or one within a locked route."""

    after: Id  # the trip's last patient
    hospital: Id
    at_min: Amount | None = None  # when it was made, after midnight; None if it is still to come


@dataclass(frozen=True, kw_only=True)
class Crew:
    """What sets one ambulance apart from the others of its depot, and how far its day has come."""

    ambulance: Id
    shift_min: Amount | None = None  # instead of Tmax
    start: Clock | None = None  # instead of the day's shift start
    out_of_service: bool = False  # makes no further visit; specimens on board still reach a laboratory
    locked: tuple[str, ...] | None = None  # exactly these further stops, in this order, then `hospital`
    hospital: str | None = None  # given with `locked`
    done: tuple[str, ...] = ()  # patients already tested; their specimens are on board until a handover is made
    at: str | None = None  # the patient at whose address it stands; None is its last handover's hospital, or the depot
    used_min: Amount = 0.0  # the minutes of its shift that have passed
    done_at_min: tuple[Amount, ...] = ()  # when each visit of `done` began, after midnight; empty if unknown
    handovers: tuple[Handover, ...] = ()  # in order
    break_at_min: Amount | None = None  # when it began its break

    @property
    def made_handovers(self) -> tuple[Handover, ...]:
        return tuple(handover for handover in self.handovers if handover.at_min is not None)

    @property
    def on_board(self) -> tuple[str, ...]:
        made = self.made_handovers
        return self.done[self.done.index(made[-1].after) + 1 :] if made else self.done


@dataclass(frozen=True)
class Ambulance:
    """One vehicle of a depot, with the day's defaults filled in."""

    id: str
    depot: Depot
    shift_min: float
    start_min: float  # the start of its shift, in minutes after midnight
    crew: Crew

    @property
    def shift_end_min(self) -> float:
        return self.start_min + self.shift_min


@dataclass(frozen=True, kw_only=True)
class Scenario:
    name: Text = ""
    tmax_min: Amount
    shift_start: Clock = "08:00"
    date: dt.date | None = None  # on which the shift starts
    travel: Travel = field(default_factory=Travel)
    depots: tuple[Depot, ...]
    hospitals: tuple[Hospital, ...]
    patients: tuple[Patient, ...]
    triage: Triage | None = None
    crews: tuple[Crew, ...] = ()
    log: tuple[Report, ...] = ()  # the reports that `crews` and the patients' absences already take into account
    must_visit_above: Amount | None = None
    waiting_bonus: Amount = 0.0  # points for each day waited
    prefer: Preference = "fewest_minutes"
    setup_min: Amount = 0.0  # once at each stop, before its first visit
    max_on_board_min: Amount | None = None  # from the start of a visit to the handover of its specimen
    max_trips: Annotated[int, Field(ge=1, le=100)] = 1
    handover_min: Amount = 0.0  # from a handover to the start of the next trip
    rest_break: Break | None = None  # in JSON, "break"
    variation: Variation = field(default_factory=Variation)
    learned: Learned | None = None
    on_time: Chance | None = None  # the least share of days on which each ambulance ends in time; None is no margin
    crew_columns: tuple[Text, ...] = ()  # the headers of `Patient.other_columns` that the crews' sheets show
    base_score: Amount = 0.0  # collected by every plan: OPLib counts its start node
    matrix: OpaqueMatrix = None  # in JSON, the `minutes` of `travel`

    @property
    def shown_name(self) -> str:
        return shown_day_name(self.name)

    @cached_property
    def patient_by_id(self) -> dict[str, Patient]:
        return {patient.id: patient for patient in self.patients}

    @cached_property
    def hospital_by_id(self) -> dict[str, Hospital]:
        return {hospital.id: hospital for hospital in self.hospitals}

    @cached_property
    def ambulance_by_id(self) -> dict[str, Ambulance]:
        """The whole fleet, depot by depot."""
        crews = {crew.ambulance: crew for crew in self.crews}
        fleet = {}
        for depot in self.depots:
            for number in range(1, depot.ambulances + 1):
                name = f"{depot.id}-{number}"
                crew = crews.get(name) or Crew(ambulance=name)
                shift_min = self.tmax_min if crew.shift_min is None else crew.shift_min
                start_min = clock_minutes(crew.start or self.shift_start)
                if self.shift.earliest - start_min > DAY_MIN / 2:  # after midnight, on a night shift
                    start_min += DAY_MIN
                fleet[name] = Ambulance(name, depot, shift_min, start_min, crew)
        return fleet

    @cached_property
    def shift(self) -> Window:
        start = clock_minutes(self.shift_start)
        return Window(start, start + self.tmax_min)

    @cached_property
    def tested(self) -> frozenset[str]:
        return frozenset(name for crew in self.crews for name in crew.done)

    @property
    def has_begun(self) -> bool:
        return any(crew.done or crew.used_min for crew in self.crews)

    @property
    def usual_visit_min(self) -> float:
        """For a patient who is added without minutes of their own."""
        return (self.learned and self.learned.figures.visit_min) or DEFAULT_SERVICE_MIN

    @property
    def measured_variation(self) -> tuple[str, ...]:
        """The fields of `variation` that were learned from reports, and have not been changed since."""
        figures = vars(self.learned.figures) if self.learned else {}
        return tuple(name for name, cv in vars(self.variation).items() if figures.get(f"{name}_variation") == cv)

    def availability(self, patient: Patient) -> Window:
        return window_near(patient.not_before, patient.not_after, self.shift)

    def hours(self, hospital: Hospital) -> Window:
        return window_near(hospital.opens, hospital.closes, self.shift)

    @cached_property
    def break_window(self) -> Window:
        rest = self.rest_break
        return window_near(rest.not_before, rest.not_after, self.shift) if rest else Window()

    @cached_property
    def has_timed_rules(self) -> bool:
        """Whether the day has a rule, other than the margin, that makes a route more than its legs and visits."""
        return bool(
            self.setup_min
            or self.max_on_board_min is not None
            or self.max_trips > 1
            or self.rest_break
            or any(h.opens is not None or h.closes is not None for h in self.hospitals)
            or any(p.household or p.not_before is not None or p.not_after is not None for p in self.patients)
            or any(crew.handovers for crew in self.crews)
        )

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """Every place of the day, in the order of a matrix's rows: depots, hospitals, patients."""
        everything: list[Depot | Hospital | Patient] = [*self.depots, *self.hospitals, *self.patients]
        return tuple(item.place for item in everything)

    @cached_property
    def rough_positions(self) -> dict[Place, RoughPosition]:
        """The minutes to the door of each roughly placed patient. A leg takes at least the sum for its two ends."""
        minutes = ((patient, self.travel.minutes_to_door(patient.precision)) for patient in self.patients)
        return {patient.place: RoughPosition(to_door, patient.door) for patient, to_door in minutes if to_door}

    @cached_property
    def times(self) -> Times:
        return Times(self.places, self.travel, self.matrix, self.rough_positions)

    def points(self, patient: Patient) -> float:
        """What a visit adds to the plan's score."""
        return (patient.score or 0.0) + self.waiting_bonus * patient.days_waited

    def is_must(self, patient: Patient) -> bool:
        if patient.excluded or patient.absent:
            return False
        above = self.must_visit_above
        return patient.must_visit or (above is not None and (patient.score or 0.0) > above)

    def is_located(self, place: Place) -> bool:
        has_position = place.lat is not None and place.lon is not None
        return has_position or (self.matrix is not None and place in self.matrix.row_of)

    def why_unplannable(self, patient: Patient) -> str | None:
        """The reason code that keeps a patient out of every plan, if there is one."""
        if patient.absent:
            return "refused" if patient.refused else "absent"
        if patient.excluded:
            return "excluded"
        if patient.faults:
            return "bad_row"
        if patient.score is None:
            return "no_score"
        if not self.is_located(patient.place):
            return "no_location"
        if self.is_under_threshold(patient) and not (patient.must_visit or patient.threshold_waived):
            return "under_threshold"
        return None

    def is_under_threshold(self, patient: Patient) -> bool:
        triage = self.triage
        if triage is None or not (patient.triaged or triage.threshold_for_given_scores):
            return False
        return (patient.score or 0.0) < triage.threshold

    def standing_place(self, ambulance: Ambulance) -> Place:
        """Where the rest of an ambulance's route begins: a patient's address, its last hospital, or its depot."""
        crew = ambulance.crew
        if crew.at is not None:
            return self.patient_by_id[crew.at].place
        made = crew.made_handovers
        return self.hospital_by_id[made[-1].hospital].place if made else ambulance.depot.place
