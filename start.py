"""Set Fiscast up in its own environment, then start it.

python start.py          open the dashboard (`--port N` and `--no-browser` are passed on)
python start.py test     run the tests (further arguments go to pytest)
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(target: str) -> None:
    """Install `target` unless that is already done, so that later starts need no network."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / ("installed" + target.strip("."))
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Installing Fiscast. This needs the internet once and takes a few minutes.", flush=True)
    if not stamp.with_name("created").exists() or not PYTHON.exists():
        try:
            venv.create(ENVIRONMENT, with_pip=True, clear=True)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make {ENVIRONMENT}: {error}. Is Python's venv module installed?")
        stamp.with_name("created").touch()
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", target], cwd=ROOT):
        sys.exit("The installation failed. Check the internet connection and run this again.")
    for done in (stamp, ENVIRONMENT / "installed"):
        done.write_text(wanted)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is run by whatever Python is there)
        sys.exit("Fiscast needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install(".[test]")
        workers = ["-n", "2", "--dist", "worksteal"]  # or one gets all the slow browser tests
        return subprocess.call([str(PYTHON), "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT)
    install(".")
    try:
        return subprocess.call([str(PYTHON), "-m", "forecasting", *arguments])
    except KeyboardInterrupt:
        return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
