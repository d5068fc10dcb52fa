"""Finds passes with Skyfield, for passes.py. The question comes as JSON on standard input, and the answer is JSON."""

import json
import os
import sys
import time
from datetime import datetime, timedelta

# NumPy's idle threads would spin, and count against Skyfield.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy
from skyfield.api import EarthSatellite, load, wgs84

RISE, PEAK, SET = 0, 1, 2
DAY_S = 86400

# The find_events of Skyfield 1.45 may give a rise or a set a minute late. Each is sought again, untimed, this far back.
MAX_LATE_S = 300
BISECTIONS = 14


class Sight:
    """One object from one site, at seconds from the start."""

    def __init__(self, satellite, place, start, limit_deg: float) -> None:
        self.line = satellite - place
        self.start = start
        self.limit_deg = limit_deg

    def elevations_deg(self, times_s):
        times = self.start.ts.tt_jd(self.start.whole, self.start.tt_fraction + times_s / DAY_S)
        return self.line.at(times).altaz()[0].degrees

    def refined_s(self, times_s, events):
        before_s = numpy.maximum(times_s - MAX_LATE_S, numpy.append(0, times_s[:-1]))
        after_s = times_s
        for _ in range(BISECTIONS):
            middle_s = (before_s + after_s) / 2
            has_happened = (self.elevations_deg(middle_s) >= self.limit_deg) == (events == RISE)
            before_s = numpy.where(has_happened, before_s, middle_s)
            after_s = numpy.where(has_happened, middle_s, after_s)
        return numpy.where(events == PEAK, times_s, after_s)

    def passes(self, times_s, events, length_s: float) -> list[dict[str, float]]:
        """Joins the events into passes, which are cut at both ends of the period."""
        times_s = numpy.array([0, *(self.refined_s(times_s, events) if len(events) else []), length_s])
        elevations_deg = self.elevations_deg(times_s)
        events = [RISE if elevations_deg[0] >= self.limit_deg else SET, *events, SET]

        passes = []
        rise = None
        for at, event in enumerate(events):
            if event == RISE:
                rise = at
            elif event == SET and rise is not None:
                peak_deg = max(elevations_deg[rise : at + 1])
                passes.append({"start_s": times_s[rise], "end_s": times_s[at], "peak_deg": peak_deg})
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

            sight = Sight(satellite, place, start, limit_deg)
            for found in sight.passes((times.tt - start.tt) * DAY_S, events, (end - start) * DAY_S):
                passes.append({"object": number, "site": site_number, **found})
    json.dump({"cpu_s": cpu_s, "passes": passes}, sys.stdout)


if __name__ == "__main__":
    main()
