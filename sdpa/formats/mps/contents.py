"""Opens and closes the sections, and gathers what they read into a model."""

import math
from typing import Any, NamedTuple

import numpy as np

from nagio.support.text import printable
from sdpa.formats.grammar.listing import Listing
from sdpa.formats.mps.faults import Fault, Oddity
from sdpa.formats.mps.lines import Misfit, placed, quoted, require_absent
from sdpa.formats.mps.model import Choice, ColumnMatrix, MpsModel, NamedCone, Names
from sdpa.formats.mps.outline import QUADRATIC, Outline, SectionHeader
from sdpa.formats.mps.sections.base import File, Section
from sdpa.formats.mps.sections.bounds import BoundsSection
from sdpa.formats.mps.sections.cones import ConeSection
from sdpa.formats.mps.sections.heading import OneWord, Sense
from sdpa.formats.mps.sections.hessian import HessianSection
from sdpa.formats.mps.sections.matrix import ColumnsSection, RowsSection
from sdpa.formats.mps.sections.sets import RowValues, SetChooser, row_bounds


class _Sides(NamedTuple):
    """The sections that can be sized only once COLUMNS is read."""

    rhs: RowValues
    ranges: RowValues
    bounds: BoundsSection


class Contents:
    """
    Attributes
    ----------
    maximize_comment : int or None
        The line of a comment which says that the objective is to be maximised.
    """

    def __init__(
        self, file: File, outline: Outline, wanted: Choice, listing: Listing | None
    ) -> None:
        self.file, self.outline = file, outline
        self.maximize_comment: int | None = None
        self._wanted, self._listing = wanted, listing
        self._name = ""
        self._sense = Sense(file)
        self._objective_name = OneWord(file, "OBJNAME", "the objective row's name")
        self._objective: int | None = None
        self._sides: _Sides | None = None
        self._terms = HessianSection(file, is_whole=False)
        self._cones: dict[str, NamedCone] = {}
        self._open: Section[Any] | None = None

    def begin(self, header: SectionHeader) -> Section[Any] | None:
        """Close the section that is open. Returns the new one, if that has data lines."""
        if header.keyword == "QSECTION":
            self._check_is_objective(header)
        self.outline.add(header)
        if self._open:
            self._list(None, f"  {printable(self._open.close())}")
        if isinstance(self._open, ColumnsSection):
            self._make_sides()
        self._list(header.line.number, header.keyword)
        self._open = self._section_for(header)
        if self._open:
            self._open.header_line = header.line.number
        return self._open

    def model(self) -> MpsModel:
        store, lines = self.file.store, self.outline.lines
        if self._sides is None:
            detail = f"The file has no {'COLUMNS' if 'ROWS' in lines else 'ROWS'} section."
            remedy = "ROWS and COLUMNS are needed. The other sections are optional."
            raise self.file.error(Fault.MISSING_SECTION, lines["ENDATA"], detail, remedy)
        rhs, ranges, bounds = self._sides
        bounds_name, rhs_name, ranges_name = (part.sets.name() for part in (bounds, rhs, ranges))
        if self.maximize_comment and not self._sense.word:
            self.file.oddities.note(Oddity.SENSE_IN_COMMENT, self.maximize_comment)
        self.file.require_a_column(lines["COLUMNS"])
        lower, upper, integers = bounds.finish(lines["COLUMNS"])
        matrix = ColumnMatrix(*store.release_matrix())
        column_names, row_names = Names(*store.columns.release()), Names(*store.rows.release())
        objective = self._objective
        constant = 0.0 if objective is None else 0.0 - float(rhs.values[objective])
        row_lower, row_upper = row_bounds(rhs, ranges)
        objective_name = "" if objective is None else row_names[objective]
        return MpsModel(
            name=self._name,
            chosen=Choice(objective_name, rhs_name, ranges_name, bounds_name),
            column_names=column_names,
            row_names=row_names,
            matrix=matrix,
            lower=lower,
            upper=upper,
            row_lower=row_lower,
            row_upper=row_upper,
            objective_row=objective,
            constant=0.0 if math.isnan(constant) else constant,
            maximize=self._sense.maximize,
            hessian=self._terms.hessian,
            integers=integers,
            semicontinuous=np.array(sorted(bounds.semicontinuous), np.int64),
            cones=tuple(self._cones.values()),
        )

    def _section_for(self, header: SectionHeader) -> Section[Any] | None:
        keyword, line = header.keyword, header.line
        if keyword in ("OBJSENSE", "OBJNAME"):
            return self._one_word(
                self._sense if keyword == "OBJSENSE" else self._objective_name, header
            )
        if keyword in ("ROWS", "COLUMNS"):
            return RowsSection(self.file) if keyword == "ROWS" else ColumnsSection(self.file)
        if keyword in ("RHS", "RANGES", "BOUNDS"):
            section: Section[Any] = getattr(self._sides, keyword.lower())
            return section
        if keyword in QUADRATIC:
            if keyword != "QUADOBJ":
                self.file.oddities.note(Oddity.FOREIGN_SECTION, line.number)
            self._terms = HessianSection(self.file, is_whole=keyword == "QMATRIX")
            return self._terms
        if keyword == "CSECTION":
            return ConeSection(self.file, line, header.words, self._cones)
        if keyword == "NAME":
            self._name = header.title()
        return None

    def _one_word(self, section: OneWord, header: SectionHeader) -> OneWord:
        if header.words:
            word = header.argument()
            require_absent(*(other for other in header.words if other.start > word.stop))
            fields = placed([word], 1)
            section.take(section.understand(fields), fields, header.line)
        return section

    def _make_sides(self) -> None:
        file, wanted = self.file, self._wanted
        self._objective = self._find_objective()
        rhs = SetChooser(file, "RHS", wanted.rhs, Fault.RHS_NOT_FOUND)
        ranges = SetChooser(file, "RANGES", wanted.ranges, Fault.RANGES_NOT_FOUND)
        self._sides = _Sides(
            RowValues(file, rhs, self._objective, is_rhs=True),
            RowValues(file, ranges, self._objective, is_rhs=False),
            BoundsSection(file, SetChooser(file, "BOUNDS", wanted.bounds, Fault.BOUNDS_NOT_FOUND)),
        )

    def _find_objective(self) -> int | None:
        is_free = self.file.store.row_kinds() == ord("N")
        name = self._wanted.objective or self._objective_name.word
        if not name:
            return int(np.argmax(is_free)) if is_free.any() else None
        row = self.file.rows.find(name)
        if row < 0 or not is_free[row]:
            line = None if self._wanted.objective else self._objective_name.line
            detail = f"The objective {quoted(name)} is not among the rows of type N."
            remedy = "Name a row of type N. If you name none, the first such row is used."
            raise self.file.error(Fault.OBJECTIVE_NOT_FOUND, line, detail, remedy)
        return row

    def _check_is_objective(self, header: SectionHeader) -> None:
        """QSECTION names the row that its terms belong to."""
        if not header.words or "COLUMNS" not in self.outline.lines:
            return
        field = header.argument()
        if self.file.row(field) != self._find_objective():
            detail = f"The row {field.quoted} has quadratic terms, and is not the objective."
            remedy = "Quadratic constraints are not read from MPS files: write them as cones."
            raise Misfit(Fault.UNKNOWN_SECTION, field, detail, remedy)

    def _list(self, line: int | None, meaning: str) -> None:
        if self._listing:
            self._listing.add(line, meaning)
