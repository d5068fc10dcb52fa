"""A mission's two files, and the other missions that can be made from them."""

import json
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .measuring import DAY_S, read_plan


@dataclass
class Mission:
    name: str
    plan: Path
    network: Path


def repeated(mission: Mission, days: int, folder: Path) -> Mission:
    """The same day again and again, with its bursts."""
    offsets_s = range(0, days * DAY_S, DAY_S)
    lines = [line for offset_s in offsets_s for line in moved_lines(mission, later_s=offset_s)]
    network = read_network(mission)
    network["bursts"] = [
        burst | {"at": burst["at"] + offset_s, "due": burst["due"] + offset_s}
        for offset_s in offsets_s
        for burst in network.get("bursts", [])
    ]
    return write_mission(f"{mission.name}, {days} days", lines, network, folder)


def copied(mission: Mission, copies: int, folder: Path) -> Mission:
    """Copies of all its nodes, side by side in one plan, with no window from one copy to another."""
    network = read_network(mission)
    last_id = max(ids_of(group)[-1] for group in network["nodes"])
    stride = 10 ** len(str(last_id))
    offsets = range(0, copies * stride, stride)
    lines = [line for offset in offsets for line in moved_lines(mission, id_offset=offset)]
    network["nodes"] = [
        group | {"ids": "-".join(str(node + offset) for node in ids_of(group))}
        for offset in offsets
        for group in network["nodes"]
    ]
    network["bursts"] = [
        burst | {key: burst[key] + offset for key in ("node", "to") if key in burst}
        for offset in offsets
        for burst in network.get("bursts", [])
    ]
    return write_mission(f"{mission.name}, {copies} copies", lines, network, folder)


def with_wait_price(mission: Mission, price_per_h: float, folder: Path) -> Mission:
    network = folder / "priced.toml"
    network.write_text(toml_of(read_network(mission) | {"wait_price_per_h": price_per_h}))
    return Mission(mission.name, mission.plan, network)


def read_network(mission: Mission) -> dict:
    return tomllib.loads(mission.network.read_text())


def ids_of(group: dict) -> list[int]:
    """The one id of a group of nodes, or its first and its last."""
    return [int(node) for node in str(group["ids"]).split("-")]


def moved_lines(mission: Mission, later_s: int = 0, id_offset: int = 0) -> Iterator[str]:
    """The plan's lines "a KIND +START +END TX RX ...", at other times or between other nodes."""
    for line in read_plan(mission.plan).decode().splitlines():
        words = line.split()
        if words[:1] != ["a"]:
            continue
        times = [f"+{int(word) + later_s}" for word in words[2:4]]
        nodes = [f"{int(word) + id_offset}" for word in words[4:6]]
        yield " ".join([*words[:2], *times, *nodes, *words[6:]]) + "\n"


def write_mission(name: str, lines: list[str], network: dict, folder: Path) -> Mission:
    mission = Mission(name, folder / "variant.txt", folder / "variant.toml")
    mission.plan.write_text("".join(lines))
    mission.network.write_text(toml_of(network))
    return mission


def toml_of(network: dict) -> str:
    """The plain keys, then the arrays of tables. An empty array is left out."""
    arrays = {key: value for key, value in network.items() if isinstance(value, list)}
    lines = [assignment(key, value) for key, value in network.items() if key not in arrays]
    for name, tables in arrays.items():
        for table in tables:
            lines.append(f"[[{name}]]")
            lines.extend(assignment(key, value) for key, value in table.items())
    return "\n".join(lines) + "\n"


def assignment(key: str, value: object) -> str:
    return f"{key} = {inline(value)}"


def inline(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(assignment(*item) for item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(inline, value)) + "]"
    return json.dumps(value) if isinstance(value, str | bool) else str(value)
