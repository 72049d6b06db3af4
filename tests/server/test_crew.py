"""The crews' page as a phone sees it, without a browser."""

import asyncio
import gzip
import json
from dataclasses import replace
from io import BytesIO

import httpx
import pytest
from pypdf import PdfReader
from starlette.responses import PlainTextResponse

from modtop._export.formats import render
from modtop._geo.geocoding.doors import names_one_door
from modtop._geo.geocoding.placing import locate_patients
from modtop._i18n import LANGUAGES, _, language
from modtop._model.evaluation import evaluate
from modtop._model.scenario import Break
from modtop._planning.assembly import assemble
from modtop._planning.office import live
from modtop._planning.office.addresses import OfficeGeocoder, with_saved_doors
from modtop._server.crew import links, messages, routes
from modtop._server.crew.limits import RateLimit
from modtop._server.crew.texts import TEXTS
from modtop._server.crew.view import number_to_dial
from modtop._store import backups, days, erasure, history, people
from tests.days import street_day
from tests.server.crews import DATE, ROUTES, at, crews_day, linked_day, plan_with, replan, tap, url_of
from tests.store.helpers import plan_visiting, stored_bytes, with_patient

DOOR = {"kind": "door", "lat": 36.812345, "lon": 10.154321, "accuracy": 8}


class Office:
    """The crews' routes in front of a stand-in for the dashboard, on a clock that the test sets."""

    def __init__(self, monkeypatch):
        self.now = at("07:30")
        monkeypatch.setattr(live, "city_now", lambda: self.now)
        self.app = routes.CrewPages(PlainTextResponse("the dashboard"))

    def open(self, scenario=None, plan=None):
        self.day_id = linked_day(scenario or crews_day(), plan=plan)
        self.now = at("10:00")
        return self

    def token(self, ambulance="D-1"):
        return url_of(self.day_id, ambulance).partition("#")[2]

    async def asking(self, path, token="", body=None, **headers):
        async with httpx.AsyncClient(transport=httpx.ASGITransport(self.app), base_url="http://proxy") as client:
            content = body if isinstance(body, bytes | None) else json.dumps(body)
            headers = {name.replace("_", "-"): value for name, value in headers.items()}
            headers["authorization"] = f"Bearer {token}"
            return await client.request("GET" if body is None else "POST", path, content=content, headers=headers)

    def ask(self, *arguments, **headers):
        return asyncio.run(self.asking(*arguments, **headers))

    def view(self, ambulance="D-1"):
        return self.ask("/crew/day", self.token(ambulance)).json()

    def send(self, *sent, by="D-1"):
        return self.ask("/crew/reports", self.token(by), sent).json()["accepted"]

    @property
    def day(self):
        return days.read_day(self.day_id)

    def log(self):
        return [(r.ambulance, r.outcome, r.patient or r.hospital, round(r.at, 2)) for r in self.day.reports]


@pytest.fixture
def unopened(monkeypatch):
    return Office(monkeypatch)


@pytest.fixture
def office(unopened):
    return unopened.open()


def test_it_is_off_until_turned_on(unopened):
    assert {unopened.ask(f"/crew{path}").status_code for path in ("", "/", "/worker.js", "/day")} == {404}
    token = unopened.open().token()
    assert (unopened.ask("/crew/").status_code, unopened.ask("/crew/day", token).status_code) == (200, 200)
    links.set_phones_address(None)
    assert unopened.ask("/crew/day", token).json() == {"ended": True}
    assert unopened.ask("/crew/reports", token, [tap("done", at("08:20"), "P1")]).status_code == 404
    assert unopened.log() == []


def test_the_page_is_small_and_keeps_to_itself(office):
    page, worker, day = office.ask("/crew/"), office.ask("/crew/worker.js"), office.ask("/crew/day", office.token())
    assert len(page.content) + len(worker.content) + len(day.content) < 100_000
    assert len(gzip.compress(page.content)) < 25_000
    assert "default-src 'none'" in page.headers["content-security-policy"] and "http" not in page.text
    assert {answer.headers["referrer-policy"] for answer in (page, worker, day)} == {"no-referrer"}
    assert day.headers["cache-control"] == "no-store" and "Synthetic" not in page.text


@pytest.mark.parametrize("path", ["/crew/../", "/crew/../media/x", "/media/../crew/", "//crew/", "/crew/x"])
def test_no_path_that_a_proxy_takes_for_the_crews_reaches_the_dashboard(office, path):
    sent = []

    async def send(message):
        sent.append(message)

    asyncio.run(office.app({"type": "http", "method": "GET", "path": path, "headers": []}, None, send))
    assert sent[0]["status"] == 404
    assert office.ask("/crews").text == "the dashboard"


