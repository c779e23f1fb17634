import os
import subprocess
import sys

from tests.data import REPOSITORY


def python(*arguments, folder=None):
    """Run a new interpreter that sees the checkout, and return what it printed."""
    path = os.pathsep.join(filter(None, [str(REPOSITORY), os.environ.get("PYTHONPATH")]))
    environment = {**os.environ, "PYTHONPATH": path, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pytest_on(source, folder, *plugins):
    (folder / "test_it.py").write_text(source)
    options = [word for plugin in plugins for word in ("-p", plugin)]
    return python("-m", "pytest", "-q", "-W", "error", *options, folder=folder)
