"""What crews are told after a re-plan leaves no doubt about which patient is meant."""

from modtop._planning.during_day.route_changes import route_changes
from tests.server.crews import crews_day, plan_with
from tests.store.helpers import with_patient


def test_a_namesake_is_named_with_their_id_even_if_the_other_is_on_no_route():
    day = with_patient(crews_day(), "P7", name="synthetic 1")
    before, after = plan_with(day, {"D-1": ["P1", "P2"]}), plan_with(day, {"D-1": ["P2", "P3"]})
    [change] = route_changes(day, before.routes, after.routes)
    told = list(change.instructions(day, after))
    assert told[:2] == ["No longer visits: Synthetic 1 (Id P1).", "Now also visits: Synthetic 3."]