def test_a_link_opens_one_ambulances_stops_and_is_stored_nowhere(office):
    token, view = office.token(), office.view()
    assert [step.get("patient") or step["hospital"] for step in view["ahead"]] == ["P1", "P2", "P3", "H1"]
    assert [n for n in range(1, 8) if f"P{n}" in str(view) or f"Synthetic {n}" in str(view)] == [1, 2, 3]
    assert "score" not in str(view) and token[16:].encode() not in stored_bytes()
    altered = token[:-1] + ("0" if token[-1] != "0" else "1")
    for wrong in ("", altered, office.token("D-2")[:16] + token[16:]):
        assert office.ask("/crew/day", wrong).status_code == 403


def test_households_handovers_and_the_break_stand_in_their_place(unopened):
    day = crews_day(rest_break=Break(minutes=20, not_before="08:30", not_after="08:40"), crew_columns=("Floor",))
    day = with_patient(day, "P1", household="F1", note="Ring twice", other_columns={"Floor": "3", "Card": "77"})
    day = with_patient(day, "P2", household="F1")
    view = unopened.open(day, assemble(day, evaluate(day, "D-1", ROUTES["D-1"], "H1").routes, None)).view()
    assert [step.get("patient") or step.get("hospital") for step in view["ahead"]] == ["P1", "P2", None, "P3", "H1"]
    assert [view["patients"][name]["number"] for name in ROUTES["D-1"]] == [1, 1, 2]
    assert (view["patients"]["P1"]["note"], view["patients"]["P1"]["columns"]) == ("Ring twice", [["Floor", "3"]])


def test_reports_count_once_and_a_bad_one_holds_up_none(office):
    first, last = tap("done", at("08:20"), "P1"), tap("handed_over", at("09:30"), "H2")
    strays = [tap("done", at("08:30"), name) for name in ("P4", "P7", "P99")]
    malformed = [None, {"kind": "report"}, tap("done", at("08:30")), tap("handed_over", at("08:30"), "H9")]
    malformed += [tap("done", at("08:30"), "P2", time=float("nan")), tap("absent", at("08:30"), "P2", corrects="lost")]
    sent = [first, first, *strays, *malformed, {**last, "ambulance": "D-2"}]
    assert office.send(*sent) == office.send(*sent) == [True, True, *[False] * 9, True]
    assert office.log() == [("D-1", "done", "P1", 500), ("D-1", "handed_over", "H2", 570)]
    assert not office.day.plan_is_stale


def test_phones_that_report_at_once_share_a_write(office, monkeypatch):
    writes = []
    monkeypatch.setattr("modtop._server.crew.writer.store", lambda batch: writes.append(1) or messages.store(batch))
    sent = [(office.token(crew), [tap("done", at("09:00"), name)]) for crew in ROUTES for name in ROUTES[crew]]

    async def together():
        return await asyncio.gather(*(office.asking("/crew/reports", *one) for one in sent))

    assert [answer.json() for answer in asyncio.run(together())] == [{"accepted": [True]}] * 6
    assert len(office.log()) == 6 and len(writes) < 6


