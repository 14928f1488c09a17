"""Where the product keeps its files. `GVRP_HOME` overrides the user's own folders."""

import os
import secrets
import shutil
import stat
import tempfile
from contextlib import suppress
from pathlib import Path

import platformdirs

from gvrp_core.support.errors import refusal

NAME = "green-route-planner"


def data_folder() -> Path:
    return Path(os.environ.get("GVRP_HOME") or platformdirs.user_data_dir(NAME, appauthor=False))


def cache_path(purpose: str) -> Path:
    home = os.environ.get("GVRP_HOME")
    default = Path(home, "cache") if home else platformdirs.user_cache_path(NAME, appauthor=False)
    return Path(os.environ.get("GVRP_CACHE") or default, purpose).absolute()


def cache_folder(purpose: str) -> Path:
    """Return a writable folder for what can be made again, or a temporary one if the usual place is read-only."""
    folder = cache_path(purpose)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix=f"gvrp-{purpose}-"))
    return folder


def app_folder() -> Path:
    """Return the folder of `app.py`, `pages/` and `sample_data/`: in an installed package, or a checkout's top."""
    package = Path(__file__).resolve().parents[1]
    return package / "_app" if (package / "_app").is_dir() else package.parent


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file and then swap it in, so that a failure leaves any earlier file whole."""
    path = path.resolve()
    temporary = path.with_name(f".{secrets.token_hex(6)}.part")
    try:
        if path.exists() and not path.is_file():  # a device or pipe must not be replaced
            path.write_bytes(content)
        else:
            _write_in_place_of(path, temporary, content) if path.exists() else temporary.write_bytes(content)
            temporary.replace(path)
    except OSError as error:
        with suppress(OSError):
            temporary.unlink()
        raise refusal(f"It could not be written: {error.strerror}.", "Choose another place.", file=str(path)) from None


def _write_in_place_of(earlier: Path, temporary: Path, content: bytes) -> None:
    """The new file is private while it is written, and then gets the earlier one's owner, group and permissions."""
    known = earlier.stat()
    temporary.touch(0o600, exist_ok=False)
    temporary.write_bytes(content)
    for owner, group in ((-1, known.st_gid), (known.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(temporary, owner, group)
    with suppress(OSError):  # some file systems keep no permissions
        shutil.copystat(earlier, temporary)
        os.utime(temporary)
        if temporary.stat().st_gid != known.st_gid:
            temporary.chmod(stat.S_IMODE(known.st_mode) & ~stat.S_IRWXG)
