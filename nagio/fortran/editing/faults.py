"""What can be wrong with a value or with its descriptor. Both editors name a fault from here."""

from nagio.errors import NagTypeError, NagValueError
from nagio.fortran.errors import Unreadable, quoted
from nagio.fortran.items.file_kinds import ONLY_4_AND_8

# In a template, {text} is quoted from the input, and the numbered fields are plain facts.
IN_DATA = {
    "integer": "{text} is not a valid integer",
    "range": "{text} is outside the range {0} to {1}",
    "real": "{text} is not a valid real number",
    "exponent": "{text} does not have a valid exponent of up to four digits",
    "logical": "{text} is not a valid logical value, which starts with T or F",
    "repeat count": "The repeat count {text} is outside the range 1 to {0}",
    "repeated type": "The repeated value was read as {0}, but this item is {1}",
    "complex": "A complex value is written (re, im); '{0}' is due at {text}",
    "separator": "{text} follows the {0} with no separator",
    "endless value": "No whole value was found within the limit of {0} records or {1} characters",
    "no group": "The group was not found within the limit of {0} records or 1 GiB",
    "name": "{text} is not a name",
    "surplus value": "{text} is one value too many, or is not a name",
    "surplus repeats": "The repeat count is larger than the number of elements that are left",
    "equals sign": "An equals sign must follow {text}",
    "bare string": "{text} is no member of the group. If it is a string, it needs quotes",
    "read-only": "The array is read-only",
    "hash": "{text} is neither a name nor a value. In a namelist, a comment begins with !",
    "unfit value": "The value {0} does not fit into {1}",
    "past the record": "The format goes on to another record, and this one still holds data",
    "designator": "{text} names no part of the group: {0}",
}
IN_FORMAT = {
    "no descriptor": "The format has no data edit descriptor left for an item.",
    "no decimals": "F{0} is incomplete without its decimals, and its item is not a real.",
    "zero width": "A format for READ needs a width above 0 for {0}.",
    "string in READ": "A format for READ cannot hold a string, such as {text}.",
    "scale factor": "{0} with {1} decimals cannot take the scale factor {2}.",
    "DT": "The edit descriptor DT needs an item of a derived type with its own procedure.",
    "huge integer": "An integer item has more than 128 bits, which no Fortran integer has.",
    "wide integer": "An integer item needs more than 4 bytes: write it as np.int64.",
    "unfit item": "The value {0} does not fit into {1}.",
    "legacy kind": ONLY_4_AND_8,
    "not UTF-8": "The string {text} cannot be written as UTF-8.",
    "long string": "The string {text} needs more than its {0} bytes.",
    "items with a namelist": "A namelist {0} takes no items.",
    "list that does not advance": "A non-advancing READ needs a format.",
}
IN_ITEMS = {"type": "holds an item of type {0} where the format has the edit descriptor {1}."}


def fault(name: str, text: str = "", *facts: object) -> Exception:
    """The error of that name. One in the data is an Unreadable, which is yet to get its place."""
    detail = (IN_DATA | IN_FORMAT | IN_ITEMS)[name].format(*facts, text=quoted(text))
    if name in IN_ITEMS:
        return NagTypeError(detail, argument="items")
    return Unreadable(detail) if name in IN_DATA else NagValueError(detail)
