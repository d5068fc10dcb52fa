"""The tables of the missions, which use the traffic model."""

import json
import statistics
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import variants
from .measuring import PROGRAMS, fail, fsw, read_rows, timed
from .variants import Mission

SCALE = 10
SCALED_CASES = {"geo-relay": variants.repeated, "leo-direct": variants.copied}

# The paper's day with 64 sources.
WAIT_CASE = "mars-fresh"
WAIT_PRICES_PER_H = [0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1]


@dataclass
class Measurement:
    metrics: dict
    cpu_s: float
    resident_mib: float

    @property
    def value_tbit(self) -> float:
        return self.metrics["valueTbit"]


class Missions:
    """The missions' folder, and a scratch folder in which to measure them."""

    def __init__(self, folder: Path, scratch: Path, chosen: list[str] | None, asks_referee: bool) -> None:
        self.folder = folder
        self.scratch = scratch
        self.chosen = chosen
        self.referee = folder.resolve().parent / "referee" / "traffic.py" if asks_referee else None
        listed = folder / "cases.csv"
        for needed in (listed, self.referee):
            if needed is not None and not needed.is_file():
                fail(f"{needed} is missing")

        rows = read_rows(listed)
        if not rows or not {"case", "target_tbit"} <= rows[0].keys():
            fail(f'{listed} needs a row for each mission, with the columns "case" and "target_tbit"')
        self.targets_tbit = {row["case"]: float(row["target_tbit"]) for row in rows}
        for name in chosen or []:
            if name not in self.targets_tbit:
                fail(f"{listed} has no case {name}")

    def cases(self, usual: list[str] | None = None) -> list[Mission]:
        """Those that were asked for, or else a table's usual ones, or else all."""
        return [self.mission(name) for name in self.chosen or usual or self.targets_tbit]

    def mission(self, name: str) -> Mission:
        network = self.folder / f"{name}.toml"
        for plan in (self.folder / f"{name}.txt", self.folder / f"{name}.txt.gz"):
            if plan.is_file() and network.is_file():
                return Mission(name, plan, network)
        fail(f"{self.folder} needs {name}.txt or {name}.txt.gz, and {name}.toml")

    def measure(self, mission: Mission, *pack_options: object) -> Measurement:
        packed = self.scratch / "measured.plan"
        fsw("pack", mission.plan, "--network", mission.network, "-o", packed, *pack_options)
        scheduling = timed(PROGRAMS / "fswd", "schedule", packed)
        metrics = self.score(mission, scheduling.output.decode())
        return Measurement(metrics, scheduling.cpu_s, scheduling.resident_mib)

    def earliest_tbit(self, mission: Mission) -> float:
        run = fsw("schedule", mission.plan, "--network", mission.network, "--algorithm", "earliest")
        return self.score(mission, run.stdout)["valueTbit"]

    def score(self, mission: Mission, schedule_json: str) -> dict:
        schedule = self.scratch / "measured.json"
        schedule.write_text(schedule_json)
        if self.referee is None:
            return json.loads(fsw("score", mission.plan, "--network", mission.network, schedule, "--json").stdout)
        return json.loads(timed(sys.executable, "-B", self.referee, mission.plan, mission.network, schedule).output)


def case_rows(missions: Missions) -> Iterator[dict[str, object]]:
    for mission in missions.cases():
        run = missions.measure(mission)
        bounds = json.loads(fsw("bound", mission.plan, "--network", mission.network, "--json").stdout)
        bursts = run.metrics["bursts"]
        yield {
            "Case": mission.name,
            "Value (Tbit)": f"{run.value_tbit:.2f}",
            "Target": f"{missions.targets_tbit[mission.name]:.2f}",
            "Of bound": f"{run.value_tbit / bounds['boundTbit']:.1%}",
            "Of bound with acquisition": f"{run.value_tbit / bounds['tightBoundTbit']:.1%}",
            "Earliest-window greedy (Tbit)": f"{missions.earliest_tbit(mission):.2f}",
            "Mean wait (h)": f"{run.metrics['meanWaitHours']:.2f}",
            "Bursts on time": f"{run.metrics['burstsOnTime']} of {bursts}" if bursts else "",
            "CPU (s)": f"{run.cpu_s:.2f}",
            "Resident (MiB)": f"{run.resident_mib:.1f}",
        }


def seed_rows(missions: Missions, seeds: int) -> Iterator[dict[str, object]]:
    for mission in missions.cases():
        target_tbit = missions.targets_tbit[mission.name]
        runs = [missions.measure(mission, "--seed", seed) for seed in range(1, seeds + 1)]
        values_tbit = [run.value_tbit for run in runs]
        yield {
            "Case": mission.name,
            "Target (Tbit)": f"{target_tbit:.2f}",
            "Seeds that meet it": f"{sum(value >= target_tbit for value in values_tbit)} of {seeds}",
            "Least": f"{min(values_tbit):.2f}",
            "Median": f"{statistics.median(values_tbit):.2f}",
            "Most": f"{max(values_tbit):.2f}",
            "Median CPU (s)": f"{statistics.median(run.cpu_s for run in runs):.2f}",
        }


def scaling_rows(missions: Missions) -> Iterator[dict[str, object]]:
    for mission in missions.cases(usual=list(SCALED_CASES)):
        if mission.name not in SCALED_CASES:
            fail(f"--scaling is for {' and '.join(SCALED_CASES)}, not for {mission.name}")
        single = missions.measure(mission)
        yield scaling_row(mission, single, single)
        enlarged = SCALED_CASES[mission.name](mission, SCALE, missions.scratch)
        yield scaling_row(enlarged, missions.measure(enlarged), single)


def scaling_row(mission: Mission, run: Measurement, single: Measurement) -> dict[str, object]:
    return {
        "Plan": mission.name,
        "Value (Tbit)": f"{run.value_tbit:.2f} ({run.value_tbit / single.value_tbit:.3f}×)",
        "CPU (s)": f"{run.cpu_s:.2f} ({run.cpu_s / single.cpu_s:.1f}×)",
        "Resident (MiB)": f"{run.resident_mib:.1f} ({run.resident_mib / single.resident_mib:.1f}×)",
    }


def wait_rows(missions: Missions, prices_per_h: list[float]) -> Iterator[dict[str, object]]:
    for mission in missions.cases(usual=[WAIT_CASE]):
        for price_per_h in prices_per_h:
            run = missions.measure(variants.with_wait_price(mission, price_per_h, missions.scratch))
            yield {
                "Case": mission.name,
                "`wait_price_per_h`": f"{price_per_h:g}",
                "Delivered (Tbit)": f"{run.metrics['deliveredTbit']:.2f}",
                "Mean wait (h)": f"{run.metrics['meanWaitHours']:.2f}",
                "Value (Tbit)": f"{run.value_tbit:.2f}",
                "Links": run.metrics["links"],
            }
