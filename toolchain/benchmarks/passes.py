"""The table that sets "fsw windows" beside Skyfield's find_events."""

import csv
import io
import json
import resource
import subprocess
import sys
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from .measuring import PROGRAMS, fail, read_rows

START = "2025-10-04T00:00:00Z"
MIN_ELEVATION_DEG = 20
SCALE = 10
FIRST_SITE = 100_001
RUNS = 3

# Debian's python3-skyfield is for this one, whichever is first on the PATH.
SKYFIELD_PYTHON = "/usr/bin/python3" if Path("/usr/bin/python3").exists() else sys.executable

# A pass that peaks less than this above the limit is grazing, and may be in either list alone.
GRAZING_DEG = 0.5

# A pass that is this short is grazing for any object in orbit.
GRAZING_S = 20

Passes = dict[tuple[int, int], list[tuple[float, float]]]


def element_sets(path: Path) -> list[list[str]]:
    """The two lines of each."""
    lines = [line for line in path.read_text().splitlines() if line[:2] in ("1 ", "2 ")]
    return [lines[at : at + 2] for at in range(0, len(lines), 2)]


def moved_along(lines: list[str], number: int, turns: float) -> list[str]:
    """Another object in the same orbit: it has a new catalogue number, and is further on by some part of a turn."""
    first, second = (f"{line[:2]}{number:05d}{line[7:68]}" for line in lines)
    mean_anomaly_deg = (float(second[43:51]) + 360 * turns) % 360
    second = f"{second[:43]}{mean_anomaly_deg:8.4f}{second[51:]}"
    return [line + checksum(line) for line in (first, second)]


def checksum(line: str) -> str:
    return str((sum(int(letter) for letter in line if letter.isdigit()) + line.count("-")) % 10)


def write_network(folder: Path, objects: list[list[str]], sites: list[dict[str, str]]) -> Path:
    """Objects are nodes from 1, and sites from FIRST_SITE."""
    (folder / "objects.tle").write_text("".join(f"{first}\n{second}\n" for first, second in objects))
    shared_keys = 'body = "earth"\nslew_deg_s = 2\nrate_mbps = 1000\n'
    text = ""
    for node, (first, _) in enumerate(objects, start=1):
        text += f'[[nodes]]\nids = {node}\nrole = "source"\n{shared_keys}'
        text += f'orbit = "objects.tle"\nobject = "{first[2:7].strip()}"\n'
    for node, site in enumerate(sites, start=FIRST_SITE):
        place = ", ".join(f"{key} = {site[key]}" for key in ("lat_deg", "lon_deg", "alt_m"))
        text += f'[[nodes]]\nids = {node}\nrole = "ground"\n{shared_keys}'
        text += f"site = {{ {place} }}\nmin_elevation_deg = {MIN_ELEVATION_DEG}\n"
    network = folder / "network.toml"
    network.write_text(text)
    return network


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def our_passes(network: Path, hours: float) -> tuple[Passes, float]:
    """The CPU is that of the whole process, in the middle one of a few runs."""
    command = [PROGRAMS / "fsw", "windows", network, "--start", START, "--hours", str(hours), "--to", "csv"]
    cpus_s = []
    for _ in range(RUNS):
        before_s = children_cpu_s()
        run = subprocess.run(command, capture_output=True, text=True)
        cpus_s.append(children_cpu_s() - before_s)
        if run.returncode != 0:
            fail(run.stderr.strip())

    passes: Passes = {}
    for row in csv.DictReader(io.StringIO(run.stdout)):
        pair = (int(row["tx"]) - 1, int(row["rx"]) - FIRST_SITE)
        passes.setdefault(pair, []).append((since_start_s(row["start"]), since_start_s(row["end"])))
    return passes, sorted(cpus_s)[RUNS // 2]


def since_start_s(date: str) -> float:
    return (datetime.fromisoformat(date) - datetime.fromisoformat(START)).total_seconds()


def skyfield_passes(objects: list[list[str]], sites: list[dict[str, str]], hours: float) -> dict:
    question = {"objects": objects, "sites": sites, "start": START, "hours": hours, "limit_deg": MIN_ELEVATION_DEG}
    script = Path(__file__).with_name("skyfield_passes.py")
    run = subprocess.run([SKYFIELD_PYTHON, script], input=json.dumps(question), capture_output=True, text=True)
    if run.returncode != 0:
        fail(f"Skyfield (python3-skyfield) is needed: {run.stderr.strip()}")
    return json.loads(run.stdout)


def compare(ours: Passes, theirs: list[dict]) -> dict[str, object]:
    unmatched = {pair: list(spans) for pair, spans in ours.items()}
    missed = 0
    worst_s = 0.0
    for found in theirs:
        spans = unmatched.get((found["object"], found["site"]), [])
        match = next((span for span in spans if span[0] < found["end_s"] and found["start_s"] < span[1]), None)
        if match:
            spans.remove(match)
        if found["peak_deg"] < MIN_ELEVATION_DEG + GRAZING_DEG:
            continue
        if match:
            worst_s = max(worst_s, abs(match[0] - found["start_s"]), abs(match[1] - found["end_s"]))
        else:
            missed += 1

    extra = sum(end_s - start_s > GRAZING_S for spans in unmatched.values() for start_s, end_s in spans)
    return {"Only Skyfield's": missed, "Only ours": extra, "Worst edge, s": f"{worst_s:.2f}"}


def rows(elements: Path, sites_file: Path, hours: float, scratch: Path) -> Iterator[dict[str, object]]:
    for needed in (elements, sites_file):
        if not needed.is_file():
            fail(f"{needed} is missing")
    objects = element_sets(elements)
    sites = read_rows(sites_file)

    ours, cpu_s = our_passes(write_network(scratch, objects, sites), hours)
    theirs = skyfield_passes(objects, sites, hours)
    copies = [(lines, copy / SCALE) for lines in objects for copy in range(SCALE)]
    more = [moved_along(lines, number, turns) for number, (lines, turns) in enumerate(copies, start=1)]
    _, more_cpu_s = our_passes(write_network(scratch, more, sites), hours)
    yield {
        "Objects": len(objects),
        "Passes": sum(map(len, ours.values())),
        "CPU, s": f"{cpu_s:.3f}",
        "Skyfield's, s": f"{theirs['cpu_s']:.1f}",
        "Times less": f"{theirs['cpu_s'] / cpu_s:.0f}",
        **compare(ours, theirs["passes"]),
        f"Cost of {SCALE} times the objects": f"{more_cpu_s / cpu_s:.1f}",
    }
