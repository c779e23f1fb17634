"""``python -m nagio`` is the nagio command, whose code is in the sdpa package."""

import runpy

if __name__ == "__main__":
    runpy.run_module("sdpa", run_name="__main__")
