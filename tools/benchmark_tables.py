"""Read seeded synthetic scans of tables: python tools/benchmark_tables.py [N [FIRST]]"""

import sys
import time
from collections import Counter

from shaftkb import Error
from shaftkb.digitise.tables import read_table
from synthetic_tables import sample


def score(seed: int) -> Counter[str]:
    made = sample(seed)
    counts, start = Counter(cells=len(made.truth) * len(made.units)), time.process_time()
    try:
        table = read_table(made.image)
        shape = len(table.rows), len(table.columns)
    except Error:
        shape = 0, 0
    counts["seconds"] = time.process_time() - start
    if shape != (len(made.truth), len(made.units)):
        print(f"{seed}: {made.about}: read as {shape[0]} x {shape[1]}")
        return counts + Counter({"tables of the wrong shape": 1, "their cells": counts["cells"]})
    counts["tables with a wrong unit"] = [column.unit for column in table.columns] != made.units
    if counts["tables with a wrong unit"]:
        print(f"{seed}: {made.about}: {[column.header for column in table.columns]}")
    for number, (row, truths) in enumerate(zip(table.rows, made.truth, strict=True)):
        for index, (cell, truth) in enumerate(zip(row, truths, strict=True)):
            state = "right" if cell.value == truth else "wrong"
            state = "misprint" if state == "right" and made.misprint == (number, index) else state
            counts[f"{state}, {'listed' if cell.doubts else 'passed'}"] += 1
            if state != "right" and not cell.doubts:
                print(f"{seed}: {made.about}: {state}: {truth} passed as {cell.text!r}")
    return counts


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), *(56, 6000)[len(sys.argv) - 1 :]]
    for name, total in sorted(sum(map(score, range(first, first + count)), Counter()).items()):
        print(f"{name}: {total:.0f}")
