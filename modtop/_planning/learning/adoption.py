"""Gives a day the figures that were learned, and takes them away again."""

from dataclasses import asdict, replace

from modtop._geo.travel.travel_times import with_traffic
from modtop._model.learned import Figures, Learned
from modtop._model.scenario import Scenario
from modtop._planning.learning.estimates import LearnedTimes
from modtop._planning.learning.free_flow import basis_of

_LIMITS = {"traffic": (0.5, 10.0), "visit_min": (0.1, 1e3), "setup_min": (0.0, 1e3)}
_VARIATION_LIMITS = (0.0, 2.0)


def adoptable(times: LearnedTimes, earlier: Learned | None = None) -> Learned | None:
    """The measured figures as settings, and those of `earlier` that were not measured again. None if none was."""
    values = {}
    for name in asdict(Figures()):
        if (real := times.figures[name].real) is not None:
            least, most = _LIMITS.get(name, _VARIATION_LIMITS)
            values[name] = min(max(round(real, 1 if name.endswith("_min") else 2), least), most)
    if not values:
        return None
    if "visit_min" in values:  # it is right only beside the set-up with which it was worked out
        values.setdefault("setup_min", times.figures["setup_min"].planned)
    basis = earlier.basis if earlier and "traffic" not in values else times.basis
    figures = replace(earlier.figures if earlier else Figures(), **values)
    return Learned(figures=figures, visits=times.visits, days=times.days, basis=basis)


def is_given(scenario: Scenario, learned: Learned | None) -> bool:
    """Whether the day has been given these figures, whatever the planner has changed since."""
    own = scenario.learned
    if own is None or learned is None:
        return own is learned
    # The factor was not given while the day had other free-flow times, such as an uploaded table.
    awaits_traffic = _traffic_for(scenario, learned) is not None and own.replaced.traffic is None
    return replace(own, replaced=Figures()) == learned and not awaits_traffic


def with_learned(scenario: Scenario, learned: Learned | None) -> Scenario:
    """The day with these figures in place of any that it was given before. With None, it has its own settings again."""
    if is_given(scenario, learned):
        return scenario
    if own := scenario.learned:
        present, given = asdict(figures_of(scenario)), asdict(own.figures)
        # What the planner has changed since stays.
        before = {name: old for name, old in asdict(own.replaced).items() if present[name] == given[name]}
        scenario = replace(_with_figures(scenario, Figures(**before)), learned=None)
    if learned is None:
        return scenario
    figures = replace(learned.figures, traffic=_traffic_for(scenario, learned))
    present = asdict(figures_of(scenario))
    replaced = Figures(**{name: present[name] for name, value in asdict(figures).items() if value is not None})
    return replace(_with_figures(scenario, figures), learned=replace(learned, replaced=replaced))


def figures_of(scenario: Scenario) -> Figures:
    """The settings that the day has now."""
    return Figures(
        traffic=scenario.travel.traffic_factor,
        visit_min=scenario.usual_visit_min,
        setup_min=scenario.setup_min,
        **{f"{name}_variation": spread for name, spread in asdict(scenario.variation).items()},
    )


def _traffic_for(scenario: Scenario, learned: Learned) -> float | None:
    return learned.figures.traffic if basis_of(scenario.travel) == learned.basis else None


def _with_figures(scenario: Scenario, figures: Figures) -> Scenario:
    if figures.traffic is not None:
        scenario = with_traffic(scenario, figures.traffic)
    if figures.visit_min is not None:
        usual = scenario.usual_visit_min
        patients = (
            replace(p, service_min=figures.visit_min) if p.service_min == usual else p for p in scenario.patients
        )
        scenario = replace(scenario, patients=tuple(patients))
    spreads = {name: getattr(figures, f"{name}_variation") for name in asdict(scenario.variation)}
    return replace(
        scenario,
        setup_min=scenario.setup_min if figures.setup_min is None else figures.setup_min,
        variation=replace(scenario.variation, **{name: cv for name, cv in spreads.items() if cv is not None}),
    )
