"""Helpers for testing code that uses units. They need neither pytest nor pyfakefs."""

from nagio.testing.comparison.difference import Difference
from nagio.testing.failing import FailingStream
from nagio.testing.output import assert_same_output, differences, text_of
from nagio.testing.recordings import DeckFile
from nagio.testing.runs import outputs_of
from nagio.testing.units import CapturedOutput, capture_output, fresh_manager, unit_from_string

__all__ = [
    "CapturedOutput",
    "DeckFile",
    "Difference",
    "FailingStream",
    "assert_same_output",
    "capture_output",
    "differences",
    "fresh_manager",
    "outputs_of",
    "text_of",
    "unit_from_string",
]
