"""Generates the files that the reader's benchmark times."""

from pathlib import Path
from typing import NamedTuple

import numpy as np


class Shape(NamedTuple):
    """A problem's entries, with rows and columns counted within their blocks."""

    objective: np.ndarray
    sizes: np.ndarray
    indices: np.ndarray  # matrix, block, row, column
    values: np.ndarray

    def reordered(self, order):
        return self._replace(indices=self.indices[:, order], values=self.values[order])


def random_shape(entries, nvar=2000, blocks=10, order=1000):
    """Distinct, sorted, random positions."""
    random = np.random.default_rng(0)
    rows, columns = np.triu_indices(order)
    places = np.unique(random.integers(0, (nvar + 1) * blocks * len(rows), entries + entries // 8))
    places = places[np.sort(random.permutation(len(places))[:entries])]
    matrix, block, position = np.unravel_index(places, (nvar + 1, blocks, len(rows)))
    indices = np.stack([matrix, block + 1, rows[position] + 1, columns[position] + 1])
    values = random.normal(size=len(places))
    return Shape(random.normal(size=nvar), np.full(blocks, order), indices, values)


def write_sdpa(path, shape, real="%.16e"):
    with open(path, "w") as file:
        print(len(shape.objective), len(shape.sizes), sep="\n", file=file)
        print(*shape.sizes.tolist(), file=file)
        print(" ".join(real % value for value in shape.objective.tolist()), file=file)
        _write_rows(file, f"%d %d %d %d {real}\n", [*shape.indices, shape.values])


def write_matrix_market(path, shape):
    """The same entries as one matrix: a row for each A_i and block, a column for each position."""
    matrix, block, row, column = shape.indices
    order, blocks = int(shape.sizes.max()), len(shape.sizes)
    with open(path, "w") as file:
        print("%%MatrixMarket matrix coordinate real general", file=file)
        print((len(shape.objective) + 1) * blocks, order * order, len(row), file=file)
        columns = [matrix * blocks + block, (row - 1) * order + column, shape.values]
        _write_rows(file, "%d %d %.16e\n", columns)


def _write_rows(file, pattern, columns):
    for start in range(0, len(columns[0]), 100_000):
        rows = zip(*(column[start : start + 100_000].tolist() for column in columns), strict=True)
        file.write("".join([pattern % row for row in rows]))


def generate(folder: Path, entries):
    """Write every input into `folder`, unless an earlier run has."""
    done = folder / f"done-{entries}"
    if done.exists():
        return
    main, tenth, tiny = random_shape(entries), random_shape(entries // 10), random_shape(6, 2, 2, 3)
    for name, shape in (("main", main), ("tenth", tenth), ("tiny", tiny)):
        write_sdpa(folder / f"{name}.dat-s", shape)
        write_matrix_market(folder / f"{name}.mtx", shape)
    random = np.random.default_rng(1)
    matrix, block, row, column = main.indices
    write_sdpa(folder / "shuffled.dat-s", main.reordered(random.permutation(len(row))))
    by_columns = np.lexsort((row, column, block, matrix))
    write_sdpa(folder / "column_major.dat-s", main.reordered(by_columns))
    short = main._replace(values=random.integers(-9, 10, len(row)))
    write_sdpa(folder / "short_values.dat-s", short, "%d")
    write_sdpa(folder / "small_blocks.dat-s", random_shape(entries, 2000, 100_000, 3))
    long_line = tiny._replace(objective=random.normal(size=1_000_000))
    write_sdpa(folder / "long_objective.dat-s", long_line)
    write_sdpa(folder / "peers.dat-s", random_shape(entries // 10, 200, 10, 100))
    done.touch()
