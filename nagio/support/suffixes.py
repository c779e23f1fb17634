"""What gfortran's inputs are called. The command asks this before it loads anything heavy."""

import re

FIXED_FORM = (".f", ".for", ".ftn", ".fpp", ".f77")
FREE_FORM = (".f90", ".f95", ".f03", ".f08", ".f18")


def is_source(name: str) -> bool:
    return name.lower().endswith(FIXED_FORM + FREE_FORM)


def is_compiled(name: str) -> bool:
    """Whether the name is that of an object, an archive or a shared library."""
    return bool(re.search(r"\.(o|obj|a|lib|dylib|dll|so(\.\d+)*)$", name))


def is_buildable(name: str) -> bool:
    return is_source(name) or is_compiled(name)
