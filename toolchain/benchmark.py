#!/usr/bin/env python3
"""Measures the onboard scheduler on the benchmark, and prints the tables of docs/performance.md.

usage: toolchain/benchmark.py [--scaling]     (after toolchain/build.sh, with the shared folder beside the checkout)
"""
import argparse
import csv
import gzip
import json
import os
import platform
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
BENCHMARK = SHARED / "benchmark"
PROGRAMS = ROOT / "out" / ("linux-arm64" if platform.machine() == "aarch64" else "linux-x64")
DAY_S = 86400


@dataclass
class Measured:
    windows: int
    packed_bytes: int
    delivered_tbit: float
    least_share: float
    cpu_s: float
    resident_mib: float
    referee_cpu_s: float


def timed(*command: object) -> tuple[bytes, float, float]:
    """A program's output, CPU seconds and peak MiB. GNU time starts it, or this process's own memory would count."""
    with tempfile.NamedTemporaryFile("r") as usage:
        run = subprocess.run(["time", "-o", usage.name, "-f", "%U %S %M", *map(str, command)], check=True, stdout=subprocess.PIPE)
        user_s, system_s, peak_kib = map(float, usage.read().split())
    return run.stdout, user_s + system_s, peak_kib / 1024


def fsw(*arguments: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run([PROGRAMS / "fsw", *map(str, arguments)], check=True, capture_output=True, text=True)


def measure(plan: Path, network: Path, folder: Path, *options: object) -> Measured:
    text, packed, schedule = (folder / name for name in ("measured.txt", "measured.plan", "measured.json"))
    text.write_bytes(gzip.decompress(plan.read_bytes()) if plan.suffix == ".gz" else plan.read_bytes())
    summary = fsw("pack", text, "--network", network, "-o", packed, *options).stderr
    output, cpu_s, resident_mib = timed(PROGRAMS / "fswd", "schedule", packed)
    schedule.write_bytes(output)
    verdict, referee_cpu_s, _ = timed(sys.executable, "-B", SHARED / "referee" / "referee.py", text, network, schedule)
    metrics = json.loads(verdict)
    windows = int(summary.split(" of ")[0].split()[-1].replace(",", ""))
    return Measured(windows, packed.stat().st_size, metrics["deliveredTbit"], metrics["leastShare"], cpu_s, resident_mib, referee_cpu_s)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*names: str) -> None:
    print_row(*names)
    print("|---" * len(names) + "|")


def print_cases(folder: Path) -> None:
    with open(BENCHMARK / "published" / "results.csv") as file:
        published = {(f"earth-relay-{row['sources']}", row["algorithm"]): row["referee_delivered_tbit"] for row in csv.DictReader(file)}
    with open(BENCHMARK / "cases.csv") as file:
        cases = list(csv.DictReader(file))
    print_header("Plan", "Network", "Delivered (Tbit)", "Of bound", "Authors' MILP", "Authors' greedy", "CPU (s)", "Referee's CPU (s)", "Resident (MiB)", "Packed (bytes)")
    largest = next(case for case in cases if "earth-relay-64" in case["plan"])
    for case, options in [*((case, []) for case in cases), (largest, ["--budget-steps", 37_000])]:
        name, network = Path(case["plan"]).name.split(".")[0], Path(case["network"]).stem
        run = measure(BENCHMARK / case["plan"], BENCHMARK / case["network"], folder, *options)
        theirs = [published.get((name, algorithm), "") if network == "network" else "" for algorithm in ("milp", "greedy")]
        print_row(
            name + (", a tenth of the budget" if options else ""), network.removeprefix("network").lstrip("-") or "plain",
            f"{run.delivered_tbit:.3f}", f"{run.delivered_tbit / float(case['bound_tbit']):.1%}", *theirs,
            f"{run.cpu_s:.2f}", f"{run.referee_cpu_s:.2f}", f"{run.resident_mib:.1f}", f"{run.packed_bytes:,}")


def enlarged(folder: Path, name: str, days: int, sources: int, relays: int) -> tuple[Path, Path]:
    """The 64-source plan, repeated for more days, or with more nodes on the orbits that it has."""
    def copies(node: int) -> range:
        first, period, count = {1: (1001, 8, relays), 2: (2001, 64, sources)}.get(node // 1000, (node, 1, 1))
        return range(node, first + count, period)

    plan, network = folder / f"{name}.txt", folder / f"{name}.toml"
    with gzip.open(BENCHMARK / "plans" / "earth-relay-64.txt.gz", "rt") as original, open(plan, "w") as file:
        for _, kind, start, end, tx, rx, *rest in (words for words in map(str.split, original) if words):
            if (int(tx) // 1000, int(rx) // 1000) in ((2, 1), (2, 9), (1, 9)):
                for offset_s in range(0, days * DAY_S, DAY_S):
                    file.writelines(f"a {kind} +{int(start) + offset_s} +{int(end) + offset_s} {a} {b} {' '.join(rest)}\n" for a in copies(int(tx)) for b in copies(int(rx)))
    network.write_text((BENCHMARK / "network.toml").read_text().replace("2001-2064", "2001-2999").replace("1001-1012", "1001-1999"))
    return plan, network


def print_scaling(folder: Path) -> None:
    print_header("Plan", "Windows", "Delivered (Tbit)", "Of bound", "Least share", "CPU (s)", "Resident (MiB)")
    first = None
    for days, sources, relays in ((1, 64, 8), (10, 64, 8), (1, 200, 25)):
        plan, network = enlarged(folder, "enlarged", days, sources, relays)
        run = measure(plan, network, folder)
        first = first or run
        bound_tbit = json.loads(fsw("bound", plan, "--network", network, "--json").stdout)["boundTbit"]
        print_row(
            f"{sources} sources, {relays} relays, {days} d", f"{run.windows:,} ({run.windows / first.windows:.1f}×)", f"{run.delivered_tbit:.2f}",
            f"{run.delivered_tbit / bound_tbit:.1%}", run.least_share, f"{run.cpu_s:.2f} ({run.cpu_s / first.cpu_s:.1f}×)",
            f"{run.resident_mib:.1f} ({run.resident_mib / first.resident_mib:.1f}×)")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scaling", action="store_true", help="measure ten times the windows instead")
    scaling = parser.parse_args().scaling
    for needed in (BENCHMARK, PROGRAMS / "fswd"):
        if not os.path.exists(needed):
            sys.exit(f"benchmark.py: {needed} is missing")
    with tempfile.TemporaryDirectory() as scratch:
        (print_scaling if scaling else print_cases)(Path(scratch))