def test_a_report_that_cannot_be_stored_is_not_acknowledged(office, monkeypatch):
    def full(*arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(messages.reports, "add", full)
    assert office.ask("/crew/reports", office.token(), [tap("done", at("08:20"), "P1")]).status_code == 503
    assert office.view()["past"] == []


def test_a_phones_clock_that_was_set_does_not_move_a_report(office):
    set_after_the_tap = tap("done", at("08:20"), "P1", age=365 * 86400)
    set_before_the_tap = tap("done", at("08:40", days_later=365), "P2", age=80 * 60)
    office.send(set_after_the_tap, set_before_the_tap)
    assert [entry[3] for entry in office.log()] == [500, 520]


def test_a_mis_tap_is_corrected_or_taken_back(office):
    wrong, handover = tap("done", at("08:20"), "P1"), tap("handed_over", at("09:00"), "H1")
    office.send(wrong, tap("done", at("08:40"), "P2"), tap("absent", at("08:41"), "P1", corrects=wrong["id"]), handover)
    assert [(e["outcome"], e["at"]) for e in office.view()["past"]] == [
        ("absent", 500),
        ("done", 520),
        ("handed_over", 540),
    ]
    office.send(
        tap("pending", at("09:01"), "H1", corrects_min=540), tap("pending", at("09:02"), "P2", corrects_min=520)
    )
    office.send(tap("broken_down", at("09:03")))
    assert office.view()["is_broken"]
    office.send(tap("repaired", at("09:04")))
    view = office.view()
    assert [step.get("patient") for step in view["ahead"]] == ["P2", "P3", None] and not view["is_broken"]


def test_a_stop_that_went_to_another_crew_can_still_be_reported(office):
    replan(office.day_id, D_1=["P1", "P2"], D_2=["P3", "P4", "P5"])
    assert office.send(tap("done", at("08:30"), "P3")) == [True]
    assert live.live_scenario(office.day).ambulance_by_id["D-1"].crew.done == ("P3",)
    assert [(entry["patient"], entry["is_own"]) for entry in office.view("D-2")["past"]] == [("P3", False)]


def test_only_crews_whose_route_changed_confirm(office):
    office.send(tap("done", at("09:10"), "P6"), by="D-3")
    first = replan(office.day_id, D_1=["P1", "P2"], D_4=["P3"])
    assert links.unconfirmed(office.day) == ["D-1", "D-4"]
    changes = [office.view(name)["change"] for name in ("D-1", "D-2", "D-4")]
    assert changes == [{"added": [], "removed": ["P3"]}, None, {"added": ["P3"], "removed": []}]
    replan(office.day_id, D_1=["P1", "P2"], D_4=["P3", "P7"])
    for name in ("D-1", "D-4"):  # both confirm what they saw before the second re-plan
        office.send({"kind": "confirm", "plan": first}, by=name)
    links.issue_links(office.day_id, ["D-4"])
    assert links.unconfirmed(office.day) == ["D-4"] and office.view("D-4")["change"]["added"] == ["P7"]


def test_a_poll_works_nothing_out_until_this_crews_day_changes(office, monkeypatch):
    tag = office.ask("/crew/day", office.token()).headers["etag"]
    with monkeypatch.context() as patched:
        patched.setattr(live, "live_scenario", None)
        assert office.send(tap("done", at("08:50"), "P4"), by="D-2") == [True]
        assert office.ask("/crew/day", office.token(), if_none_match=f"W/{tag}").status_code == 304
    days.edit_day(office.day_id, lambda day: with_patient(day, "P2", phone="98 000 000"))
    assert "98000000" in office.ask("/crew/day", office.token(), if_none_match=tag).text


def test_after_its_end_a_link_shows_nothing_but_takes_what_waited(office):
    office.now = at("13:59")
    assert "ahead" in office.view()
    office.now = at("14:00")
    assert office.view() == {"ended": True}
    office.now = at("09:00", days_later=1)
    assert office.send(tap("done", at("08:20"), "P1"), tap("done", office.now, "P2")) == [True, False]
    office.now = at("14:00", days_later=2)
    assert office.ask("/crew/reports", office.token(), []).json() == {"ended": True}


def test_links_give_a_day_the_date_of_its_coming_shift(unopened):
    assert unopened.open().day.scenario.date == DATE and not unopened.day.plan_is_stale
    unopened.now = at("15:00")
    assert (unopened.open().day.scenario.date - DATE).days == 1
    unopened.now = at("21:00")
    unopened.open(crews_day(shift_start="22:00")).now = at("01:30", days_later=1)
    unopened.send(tap("done", unopened.now, "P1"))
    assert unopened.log() == [("D-1", "done", "P1", 1530)]


@pytest.mark.parametrize("cause", ["withdrawn", "replaced", "another date", "deleted", "restored"])
def test_a_link_ends(office, tmp_path, cause):
    token = office.token()
    backups.back_up(tmp_path / "before.sqlite")
    if cause in ("withdrawn", "restored"):
        links.withdraw_link(office.day_id, "D-1")
        links.issue_links(office.day_id)
        assert "ahead" in office.view("D-2")
    if cause == "restored":
        backups.restore(tmp_path / "before.sqlite")
    elif cause == "replaced":
        links.issue_links(office.day_id, ["D-1"])
        assert "ahead" in office.view()
    elif cause == "another date":
        days.edit_day(office.day_id, lambda day: replace(day, date=DATE.replace(day=3)))
    elif cause == "deleted":
        history.delete_day(office.day_id)
    assert office.ask("/crew/day", token).status_code == 403
    assert office.ask("/crew/reports", token, [tap("done", at("08:20"), "P1")]).status_code == 403


def test_sizes_and_rates_are_limited_for_each_link(office, monkeypatch):
    monkeypatch.setattr(routes, "RateLimit", lambda burst, per_second: RateLimit(5, per_second, clock=lambda: 0))
    monkeypatch.setattr(messages, "MOST_REPORTS", 1)
    office.app = routes.CrewPages(None)
    bodies = [b" " * 40_000, [{}] * 51, b"[" * 30_000, b"\xff", {}, []]
    answers = [office.ask("/crew/reports", office.token(), body).status_code for body in bodies]
    assert answers == [413, 413, 400, 400, 400, 429]
    assert [office.ask("/crew/day", "guess").status_code for _try in range(6)] == [*[403] * 5, 429]
    assert office.send(tap("done", at("09:00"), "P4"), tap("done", at("09:20"), "P5"), by="D-2") == [True, False]


def later_listed(patient, **changes):
    [found] = locate_patients([replace(patient, lat=None, lon=None, **changes)], OfficeGeocoder())
    return (found.lat, found.lon, found.precision) == (DOOR["lat"], DOOR["lon"], "exact")


def test_a_saved_door_serves_later_lists_until_its_patient_is_erased(unopened):
    day = with_patient(crews_day(), "P2", address="El Menzah 6", precision="neighbourhood")
    office = unopened.open(with_patient(day, "P3", address="Ariana", phone=""))
    before, (housed, vague) = office.day, day.patients[:2]
    unfit = [{"accuracy": 300}, {"lat": 34.7}, {"patient": "P4"}, {"patient": "P3"}]
    assert office.send(*({**DOOR, "patient": "P1", **fault} for fault in unfit)) == [False] * 4
    assert not later_listed(housed)
    assert office.send({**DOOR, "patient": "P1"}, {**DOOR, "patient": "P2"}) == [True, True]
    assert office.day == before
    assert later_listed(housed, phone="") and later_listed(vague, phone="+216 20000002")
    assert not later_listed(vague, phone="98 765 432") and not later_listed(vague, phone="")
    assert [p.id for p in with_saved_doors(day).patients if p.lat == DOOR["lat"]] == ["P2"]

    for name in ("P1", "P2"):
        erasure.erase_person(people.find_people(name)[0])
    assert office.send({**DOOR, "patient": "P1"}, tap("done", at("08:40"), "P2")) == [False, False]
    assert not any(trace in stored_bytes() for trace in (b"36.812345", b"20000002", b"enzah"))
    assert list(office.view()["patients"]) == ["P3"]


def test_which_addresses_are_one_door():
    doors = ["12 rue de Marseille", "Ariana, 3 bis, av. Bourguiba", "Rue 8601 n° 4", "نهج الحرية عدد 12", "12 نهج روما"]
    others = ["El Menzah 6", "El Menzah 6, rue des Roses", "Rue 8601", "Avenue 7 Novembre", "2080 rue X", "Rue n° 12"]
    assert [address for address in (*doors, *others) if names_one_door(address)] == doors


@pytest.mark.parametrize(
    ("cell", "number"),
    [
        ("+216 20 123 456", "+21620123456"),
        ("20-123-456 / 98765432", "20123456"),
        ("20123456 98765432", "20123456"),
        ("fils (2e): ٢٠١٢٣٤٥٦", "20123456"),
        ("aucun", ""),
    ],
)
def test_the_number_to_dial(cell, number):
    assert number_to_dial(cell) == number


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_text_to_a_patient_is_one_sms(code):
    with language.using(code):
        assert len(_(TEXTS["sms"]).format(first="09:05", last="09:30") + " (25/12)") <= 70


def links_in(pdf):
    """For each page: its text, and where its codes lead."""
    pages = PdfReader(BytesIO(pdf)).pages
    return [(p.extract_text(), [a.get_object()["/A"]["/URI"] for a in p.get("/Annots", ())]) for p in pages]


def test_each_sheet_of_the_present_plan_has_its_own_code(office):
    day, plan = office.day.scenario, live.plan_of(office.day)
    links.withdraw_link(office.day_id, "D-3")
    pages = links_in(render("pdf", day, plan, links.links_to_print(office.day_id, plan)))
    printed = [(text, url) for text, urls in pages for url in urls if "/crew/" in url]
    assert [url for _text, url in printed] == [url_of(office.day_id, name) for name in ("D-1", "D-2")]
    assert "Synthetic 1" in printed[0][0] and "Synthetic 4" in printed[1][0]
    assert links.links_to_print(office.day_id, plan_with(day, {"D-1": ["P7"]})) == {}
    links.set_phones_address(None)
    assert links.links_to_print(office.day_id, plan) == {}


def test_no_page_holds_only_codes():
    day = street_day([(n, 1) for n in range(1, 17)], hospitals=((0, 20),))
    pages = links_in(render("pdf", day, plan_visiting(day, *day.patient_by_id)))
    with_codes = [text for text, urls in pages if urls]
    assert with_codes and all("P1" in text for text in with_codes)  # P1, or one of P10 to P16


def test_printing_one_sheet_tells_no_other_crew_of_a_new_plan(office):
    replan(office.day_id, D_1=["P2", "P1"], D_2=["P5", "P4"])
    assert list(links.links_to_print(office.day_id, live.plan_of(days.read_day(office.day_id)), "D-1")) == ["D-1"]
    assert links.unconfirmed(days.read_day(office.day_id)) == ["D-2"]
