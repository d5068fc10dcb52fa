#!/usr/bin/env python3
"""Measures the onboard scheduler, and prints the tables of docs/performance.md.

Run toolchain/build.sh first. That page says where the paper's plans are published. The benchmark's folder holds:

  plans/earth-relay-N.txt    the plans, gzipped (.txt.gz) or not
  network.toml               their network
  cases.csv                  optional: other plans and networks to measure, with their bounds
  published/results.csv      optional: what the authors' schedules deliver
  ../referee/referee.py      optional: an independent scorer, in place of "fsw score"

With --missions it measures plans of the traffic model instead. That folder holds:

  cases.csv                  a row for each mission, with the columns "case" and "target_tbit"
  CASE.txt                   its plan, gzipped or not
  CASE.toml                  its network
  ../referee/traffic.py      for --referee: an independent scorer

With --passes it measures "fsw windows" against Skyfield's find_events, and prints the table of docs/windows.md. It
takes a file of TLEs, and a table of sites with the columns "lat_deg", "lon_deg" and "alt_m".
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# Importing should leave no cache in the checkout.
sys.dont_write_bytecode = True

from benchmarks import missions, paper, passes
from benchmarks.measuring import ROOT, check_programs, print_table

DEFAULT_BENCHMARK = ROOT.parent / "shared" / "benchmark"
WEEK_H = 168
ONLY_FOR_MISSIONS = ("seeds", "wait_prices", "cases", "referee")


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def prices(text: str) -> list[float]:
    return [float(price) for price in text.split(",")]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    folder = parser.add_mutually_exclusive_group()
    folder.add_argument(
        "--benchmark",
        type=Path,
        default=DEFAULT_BENCHMARK,
        metavar="FOLDER",
        help="the benchmark's folder (default: ../shared/benchmark, from the top of the checkout)",
    )
    folder.add_argument("--missions", type=Path, metavar="FOLDER", help="the missions' folder")
    folder.add_argument("--passes", type=Path, nargs=2, metavar=("TLES", "SITES"), help="measure the search for passes")
    parser.add_argument("--hours", type=count, metavar="H", help="with --passes: how long a period (default: a week)")
    table = parser.add_mutually_exclusive_group()
    table.add_argument("--scaling", action="store_true", help="measure ten times the windows instead")
    table.add_argument("--seeds", type=count, metavar="N", help="count the seeds of 1 to N that meet each target")
    table.add_argument(
        "--wait-prices",
        type=prices,
        nargs="?",
        const=missions.WAIT_PRICES_PER_H,
        metavar="PRICE,...",
        help=f"show the trade between data and waiting on {missions.WAIT_CASE}, at these values of wait_price_per_h",
    )
    parser.add_argument("--cases", type=lambda text: text.split(","), metavar="CASE,...", help="only these missions")
    parser.add_argument("--referee", action="store_true", help="take the missions' metrics from the referee")

    options = parser.parse_args()
    for name in ONLY_FOR_MISSIONS:
        if getattr(options, name) and options.missions is None:
            parser.error(f"--{name.replace('_', '-')} needs --missions")
    if options.hours and not options.passes:
        parser.error("--hours needs --passes")
    return options


def paper_rows(options: argparse.Namespace, scratch: Path) -> Iterator[dict[str, object]]:
    benchmark = paper.Benchmark(options.benchmark, scratch)
    benchmark.check()
    return paper.scaling_rows(benchmark) if options.scaling else paper.case_rows(benchmark)


def mission_rows(options: argparse.Namespace, scratch: Path) -> Iterator[dict[str, object]]:
    folder = missions.Missions(options.missions, scratch, options.cases, options.referee)
    if options.scaling:
        return missions.scaling_rows(folder)
    if options.seeds:
        return missions.seed_rows(folder, options.seeds)
    if options.wait_prices:
        return missions.wait_rows(folder, options.wait_prices)
    return missions.case_rows(folder)


def pass_rows(options: argparse.Namespace, scratch: Path) -> Iterator[dict[str, object]]:
    return passes.rows(*options.passes, options.hours or WEEK_H, scratch)


def main() -> None:
    options = parse_options()
    with tempfile.TemporaryDirectory() as scratch:
        rows_of = paper_rows if options.missions is None else mission_rows
        if options.passes:
            rows_of = pass_rows
        rows = rows_of(options, Path(scratch))
        check_programs()
        print_table(rows)


if __name__ == "__main__":
    main()
