"""The tables of the paper's plans."""

import json
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .measuring import DAY_S, PROGRAMS, fail, fsw, read_plan, read_rows, timed

TENTH_OF_BUDGET_STEPS = 37_000
PLAIN_NETWORK = "network.toml"

# The largest plan. In it, the thousands of a node's number give its role.
LARGEST_PLAN = "earth-relay-64"
LARGEST_SOURCES = 64
LARGEST_RELAYS = 8
IDS_PER_ROLE = 1000
RELAY = 1
SOURCE = 2
STATION = 9
TOWARD_THE_GROUND = {(SOURCE, RELAY), (SOURCE, STATION), (RELAY, STATION)}


@dataclass
class Case:
    plan: Path
    network: Path
    bound_tbit: float

    @property
    def name(self) -> str:
        return name_of(self.plan)

    @property
    def network_label(self) -> str:
        """Such as "light-time", for network-light-time.toml."""
        return self.network.stem.removeprefix("network").lstrip("-") or "plain"


@dataclass
class Size:
    days: int
    sources: int
    relays: int


@dataclass
class Measurement:
    windows: int
    packed_bytes: int
    delivered_tbit: float
    least_share: float
    cpu_s: float
    resident_mib: float
    referee_cpu_s: float | None


def name_of(plan: Path) -> str:
    return plan.name.split(".")[0]


def bound_tbit_of(plan: Path, network: Path) -> float:
    run = fsw("bound", plan, "--network", network, "--json")
    return json.loads(run.stdout)["boundTbit"]


def windows_in(pack_summary: str) -> int:
    """From the line of "fsw pack" that says "N of M windows lead toward the ground", the N."""
    count = re.search(r"([\d,]+) of [\d,]+ windows", pack_summary)[1]
    return int(count.replace(",", ""))


class Benchmark:
    """The benchmark's folder, and a scratch folder in which to measure its plans."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder = folder
        self.scratch = scratch
        self.network = folder / PLAIN_NETWORK
        self.referee = folder.resolve().parent / "referee" / "referee.py"
        self.plans = sorted(folder.glob("plans/earth-relay-*.txt*"), key=lambda plan: (len(name_of(plan)), plan.name))

    def check(self) -> None:
        advice = "Give its folder with --benchmark; docs/performance.md says how to make one."
        if not self.folder.is_dir():
            fail(f"the benchmark is not at {self.folder}. {advice}")
        if not self.plans:
            fail(f"{self.folder} has no plans/earth-relay-N.txt, so it is not the benchmark. {advice}")
        if not self.network.is_file():
            fail(f"{self.network} is missing; docs/performance.md has its content")

    def largest_plan(self) -> Path:
        for plan in self.plans:
            if name_of(plan) == LARGEST_PLAN:
                return plan
        fail(f"{self.folder} has no plans/{LARGEST_PLAN}.txt")

    def cases(self) -> list[Case]:
        listed = self.folder / "cases.csv"
        if not listed.exists():
            return [Case(plan, self.network, bound_tbit_of(plan, self.network)) for plan in self.plans]
        return [
            Case(self.folder / row["plan"], self.folder / row["network"], float(row["bound_tbit"]))
            for row in read_rows(listed)
        ]

    def published_tbit(self, case: Case, algorithm: str) -> str:
        """What the authors' schedule delivers, or nothing where that is not known."""
        results = self.folder / "published" / "results.csv"
        if case.network != self.network or not results.exists():
            return ""
        for row in read_rows(results):
            if case.name == f"earth-relay-{row['sources']}" and row["algorithm"] == algorithm:
                return row["referee_delivered_tbit"]
        return ""

    def measure(self, plan: Path, network: Path, *pack_options: object) -> Measurement:
        text = self.scratch / "measured.txt"
        packed = self.scratch / "measured.plan"
        schedule = self.scratch / "measured.json"
        text.write_bytes(read_plan(plan))
        packing = fsw("pack", text, "--network", network, "-o", packed, *pack_options)
        scheduling = timed(PROGRAMS / "fswd", "schedule", packed)
        schedule.write_bytes(scheduling.output)
        metrics, referee_cpu_s = self.score(text, network, schedule)
        return Measurement(
            windows=windows_in(packing.stderr),
            packed_bytes=packed.stat().st_size,
            delivered_tbit=metrics["deliveredTbit"],
            least_share=metrics["leastShare"],
            cpu_s=scheduling.cpu_s,
            resident_mib=scheduling.resident_mib,
            referee_cpu_s=referee_cpu_s,
        )

    def score(self, plan: Path, network: Path, schedule: Path) -> tuple[dict, float | None]:
        """A schedule's metrics, and the referee's CPU seconds if it was the one to work them out."""
        if not self.referee.exists():
            scoring = fsw("score", plan, "--network", network, schedule, "--json")
            return json.loads(scoring.stdout), None
        judging = timed(sys.executable, "-B", self.referee, plan, network, schedule)
        return json.loads(judging.output), judging.cpu_s

    def enlarged(self, size: Size) -> tuple[Path, Path]:
        """The largest plan, repeated for more days or with more nodes on the orbits that it has, and its network."""
        plan = self.scratch / "enlarged.txt"
        with open(plan, "w") as file:
            for line in read_plan(self.largest_plan()).decode().splitlines():
                file.writelines(copies_of_line(line, size))

        network = self.scratch / "enlarged.toml"
        nodes = self.network.read_text()
        nodes = nodes.replace("2001-2064", "2001-2999")
        nodes = nodes.replace("1001-1012", "1001-1999")
        network.write_text(nodes)
        return plan, network


