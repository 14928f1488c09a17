"""The files that the steps find around them."""

import shutil
from contextlib import chdir, contextmanager
from pathlib import Path

HERE = Path(__file__).parent


@contextmanager
def beside_the_files(folder):
    """Works on copies."""
    for source in (HERE / "inputs", HERE.parent / "formats"):
        shutil.copytree(source, folder, dirs_exist_ok=True)
    with chdir(folder):
        yield
