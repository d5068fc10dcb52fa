"""Runs the native programs, times them, and prints tables."""

import csv
import gzip
import platform
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "out" / ("linux-arm64" if platform.machine() == "aarch64" else "linux-x64")

DAY_S = 86400
KIB_PER_MIB = 1024


@dataclass
class TimedRun:
    output: bytes
    cpu_s: float
    resident_mib: float


def fail(message: str) -> NoReturn:
    sys.exit(f"benchmark.py: {message}")


def read_plan(plan: Path) -> bytes:
    content = plan.read_bytes()
    return gzip.decompress(content) if plan.suffix == ".gz" else content


def read_rows(path: Path) -> list[dict[str, str]]:
    with open(path) as file:
        return list(csv.DictReader(file))


def timed(*command: object) -> TimedRun:
    """GNU time starts the program, or this process's own memory would count."""
    with tempfile.NamedTemporaryFile("r") as usage:
        words = ["time", "-o", usage.name, "-f", "%U %S %M", *map(str, command)]
        run = subprocess.run(words, check=True, stdout=subprocess.PIPE)
        user_s, system_s, peak_kib = map(float, usage.read().split())
    return TimedRun(run.stdout, user_s + system_s, peak_kib / KIB_PER_MIB)


def fsw(*arguments: object) -> subprocess.CompletedProcess[str]:
    run = subprocess.run([PROGRAMS / "fsw", *map(str, arguments)], capture_output=True, text=True)
    if run.returncode != 0:
        fail(run.stderr.strip())
    return run


def print_table(rows: Iterator[dict[str, object]]) -> None:
    """Prints Markdown, each row as soon as it is measured. The first one's keys are the headings."""
    for number, row in enumerate(rows):
        if number == 0:
            print("| " + " | ".join(row) + " |")
            print("|---" * len(row) + "|")
        print("| " + " | ".join(map(str, row.values())) + " |", flush=True)


def check_programs() -> None:
    for program in (PROGRAMS / "fsw", PROGRAMS / "fswd"):
        if not program.exists():
            fail(f"{program} is missing; run toolchain/build.sh")
    if shutil.which("time") is None:
        fail("GNU time is needed, and is not on the PATH")
