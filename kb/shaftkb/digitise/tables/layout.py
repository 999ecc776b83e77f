"""Runs of text and ruled lines arranged into tables: header, rows, title and notes."""

import re
from itertools import pairwise
from math import inf
from statistics import median

from shaftkb.digitise.tables.columns import Columns
from shaftkb.digitise.tables.headers import count_header_rows
from shaftkb.digitise.tables.model import Cell, Grid, Page, Piece, around
from shaftkb.digitise.tables.notation import CAPTION, is_dash, is_ditto, is_numeric, is_unit
from shaftkb.digitise.tables.rows import Line, Rows, cell_of, lines_of, middle


def find_grids(page: Page, header_rows: int | None) -> list[Grid]:
    """Every table on the page, from the top."""
    grids: list[Grid] = []
    floor = -inf
    for data in _bodies(lines_of(page.pieces, page.size), page):
        arranged = _Arrangement(page, data, floor)
        if len(arranged.columns) > 1 and (grid := arranged.grid(header_rows)).rows:
            grids.append(grid)
            floor = arranged.bottom
    return grids


def _is_data(line: Line, size: float) -> bool:
    spaced = all(b.box.left - a.box.right < 1.5 * size for a, b in pairwise(line))
    if spaced and len(re.findall(r"\b[a-z]{2,}\b", _text(line))) > 1 and line[0].text[0].isalpha():
        return False  # prose with wide spaces
    figures = [piece.text for piece in line if is_numeric(piece.text)]
    marks = sum(is_dash(piece.text) or is_ditto(piece.text) for piece in line)
    if len(line) < 2 or 6 * (len(figures) + marks) < len(line) or _caption(line):
        return False
    return len(figures) > 1 or any(not text[-1].isalpha() for text in figures)


def _caption(line: Line) -> bool:
    return bool(CAPTION.match(_text(line)))


def _text(line: Line) -> str:
    return " ".join(piece.text for piece in line)


def _bodies(lines: list[Line], page: Page) -> list[list[Line]]:
    """The lines of figures of each table. A caption, a new header or a wide gap ends one."""

    def goes_on(last: int, index: int) -> bool:
        between = lines[last + 1 : index]
        steps = [middle(b) - middle(a) for a, b in pairwise(lines[last : index + 1])]
        heads = any(len(x) > 2 and not any(_is_entry(piece) for piece in x) for x in between)
        top, bottom = middle(lines[last]), middle(lines[index])
        walls = sum(rule.top < top and bottom < rule.bottom for rule in page.vertical)
        close = len(between) < 4 and max(steps) < 6.5 * page.size and not heads
        return (close or walls > 2) and not any(map(_caption, between))

    stretches: list[list[int]] = []
    for index in (index for index, line in enumerate(lines) if _is_data(line, page.size)):
        if not (stretches and goes_on(stretches[-1][-1], index)):
            stretches.append([])
        stretches[-1].append(index)
    return [[lines[index] for index in each] for each in stretches if len(each) > 1]


def _is_entry(piece: Piece) -> bool:
    return any(map(str.isdigit, piece.text[:1] + piece.text[-1:])) or is_dash(piece.text)


