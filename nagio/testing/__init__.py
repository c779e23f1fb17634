"""Helpers for testing code that uses units. They need neither pytest nor pyfakefs."""

from nagio.testing.failing import FailingStream
from nagio.testing.output import assert_same_output, text_of
from nagio.testing.units import CapturedOutput, capture_output, fresh_manager, unit_from_string

__all__ = [
    "CapturedOutput",
    "FailingStream",
    "assert_same_output",
    "capture_output",
    "fresh_manager",
    "text_of",
    "unit_from_string",
]
