"""The one guard for imports that may happen under a fake file system."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

_LOADABLE_ONCE = ("numpy", "scipy")


@contextmanager
def lasting_imports() -> Iterator[None]:
    """Run the block on the real file system, and keep what it imports loaded for good.

    pyfakefs unloads every module that was first imported during a test, and NumPy and SciPy
    cannot be loaded twice. Put only such libraries in the block: a module that opens the user's
    files must be imported outside it, so that it sees the fake ones.
    """
    pyfakefs = sys.modules.get("pyfakefs.fake_filesystem_unittest")
    patcher = pyfakefs and (pyfakefs.Patcher.PATCHER or pyfakefs.Patcher.DOC_PATCHER)
    if not (patcher and patcher.is_patching):
        yield
        return

    # Pausing unloads what the test has imported so far, the module that called us included.
    before = dict(sys.modules)
    patcher.pause()
    unloaded = {
        name: module
        for name, module in before.items()
        if name not in sys.modules and name not in patcher.fake_modules
    }
    sys.modules.update(unloaded)
    try:
        yield
    finally:
        patcher.resume()
        # Show those modules to the new import hook, which then unloads them after the test.
        for name in unloaded:
            if name.partition(".")[0] not in _LOADABLE_ONCE:
                sys.meta_path[0].find_spec(name, None)