class _Arrangement:
    def __init__(self, page: Page, data: list[Line], floor: float) -> None:
        self.page, self.size, self.floor = page, page.size, floor
        boxes = [piece.box for line in data for piece in line]
        extent = around(boxes)
        # A column whose entries each stand between two lines of the others.
        beside = [p for p in page.pieces if p.box.right < extent.left or extent.right < p.box.left]
        beside = [p for p in beside if extent.top < p.box.y < extent.bottom]
        lone = lines_of(beside, self.size) if len(beside) > 1 else []
        self.columns = Columns(data[len(data) > 3 :] + lone, page)  # the first may be a header
        self.extent = extent = around(boxes + [piece.box for line in lone for piece in line])
        self.wide = sorted(
            rule.y
            for rule in page.horizontal
            if min(rule.right, extent.right) - max(rule.left, extent.left) > 0.8 * extent.width
        )
        self.wide = [
            b for a, b in pairwise([-inf, *self.wide]) if b - a > 0.6 * self.size
        ]  # double
        self.top, self.bottom = self._top(), self._bottom()
        self.warnings: list[str] = []

    def _between(self, top: float, bottom: float) -> list[Line]:
        return lines_of([p for p in self.page.pieces if top < p.box.y < bottom], self.size)

    def _top(self) -> float:
        """Where the header starts: with the inner rules, at a top rule, or under the title."""
        top = self.extent.top
        for wall in sorted(self.columns.walls, key=lambda wall: -wall.bottom):
            # Only a heading between two rules may interrupt them.
            bridged = any(abs(y - wall.bottom) < self.size for y in self.wide)
            if wall.bottom > top - (5 if bridged else 1) * self.size:
                top = min(top, wall.top)
        if top < self.extent.top - 1.5 * self.size:
            return max(top, self.floor)
        top, rules = self.extent.top, [y for y in self.wide if self.floor < y < self.extent.top]
        for line in reversed(self._between(self.floor, top)[-8:]):
            box = around([piece.box for piece in line])
            if _caption(line) or top - box.bottom > 3.5 * self.size:
                break
            if not any(0 < box.top - y < 7 * self.size for y in rules):
                over_stub = self.columns.at(box.left) == 0 and len(self.columns.touched(box)) > 1
                over_stub = over_stub and top - box.bottom > 0.3 * self.size
                apart = top < self.extent.top and top - box.bottom > 1.3 * self.size
                apart = apart and not any(box.y < rule.y < top for rule in self.page.horizontal)
                if sum(y > box.y for y in rules) > 1 or (len(line) == 1 and (over_stub or apart)):
                    break
            top = box.top
        return top

    def _bottom(self) -> float:
        """Under the last line of figures, or where the rules beside it end."""
        low = self.extent.bottom
        ends = [wall.bottom for wall in self.columns.walls if wall.top < low < wall.bottom]
        bottom = median(ends) if ends else low
        for line in self._between(bottom, bottom + 2.5 * self.size)[:1]:
            ruled_off = any(low < y < middle(line) for y in self.wide)
            within = all(len(self.columns.touched(piece.box)) == 1 for piece in line)
            if len(line) > 1 and _is_entry(line[-1]) and within and not ruled_off:
                bottom = max(piece.box.bottom for piece in line)
        return bottom

    def grid(self, header_rows: int | None) -> Grid:
        lines = self._between(self.top, self.bottom)
        count = self._count_header(lines) if header_rows is None else header_rows
        header, rows = self._header(lines[:count]), Rows(lines[count:], self.columns).cells()
        above = self._between(max(self.floor, self.top - 9 * self.size), self.top)[-3:]
        start = max((n for n, line in enumerate(above) if _caption(line)), default=None)
        title = above[start:] if start is not None else [x for x in above[-1:] if len(x) == 1]
        notes = self._between(self.bottom, self.bottom + 7 * self.size)[:3]
        if any(is_numeric(line[-1].text) for line in notes):
            self.warnings.append(
                "Figures stand under the last row that was read: is a row missing?"
            )
        return Grid(header, rows, " ".join(map(_text, title)), [*map(_text, notes)], self.warnings)

    def _count_header(self, lines: list[Line]) -> int:
        texts = [[""] * len(self.columns) for _ in lines]
        for row, line in zip(texts, lines, strict=True):
            for piece in line:
                row[self.columns.touched(piece.box)[0]] = piece.text
        ruled = [any(middle(a) < y < middle(b) for y in self.wide) for a, b in pairwise(lines)]
        count = count_header_rows(texts, ruled)
        # What stands under the header's last rule belongs to the body: a heading, or the first
        # line of a long entry.
        if count > 1 and len(last := lines[count - 1]) == 1 and not is_unit(last[0].text):
            in_stub = self.columns.at(last[0].box.left) == 0
            across = ruled[count - 2] and not self.columns.walled(middle(last))
            count -= (in_stub and (ruled[count - 2] or not any(ruled))) or across
        return count

    def _header(self, lines: list[Line]) -> list[list[Cell]]:
        header, unsure = [], []
        for level, line in enumerate(lines, 1):
            lower = [piece for each in lines[level:] for piece in each]
            row: list[list[Piece]] = [[] for _ in range(len(self.columns))]
            for piece in (piece for piece in line if not is_dash(piece.text)):
                span, sure = self.columns.covered(piece, line, lower)
                unsure += [repr(piece.text)] * (not sure)
                for index in span:
                    row[index].append(piece)
            header.append([cell_of(pieces) for pieces in row])
        if unsure:
            self.warnings.append(f"No rule shows which columns lie under {', '.join(unsure)}.")
        return header
