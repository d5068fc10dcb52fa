"""Finds passes with Skyfield, for passes.py. The question comes as JSON on standard input, and the answer is JSON."""

import json
import os
import sys
import time
from datetime import datetime, timedelta

# NumPy's idle threads would spin, and count against Skyfield.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from skyfield.api import EarthSatellite, load, wgs84

RISE, SET = 0, 2
DAY_S = 86400


def passes_of(sight, start, end, times, events, limit_deg: float) -> list[dict[str, float]]:
    """Joins the events into passes, which are cut at both ends of the period."""

    def elevation_deg(when) -> float:
        return float(sight.at(when).altaz()[0].degrees)

    passes = []
    rise = start if elevation_deg(start) >= limit_deg else None
    peak_deg = elevation_deg(start)
    for when, event in [*zip(times, events), (end, SET)]:
        if event == RISE:
            rise, peak_deg = when, limit_deg
        elif rise is not None:
            peak_deg = max(peak_deg, elevation_deg(when))
        if event == SET and rise is not None:
            passes.append({"start_s": (rise - start) * DAY_S, "end_s": (when - start) * DAY_S, "peak_deg": peak_deg})
            rise = None
    return passes


def main() -> None:
    question = json.load(sys.stdin)
    scale = load.timescale(builtin=True)
    first = datetime.fromisoformat(question["start"])
    start = scale.from_datetime(first)
    end = scale.from_datetime(first + timedelta(hours=question["hours"]))
    limit_deg = question["limit_deg"]

    cpu_s = 0.0
    passes = []
    for number, lines in enumerate(question["objects"]):
        satellite = EarthSatellite(*lines, ts=scale)
        for site_number, site in enumerate(question["sites"]):
            place = wgs84.latlon(float(site["lat_deg"]), float(site["lon_deg"]), float(site["alt_m"]))
            before_s = time.process_time()
            times, events = satellite.find_events(place, start, end, altitude_degrees=limit_deg)
            cpu_s += time.process_time() - before_s
            for found in passes_of(satellite - place, start, end, times, events, limit_deg):
                passes.append({"object": number, "site": site_number, **found})
    json.dump({"cpu_s": cpu_s, "passes": passes}, sys.stdout)


if __name__ == "__main__":
    main()
