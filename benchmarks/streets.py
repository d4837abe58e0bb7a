"""Time and memory to index a map's streets: `python -m benchmarks.streets MAP --copies 49`.

With `--copies` the map is first repeated side by side, to stand in for a larger one.
"""

import argparse
import math
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import osmium
import psutil

from routeproof_api.streets import index

_IDS_IN_A_COPY = 10**11


def repeat(source: Path, copies: int, target: Path) -> None:
    box = osmium.FileProcessor(source).header.box()
    width, height = box.top_right.lon - box.bottom_left.lon, box.top_right.lat - box.bottom_left.lat
    with osmium.SimpleWriter(target) as writer:
        for entity in (osmium.osm.NODE, osmium.osm.WAY, osmium.osm.RELATION):
            for copy in range(copies):
                (row, column), first = divmod(copy, math.isqrt(copies)), copy * _IDS_IN_A_COPY
                for item in osmium.FileProcessor(source, entity):
                    if isinstance(item, osmium.osm.Node):
                        place = (item.lon + column * width, item.lat + row * height)
                        writer.add_node(item.replace(id=first + item.id, location=place))
                    elif isinstance(item, osmium.osm.Way):
                        nodes = [first + node.ref for node in item.nodes]
                        writer.add_way(item.replace(id=first + item.id, nodes=nodes))
                    elif isinstance(item, osmium.osm.Relation):
                        members = [(m.type, first + m.ref, m.role) for m in item.members]
                        writer.add_relation(item.replace(id=first + item.id, members=members))


def measure(source: Path, target: Path) -> None:
    command = [sys.executable, "-m", "routeproof_api.streets.build", str(source), str(target)]
    builder, own_memory = psutil.Popen(command, stdin=subprocess.DEVNULL), 0
    while builder.poll() is None:
        memory = builder.memory_info()
        # Pages of the scratch files count as shared, and the system takes them back at need.
        own_memory = max(own_memory, memory.rss - getattr(memory, "shared", 0))
        time.sleep(0.1)
    used = os.times()
    with closing(sqlite3.connect(target)) as tiles:
        query = "SELECT key, length(content) FROM tiles ORDER BY 2 DESC LIMIT 1"
        key, size = tiles.execute(query).fetchone()
    started = time.perf_counter()
    index.read_tile(target, *index.tile_of(key))
    print(f"Largest tile: {size / 1e3:,.0f} kB in {(time.perf_counter() - started) * 1e3:.1f} ms")
    print(f"Map: {source.stat().st_size / 1e6:,.1f} MB")
    print(f"Index: {target.stat().st_size / 1e6:,.1f} MB")
    print(f"Processor: {used.children_user + used.children_system:,.1f} s")
    print(f"Memory: {own_memory / 1e6:,.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--copies", type=int, default=1)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        source = arguments.map
        if arguments.copies > 1:
            repeat(arguments.map, arguments.copies, source := Path(folder, "map.osm.pbf"))
        measure(source, Path(folder, "index.sqlite"))


if __name__ == "__main__":
    main()
