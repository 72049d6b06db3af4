"""Plans to export, made without the solver so that they are quick and never change."""

from dataclasses import replace

from modtop._model.evaluation import evaluate_shift
from modtop._model.scenario import Break, Crew, Depot, Fault, Handover, Hospital, Patient, Scenario
from modtop._model.trips import Itinerary
from modtop._planning.assembly import assemble
from tests.days import street_day

AWKWARD = ["=1+1", "<b>{{7*7}}</b>", "`${1+1}`", "![x](x.png)", "{nb} **a** _x0041_", "@SUM(A1);-2", 'say "hi", ok']


def planned(scenario, routes, bound=None):
    """Routes are (ambulance, patients, hospital), and an ambulance's trips come in order."""
    trips = {}
    for ambulance, patients, hospital in routes:
        trips.setdefault(ambulance, []).append(Itinerary(tuple(patients), hospital))
    timed = [route for name, own in trips.items() for route in evaluate_shift(scenario, name, own).routes]
    return scenario, assemble(scenario, timed, bound)


def office_day():
    def patient(id, name, lat, lon, score, **more):
        return Patient(id=id, name=name, lat=lat, lon=lon, score=score, **more)

    return Scenario(
        name="Synthetic Monday",
        tmax_min=180,
        depots=(Depot(id="D1", name="SAMU", lat=36.8023, lon=10.155, ambulances=3),),
        hospitals=(
            Hospital(id="O1", name="Charles Nicolle", lat=36.8028, lon=10.1614, capacity=5),
            Hospital(id="O2", name="مستشفى 20 مارس", lat=36.8660, lon=10.2900, capacity=1),
        ),
        patients=(
            patient("007", "Hélène Aïssa", 36.8412, 10.1921, 80, phone="071000001", address="12, rue d'Égypte"),
            patient("008", "محمد بن علي", 36.8095, 10.1342, 35.5, phone="+216 71 000 002", address="نهج 15 أريانة"),
            patient("P3", "Third Person", 36.8200, 10.1500, 60, note="Second floor"),
            patient("P4", "Fourth Person", 36.8300, 10.1700, 50, address="Cité النصر 2 أريانة", precision="delegation"),
            patient("P5", "Fifth Person", 36.8500, 10.1600, 45),
            patient("P6", "Sixth Person", 36.8781, 10.3247, 70),
            patient("P7", "Mild Case", 36.7531, 10.2234, 10),
            patient("P8", "Graver Case", 36.7600, 10.2000, 20),
            patient("P9", "Lost Address", None, None, 90, address="Nowhere Lane"),
            patient("P10", "Bad Row", 36.8, 10.1, None, faults=(Fault(field="score", code="not_a_number"),)),
        ),
    )


_ROUTES = [("D1-1", ["008", "P3", "P4", "P5", "007"], "O1"), ("D1-2", ["P6"], "O2")]


def office_plan():
    return planned(office_day(), _ROUTES, bound=345)


def plan_under_way():
    crew = Crew(ambulance="D1-1", done=("008", "P3"), at="P3", used_min=60)
    return planned(replace(office_day(), crews=(crew,)), _ROUTES)


def real_day(**changes):
    """On one street, with 5 min of set-up, 10 for a visit and 10 after a handover. D-1's day is:

    P1 08:15, P2 and P3 (a household) 08:40 and 08:50, a wait at H1 from 09:10 to 09:30;
    P4 10:30 after a wait, the break from 10:40 to 11:10, P5 11:25, H2 11:45.
    """
    places = [(10, 50), (20, 40), (20, 30), (40, 20), (50, 10), (5, 60), (7, 5)]
    day = street_day(places, tmax=300, ambulances=3, hospitals=((30, 9), (60, 9)), service=10)
    own = {"P2": {"household": "F1"}, "P3": {"household": "F1"}, "P4": {"not_before": "10:30"}}
    own["P7"] = {"not_before": 420, "not_after": "07:30"}
    rules = {"setup_min": 5, "max_trips": 2, "handover_min": 10}
    return replace(
        day,
        patients=tuple(replace(p, name=f"Name{p.id[1]}", **own.get(p.id, {})) for p in day.patients),
        hospitals=(replace(day.hospitals[0], opens="09:30", closes="14:00"), day.hospitals[1]),
        rest_break=Break(minutes=30, not_before="10:35", not_after="10:50"),
        **rules | changes,
    )


_TRIPS = [("D-1", ["P1", "P2", "P3"], "H1"), ("D-1", ["P4", "P5"], "H2"), ("D-2", ["P6"], "H1")]


def real_plan(**changes):
    return planned(real_day(**changes), _TRIPS, bound=215)


def real_plan_under_way():
    """D-1 has made its first trip and its break, and has tested P4."""
    crew = Crew(
        ambulance="D-1",
        done=("P1", "P2", "P3", "P4"),
        done_at_min=(495, 520, 530, 680),
        handovers=(Handover(after="P3", hospital="H1", at_min=570),),
        break_at_min=640,
        at="P4",
        used_min=210,
    )
    return real_plan(crews=(crew,))


def plan_named(text):
    """With the text as the name of the day and of each site and patient, and as an id, address and telephone."""
    day = office_day()
    patients = [replace(patient, name=text, address=text, phone=text, note=text) for patient in day.patients]
    patients[6] = replace(patients[6], id=text)
    depots, hospitals = (tuple(replace(site, name=text) for site in sites) for sites in (day.depots, day.hospitals))
    return planned(replace(day, name=text, patients=tuple(patients), depots=depots, hospitals=hospitals), _ROUTES)