def role_of(node: int) -> int:
    return node // IDS_PER_ROLE


def copies_of_node(node: int, size: Size) -> range:
    """The nodes that share a node's orbit in the enlarged plan, itself included."""
    first_in_role = role_of(node) * IDS_PER_ROLE + 1
    if role_of(node) == SOURCE:
        return range(node, first_in_role + size.sources, LARGEST_SOURCES)
    if role_of(node) == RELAY:
        return range(node, first_in_role + size.relays, LARGEST_RELAYS)
    return range(node, node + 1)


def copies_of_line(line: str, size: Size) -> Iterator[str]:
    """A line "a KIND +START +END TX RX ..." for each day and each copy of its nodes, if it leads to the ground."""
    words = line.split()
    if not words:
        return
    kind = words[1]
    start_s, end_s, tx, rx = map(int, words[2:6])
    rest = " ".join(words[6:])
    if (role_of(tx), role_of(rx)) not in TOWARD_THE_GROUND:
        return
    for offset_s in range(0, size.days * DAY_S, DAY_S):
        for tx_copy in copies_of_node(tx, size):
            for rx_copy in copies_of_node(rx, size):
                yield f"a {kind} +{start_s + offset_s} +{end_s + offset_s} {tx_copy} {rx_copy} {rest}\n"


def case_row(benchmark: Benchmark, case: Case, label: str, *pack_options: object) -> dict[str, object]:
    run = benchmark.measure(case.plan, case.network, *pack_options)
    return {
        "Plan": label,
        "Network": case.network_label,
        "Delivered (Tbit)": f"{run.delivered_tbit:.3f}",
        "Of bound": f"{run.delivered_tbit / case.bound_tbit:.1%}",
        "Authors' MILP": benchmark.published_tbit(case, "milp"),
        "Authors' greedy": benchmark.published_tbit(case, "greedy"),
        "CPU (s)": f"{run.cpu_s:.2f}",
        "Referee's CPU (s)": "" if run.referee_cpu_s is None else f"{run.referee_cpu_s:.2f}",
        "Resident (MiB)": f"{run.resident_mib:.1f}",
        "Packed (bytes)": f"{run.packed_bytes:,}",
    }


def case_rows(benchmark: Benchmark) -> Iterator[dict[str, object]]:
    cases = benchmark.cases()
    for case in cases:
        yield case_row(benchmark, case, case.name)

    largest = next((case for case in cases if case.name == LARGEST_PLAN), None)
    if largest is not None:
        label = f"{largest.name}, a tenth of the budget"
        yield case_row(benchmark, largest, label, "--budget-steps", TENTH_OF_BUDGET_STEPS)


def scaling_rows(benchmark: Benchmark) -> Iterator[dict[str, object]]:
    sizes = [
        Size(days=1, sources=LARGEST_SOURCES, relays=LARGEST_RELAYS),
        Size(days=10, sources=LARGEST_SOURCES, relays=LARGEST_RELAYS),
        Size(days=1, sources=200, relays=25),
    ]
    baseline = None
    for size in sizes:
        plan, network = benchmark.enlarged(size)
        run = benchmark.measure(plan, network)
        bound_tbit = bound_tbit_of(plan, network)
        if baseline is None:
            baseline = run
        yield {
            "Plan": f"{size.sources} sources, {size.relays} relays, {size.days} d",
            "Windows": f"{run.windows:,} ({run.windows / baseline.windows:.1f}×)",
            "Delivered (Tbit)": f"{run.delivered_tbit:.2f}",
            "Of bound": f"{run.delivered_tbit / bound_tbit:.1%}",
            "Least share": run.least_share,
            "CPU (s)": f"{run.cpu_s:.2f} ({run.cpu_s / baseline.cpu_s:.1f}×)",
            "Resident (MiB)": f"{run.resident_mib:.1f} ({run.resident_mib / baseline.resident_mib:.1f}×)",
        }
