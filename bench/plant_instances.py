"""Seeded instances for the models in models/plants. Whatever has a label is numbered from 0, but for steps."""

import json
from collections.abc import Callable
from pathlib import Path
from random import Random
from typing import Any

import instances

Data = dict[str, Any]


def shop(rng: Random, jobs: int) -> Data:
    machines = 5 + jobs // 4
    steps, promises = [], []
    for job in range(jobs):
        hours = [rng.randint(1, 99) for _ in range(machines)]
        route = rng.sample(range(machines), machines)
        steps += [{"job": job, "step": k + 1, "machine": m, "hours": hours[k]} for k, m in enumerate(route)]
        promises.append({"job": job, "promised": sum(hours) * 13 // 10, "fine": rng.randint(1, 4)})
    return {"steps": steps, "jobs": promises}


def flexible(rng: Random, jobs: int) -> Data:
    offers = [
        {"job": job, "step": step, "machine": machine, "hours": rng.randint(2, 19)}
        for job in range(jobs)
        for step in range(1, 7)
        for machine in rng.sample(range(8), rng.randint(1, 3))
    ]
    return {"offers": offers}


def fillers(rng: Random, count: int) -> Data:
    lines = 2 + count // 30
    promised = [rng.randint(20, 35 * count // lines) for _ in range(count)]
    orders = [
        {"order": k, "hours": rng.randint(10, 70), "promised": due, "fine": rng.randint(1, 5)}
        for k, due in enumerate(promised)
    ]
    return {"lines": lines, "orders": orders}


def crews(rng: Random, count: int) -> Data:
    return {
        "tasks": [{"task": k, "days": rng.randint(1, 10)} for k in range(count)],
        "trades": [{"trade": k, "hands": rng.randint(12, 20)} for k in range(4)],
        "busy": [[rng.choice((0, rng.randint(1, 10))) for _ in range(4)] for _ in range(count)],
        "links": [[a, b] for b in range(4, count) for a in rng.sample(range(b), rng.randint(1, 2))],
    }


def colours(rng: Random, count: int) -> Data:
    """Draw the windows around one schedule, so that the instance is feasible."""
    rinse = [[rng.randint(1, 30) for _ in range(count)] for _ in range(count)]
    batches, clock, last = {}, 0, 0
    for k in rng.sample(range(count), count):
        clock, minutes = clock + rinse[last][k], rng.randint(10, 40)
        ready = max(0, clock - rng.randint(0, 200))
        batches[k] = {"batch": k, "minutes": minutes, "ready": ready, "last_start": clock + rng.randint(0, 200)}
        clock, last = clock + minutes, k
    return {"batches": [batches[k] for k in range(count)], "rinse": rinse}


def berths(rng: Random, count: int) -> Data:
    ships = [
        {"ship": k, "hours": rng.randint(6, 20), "booked": rng.randint(0, 5 * count), "fine": rng.randint(1, 5)}
        for k in range(count)
    ]
    return {"berths": 3, "ships": ships}


def pieces(rng: Random, count: int) -> Data:
    sizes = [(rng.randint(3, 14), rng.randint(3, 14)) for _ in range(count)]
    rows = [{"piece": k, "long": a, "wide": b, "price": a * b + rng.randint(0, 40)} for k, (a, b) in enumerate(sizes)]
    return {"breadth": 22, "pieces": rows}


def aisle(rng: Random, count: int) -> Data:
    return {
        "stations": [{"station": k, "half": rng.randint(1, 5)} for k in range(count)],
        "trips": [[rng.choice((0, rng.randint(1, 9))) for _ in range(count)] for _ in range(count)],
    }


# By model: how to draw an instance, and at which sizes.
FAMILIES: dict[str, tuple[Callable[[Random, int], Data], tuple[int, ...]]] = {
    "flexible": (flexible, (10, 25)),
    "late_jobs": (shop, (8, 12)),
    "no_wait": (shop, (8, 14)),
    "no_buffer": (shop, (8, 12)),
    "any_order": (shop, (7, 16)),
    "fillers": (fillers, (12, 80)),
    "crews": (crews, (30, 90)),
    "colours": (colours, (20, 50)),
    "berths": (berths, (15, 50)),
    "roll": (pieces, (10, 20)),
    "plate": (pieces, (12, 24)),
    "aisle": (aisle, (8, 13)),
}


def write(folder: Path, model: str, size: int, seed: int) -> Path:
    data = FAMILIES[model][0](Random(f"{model} {size} {seed}"), size)
    return instances.write(folder / f"{model}{size:02}_{seed}.json", json.dumps(data))


def generate_plants(folder: Path, seed: int) -> list[tuple[str, Path]]:
    """Write every instance, and list them with their models."""
    return [(model, write(folder, model, size, seed)) for model, (_, sizes) in FAMILIES.items() for size in sizes]
