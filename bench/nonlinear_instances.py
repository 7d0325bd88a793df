"""Seeded instances of the nonlinear families, as the JSON that both GDPL and the peer read."""

import json
import math
import random
from itertools import combinations
from pathlib import Path

import instances


def circles(rng: random.Random, units: int, sites: int) -> dict[str, object]:
    """Draw sites that each take a few of the units, far enough apart for the choice to matter."""
    radius = math.ceil(4.2 * math.sqrt(math.ceil(units / sites) + 0.5))
    return {
        "units": [{"unit": i, "length": rng.randint(2, 7), "height": rng.randint(2, 6)} for i in range(1, units + 1)],
        "sites": [
            {"site": s, "east": 30 * s + rng.randint(-8, 8), "north": rng.randint(10, 80), "radius": radius - s % 2}
            for s in range(1, sites + 1)
        ],
        "pipes": [
            {"source": i, "target": j, "cost": 10 * rng.randint(5, 30)} for i, j in combinations(range(1, units + 1), 2)
        ],
    }


def farm(rng: random.Random, plots: int) -> dict[str, object]:
    return {"side": 40, "plots": [{"name": p, "area": rng.randint(20, 90)} for p in range(1, plots + 1)]}


def network(rng: random.Random, stages: int, width: int) -> dict[str, object]:
    """Draw stages of materials, each made by three units from materials of the stage before."""
    materials = [
        {
            "material": stage * width + k,
            "price": rng.randint(2, 6) if stage == 0 else 0,
            "supply": 30 if stage == 0 else 0,
            "demand": rng.randint(3, 7) if stage == stages else 0,
        }
        for stage in range(stages + 1)
        for k in range(width)
    ]
    units = [
        {
            "unit": 3 * target + k,
            "source": (target // width - 1) * width + rng.randrange(width),
            "target": target,
            "gain": rng.randint(20, 40) / 10,
            "least": rng.randint(5, 15) / 10,
            "most": rng.randint(8, 16),
            "charge": rng.randint(5, 20),
            "rate": rng.randint(3, 9),
        }
        for target in range(width, (stages + 1) * width)
        for k in range(3)
    ]
    return {"materials": materials, "units": units}


def kmeans(rng: random.Random, points: int, clusters: int, axes: int) -> dict[str, object]:
    """Scatter points around some centres, widely enough for the clouds to touch."""
    centres = [[rng.uniform(2, 8) for _ in range(axes)] for _ in range(clusters)]
    coordinates = [
        {"point": p, "axis": a, "at": round(min(max(rng.gauss(centres[p % clusters][a], 1.2), 0), 10), 2)}
        for p in range(points)
        for a in range(axes)
    ]
    return {"clusters": clusters, "points": [*range(points)], "axes": [*range(axes)], "coordinates": coordinates}


def generate(data: Path, seed: int) -> list[tuple[str, Path]]:
    """Write the instances, and list each with its family."""
    rng = random.Random(f"nonlinear {seed}")
    drawn = {
        "circles": {f"{n}x{k}": circles(rng, n, k) for n, k in ((3, 2), (4, 3), (5, 3))},
        "farm": {f"{n}": farm(rng, n) for n in (2, 3, 4)},
        "network": {f"{n}x{k}": network(rng, n, k) for n, k in ((2, 2), (2, 3), (3, 4))},
        "kmeans": {f"{n}x{k}x{d}": kmeans(rng, n, k, d) for n, k, d in ((10, 2, 2), (12, 3, 2), (16, 2, 4))},
    }
    return [
        (family, instances.write(data / family / f"{family}{size}_{seed}.json", json.dumps(instance)))
        for family, sizes in drawn.items()
        for size, instance in sizes.items()
    ]
