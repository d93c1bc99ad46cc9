"""Set up an environment in .venv if need be, then run lfanb, its tests or its site builder in it.

    python3 run.py analyse --example prawn_females    any lfanb command: analyse, show or lab
    python3 run.py test [PYTEST ARGUMENTS]
    python3 run.py docs [--changed]                   needs Quarto

Only the set-up needs a network.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "lfanb-installed"
EXTENSION = ROOT / "js" / "labextension"
DEVELOPERS_COMMANDS = {
    "test": ["-m", "pytest", "-n", "auto", "--maxprocesses=4", "--dist=loadfile"],
    "docs": ["-c", "from lfanb.docs.building import main; main()"],
}


def fingerprint() -> str:
    """Changes whenever the environment must be brought up to date."""
    files = [ROOT / "settings.ini", ROOT / "pyproject.toml", EXTENSION / "package.json"]
    return hashlib.sha256(b"".join([os.fsencode(ROOT), *(file.read_bytes() for file in files)])).hexdigest()


def set_up(extras: str) -> None:
    installed = STAMP.read_text() if STAMP.exists() and PYTHON.exists() else ""
    if installed in (fingerprint() + extras, fingerprint() + "[dev]"):
        return
    print(
        f"Installing lfanb and what it needs in {ENVIRONMENT}. This takes a minute or two.", file=sys.stderr
    )
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make the environment ({error}). On Debian or Ubuntu, install python3-venv.")
    pip = [PYTHON, "-m", "pip", "install", "-qq"]
    if subprocess.run([*pip, "--editable", f".{extras}"], cwd=ROOT).returncode:
        sys.exit("The installation failed, as pip says above. Check the network, then run the command again.")
    # An editable install leaves out the JupyterLab extension.
    shutil.copytree(EXTENSION, ENVIRONMENT / "share/jupyter/labextensions/lfanb", dirs_exist_ok=True)
    STAMP.write_text(fingerprint() + extras)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file runs before anything checks the version)
        sys.exit(f"lfanb needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments:
        sys.exit(__doc__)
    tool = DEVELOPERS_COMMANDS.get(arguments[0])
    set_up("[dev]" if tool else "")
    command = [*tool, *arguments[1:]] if tool else ["-m", "lfanb", *arguments]
    path = os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", "")])
    child = subprocess.Popen([PYTHON, *command], cwd=ROOT if tool else None, env={**os.environ, "PATH": path})
    # Ctrl-C reaches the child too, which decides when to stop.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
