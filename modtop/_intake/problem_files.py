"""Whole problems and plans from disk: scenario JSON, benchmark files and the bundled days."""

import os
import re
from pathlib import Path
from typing import Any

from modtop._files.reading import naming_file, read_bytes
from modtop._intake.benchmark_files import FLEET_IN_NAME, TOPTW_HEAD, read_chao, read_oplib, read_toptw
from modtop._model.documents import parse_json
from modtop._model.plan import Plan, plan_from_dict
from modtop._model.scenario import Scenario
from modtop._model.scenario_json import names_streets, scenario_from_dict
from modtop._paths import city_data

MAX_PROBLEM_MB = 200


def load_problem(path: str | os.PathLike[str]) -> Scenario:
    with naming_file(path):
        return parse_problem(read_bytes(_source_of(Path(path)), MAX_PROBLEM_MB), Path(path).name)


def is_toptw(content: bytes) -> bool:
    return re.match(TOPTW_HEAD, unicode_text(content[:400])) is not None


def _source_of(path: Path) -> Path:
    """Where there is no c101_m2.txt, the name stands for the TOPTW file c101.txt."""
    fleet = FLEET_IN_NAME.fullmatch(path.stem)
    if not fleet or path.suffix.lower() != ".txt" or path.exists():
        return path
    source = path.with_stem(fleet[1])
    return source if source.is_file() and is_toptw(read_bytes(source, MAX_PROBLEM_MB)) else path


def parse_problem(content: bytes, file_name: str) -> Scenario:
    name = Path(file_name)
    reader = {".oplib": read_oplib, ".txt": read_toptw if is_toptw(content) else read_chao}.get(name.suffix.lower())
    if reader is None:
        return read_scenario(parse_json(content))
    return reader(unicode_text(content), name.stem)


def read_scenario(document: Any) -> Scenario:
    scenario = scenario_from_dict(document)
    if not names_streets(document):
        return scenario
    from modtop._geo.travel.travel_times import street_router, with_road_times

    return with_road_times(scenario, street_router(scenario.travel))


def unicode_text(content: bytes) -> str:
    return content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")


def load_plan(path: str | os.PathLike[str]) -> Plan:
    with naming_file(path):
        return plan_from_dict(parse_json(read_bytes(Path(path), MAX_PROBLEM_MB)))


def sample_days() -> list[Path]:
    return sorted((city_data() / "days").glob("*.json"))


def default_day() -> Scenario:
    return load_problem(city_data() / "days" / "default.json")
