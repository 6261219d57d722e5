"""An output folder that may hold the user's own files beside ours."""

import hashlib
import json
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from hinf_lab.publish import PublishError

_RECORD = ".hinf-lab.json"


def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


class OutputFolder:
    """A file is ours to replace only while it is, byte for byte, what a build recorded."""

    def __init__(self, path: Path, product: str) -> None:
        self.path = Path(path)
        self._product = product
        self._files: dict[str, str] = {}
        #: What the index says of each deck, kept from build to build.
        self.decks: dict[str, dict[str, Any]] = {}
        record = self.path / _RECORD
        if not record.is_file():
            return
        try:
            saved = json.loads(record.read_text(encoding="utf-8"))
            held, self._files, self.decks = saved["product"], saved["files"], saved["decks"]
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise PublishError(f"Cannot read {record}; choose an empty folder.") from error
        if held != product:
            raise PublishError(
                f"{self.path} holds the {held}; choose another folder for the {product}."
            )

    def check(self, names: Iterable[str]) -> None:
        """Raise if writing these files would destroy anything of the user's."""
        for name in names:
            target = self.path / name
            for parent in target.parents:
                if parent.exists() and not parent.is_dir():
                    raise PublishError(f"{parent} is a file, where the build needs a folder.")
            if (target.exists() or target.is_symlink()) and not self._is_ours(name):
                how = "was changed after it was built" if name in self._files else "is in the way"
                raise PublishError(
                    f"{target} {how}, so nothing was written. Move it, or choose another folder."
                )

    def install(self, staged: Path, superseded: Callable[[str], bool]) -> None:
        """Copy the ``staged`` tree in, then drop our ``superseded`` files that it lacks."""
        fresh = {
            file.relative_to(staged).as_posix(): digest(file)
            for file in sorted(staged.rglob("*"))
            if file.is_file()
        }
        try:
            changed = [name for name in fresh if not self._holds(name, fresh[name])]
            self.check(changed)
            self.path.mkdir(parents=True, exist_ok=True)
            try:
                for name in changed:
                    (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(staged / name, self.path / name)
                    self._files[name] = fresh[name]
                self._files |= fresh
                for name in [name for name in self._files if name not in fresh]:
                    if superseded(name):
                        self._remove(name)
            finally:  # Also after Ctrl-C, so that the next build knows what is ours.
                record = {"product": self._product, "files": self._files, "decks": self.decks}
                (self.path / _RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
        except OSError as error:
            raise PublishError(f"Cannot write to {self.path}: {error}") from error

    def _holds(self, name: str, expected: str | None) -> bool:
        target = self.path / name
        return target.is_file() and not target.is_symlink() and digest(target) == expected

    def _is_ours(self, name: str) -> bool:
        return self._holds(name, self._files.get(name))

    def _remove(self, name: str) -> None:
        if self._is_ours(name):
            (self.path / name).unlink()
            with suppress(OSError):  # The folder goes only if that left it empty.
                (self.path / name).parent.rmdir()
        del self._files[name]
