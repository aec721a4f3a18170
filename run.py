"""Set up DS Workbench and start it.

    python run.py [options of dsw serve]    open the workbench
    python run.py test [options of pytest]  run the tests

Everything is installed into .venv beside this file. The syntax here is kept plain, so that an
old Python gets as far as being told that it is too old.
"""

import hashlib
import os
import subprocess
import sys

ROOT = os.path.dirname(os.path.abspath(__file__))
ENVIRONMENT = os.path.join(ROOT, ".venv")
PYTHON = os.path.join(
    ENVIRONMENT, *(["Scripts", "python.exe"] if os.name == "nt" else ["bin", "python"])
)
INSTALLED = os.path.join(ENVIRONMENT, "installed.txt")


def require_recent_python():
    # type: () -> None
    if tuple(sys.version_info) < (3, 11):
        sys.exit(
            "DS Workbench needs Python 3.11 or newer, and this is Python %d.%d.\n"
            "Get a newer one from https://www.python.org/downloads/ and run this again."
            % tuple(sys.version_info[:2])
        )


def environment_works():
    # type: () -> bool
    """False too if it was left half made, or the Python that it was made from is gone."""
    try:
        return subprocess.call([PYTHON, "-c", "import pip"], stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def make_environment():
    # type: () -> None
    print("Making a virtual environment in " + ENVIRONMENT)
    if subprocess.call([sys.executable, "-m", "venv", "--clear", ENVIRONMENT]) != 0:
        sys.exit("That failed. On Debian or Ubuntu, install python3-venv and run this again.")


def install(for_tests):
    # type: (bool) -> None
    """Does nothing while the dependencies and the folder are as they were last time."""
    with open(os.path.join(ROOT, "pyproject.toml"), "rb") as project:
        state = hashlib.sha256(project.read() + os.fsencode(ROOT)).hexdigest()
    wanted = state + (" with tests" if for_tests else "")
    if os.path.exists(INSTALLED):
        with open(INSTALLED) as record:
            if record.read().startswith(wanted):
                return
    print("Installing DS Workbench. This takes a minute, the first time only.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call(pip + ["--editable", ".[test]" if for_tests else "."], cwd=ROOT) != 0:
        sys.exit("The installation failed. It needs the internet; pip's message is above.")
    with open(INSTALLED, "w") as record:
        record.write(wanted)


def main(arguments):
    # type: (list[str]) -> int
    require_recent_python()
    testing = arguments[:1] == ["test"]
    if not environment_works():
        make_environment()
    install(testing)
    sys.stdout.flush()
    if testing:
        return subprocess.call([PYTHON, "-m", "pytest"] + arguments[1:], cwd=ROOT)
    command = [PYTHON, "-P", "-m", "app", "serve"] + arguments
    if os.name == "posix":
        # The server takes this process's place, so that stopping one stops the other.
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
