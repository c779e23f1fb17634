"""``python -m sdpa`` is the nagio command."""

import sys

from sdpa.cli import main

if __name__ == "__main__":
    sys.exit(main())
