"""Publishes a build into its folder, whole or not at all, without touching the user's files.

A build is written to a hidden work folder, then swapped in by renames that are listed in a
journal first. Whoever finds a journal undoes its renames, which restores the previous atlas.
"""

import hashlib
import json
import os
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import count
from pathlib import Path, PurePosixPath
from typing import Any

from filelock import FileLock, Timeout

from atlas.errors import AtlasError, some_of, warn
from atlas.files import NamedFile

MANIFEST = "manifest.json"
PRODUCT = "tilt-atlas"
FORMAT_VERSION = 1
_WORK = ".atlas-build"
_LOCK = ".atlas-lock"
_JOURNAL = "journal.json"
# Users restyle these and expect to find them as they left them.
_USERS_OWN_SUFFIXES = (".qgz", ".qml")
Move = tuple[str, str]

_CACHES = (".ovr", ".aux.xml", ".ovr.aux.xml")
_LOGS = ("-wal", "-journal")
_ENDINGS = {".tif": _CACHES, ".nc": _CACHES, ".gpkg": (*_LOGS, "-shm", *_CACHES)}


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def read_manifest(folder: Path) -> dict[str, Any] | None:
    path = folder / MANIFEST
    if not path.exists():
        return None
    try:
        manifest = json.loads(path.read_text(encoding="utf-8-sig"))
        is_ours = manifest["product"] == PRODUCT and all(
            map(_stays_inside, manifest["files"].keys())
        )
        is_newer = manifest["format_version"] > FORMAT_VERSION
    except (ValueError, KeyError, TypeError, AttributeError):
        is_ours = is_newer = False
    if not is_ours:
        raise AtlasError(f"{path}: damaged, or not written by Tilt Atlas; choose another folder")
    if is_newer:
        raise AtlasError(f"{path}: written by a later release ({manifest.get('product_version')})")
    return dict(manifest)


def files_of_build(folder: Path, manifest: dict[str, Any] | None) -> list[Path]:
    """The files that a build wrote in its folder, with its manifest; none without one."""
    return [folder / name for name in [MANIFEST, *manifest["files"]]] if manifest else []


def replaced_by_build(folder: Path) -> list[NamedFile]:
    """The files that a build in this folder may replace, move or delete. It stops at any other."""
    recover(folder)
    previous = files_of_build(folder, read_manifest(folder))
    return [NamedFile(path, "the new atlas") for path in [*previous, *(folder / _WORK).rglob("*")]]


def _stays_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not (path.is_absolute() or ".." in path.parts or "\\" in name or ":" in name)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise AtlasError(f"{folder}: another build is writing here; wait for it") from None
    try:
        yield
    finally:
        lock.release()


def recover(folder: Path) -> None:
    """Restore the previous atlas if a build was killed in the instant of its swap."""
    if (folder / _WORK / _JOURNAL).exists():
        with _locked(folder):
            _undo(folder)


def _undo(folder: Path) -> None:
    journal = folder / _WORK / _JOURNAL
    if journal.exists():
        for move in reversed(json.loads(journal.read_text(encoding="utf-8"))):
            source, target = (folder / name for name in move)
            if (
                all(map(_stays_inside, move))
                and os.path.lexists(target)
                and not os.path.lexists(source)
            ):
                target.replace(source)
        journal.unlink()
    shutil.rmtree(folder / _WORK, ignore_errors=True)


def _flush(path: Path) -> None:
    with path.open("rb+") as stream:
        os.fsync(stream.fileno())


class Publication:
    """Write into ``staging``, then :meth:`commit`."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.staging, self.scratch = folder / _WORK / "new", folder / _WORK / "scratch"
        previous = read_manifest(folder)
        self.previous: dict[str, str] = previous["files"] if previous else {}

    def path(self, name: str) -> Path:
        path = self.staging / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def refuse_foreign_files(self, names: Iterable[str]) -> None:
        """Stop if files that no build wrote stand where this one will write."""
        foreign_files = [
            name
            for name in names
            if name not in self.previous
            and not name.endswith(_USERS_OWN_SUFFIXES)
            and os.path.lexists(self.folder / name)
        ]
        if foreign_files:
            raise AtlasError(
                f"{self.folder}: the build would overwrite {some_of(foreign_files)}, which it did "
                "not write. Move them, or choose another folder"
            )

    def refuse_open_files(self) -> None:
        """Stop if a file that must make way cannot be moved."""
        names = [name for name in self.previous if not name.endswith(_USERS_OWN_SUFFIXES)]
        if held := [name for name in names if is_held_open(self.folder / name)]:
            raise AtlasError(
                f"{self.folder}: another program is using {some_of(held)}. Save your edits and "
                "close QGIS, or whatever has the atlas open, then build again; or choose another "
                "folder. Nothing was changed"
            )

    def _is_untouched(self, name: str) -> bool:
        path = self.folder / name
        is_plain = path.is_file() and not (path.is_symlink() or has_pending_edits(path))
        return is_plain and sha256(path) == self.previous.get(name)

    def _spare_name(self, name: str, tag: str, reusable: set[str]) -> str:
        path = PurePosixPath(name)
        spares = (
            str(path.with_suffix(f".{tag}{n if n > 1 else ''}{path.suffix}")) for n in count(1)
        )
        return next(s for s in spares if s in reusable or not self._endings(s))

    def _endings(self, name: str) -> list[str]:
        """What stands under a name: the file itself ("") and its sidecars."""
        path = self.folder / name
        return [""] * os.path.lexists(path) + endings_beside(path)

    def _moved(self, name: str, target: str) -> list[Move]:
        return [(name + ending, target + ending) for ending in self._endings(name)]

    def commit(self, manifest: dict[str, Any]) -> dict[str, Any]:
        """Swap the staged files in, and return the manifest as it was written."""
        staged = sorted(
            p.relative_to(self.staging).as_posix() for p in self.staging.rglob("*") if p.is_file()
        )
        self.refuse_foreign_files(staged)
        self.refuse_open_files()
        replaceable = set(filter(self._is_untouched, self.previous))
        leaving = [m for n in sorted(replaceable) for m in self._moved(n, f"{_WORK}/old/{n}")]
        arriving, files, notices, kept = [], {}, [], []
        for name in staged:
            target, path = name, self.folder / name
            if name in replaceable:
                pass
            elif not (os.path.lexists(path) or has_pending_edits(path)):
                leaving += self._moved(name, f"{_WORK}/old/{name}")  # a deleted file's caches
            elif name.endswith(_USERS_OWN_SUFFIXES):
                target = self._spare_name(name, "new", replaceable)
                notices.append(f"kept your {name}; the new one is {target}")
            else:
                kept.append(self._spare_name(name, "edited", set()))
                leaving += self._moved(name, kept[-1])
                notices.append(f"{name} was changed after its build; kept as {kept[-1]}")
            _flush(self.staging / name)
            files[target] = sha256(self.staging / name)
            arriving.append((f"{_WORK}/new/{name}", target))
        for name in sorted(self.previous.keys() - replaceable - set(staged)):
            if os.path.lexists(self.folder / name):
                notices.append(
                    f"{name} is no longer part of the atlas, but was changed, so it stays"
                )

        document = {
            "format_version": FORMAT_VERSION,
            "product": PRODUCT,
            **manifest,
            "files": files,
        }
        self.path(MANIFEST).write_text(
            json.dumps(document, indent=1, ensure_ascii=False) + "\n", "utf-8"
        )
        _flush(self.staging / MANIFEST)
        if (self.folder / MANIFEST).exists():
            leaving.insert(0, (MANIFEST, f"{_WORK}/old/{MANIFEST}"))
        self._swap([*leaving, *arriving, (f"{_WORK}/new/{MANIFEST}", MANIFEST)])
        for name in kept:
            absorb_log(self.folder / name)
        for notice in notices:
            warn(f"{self.folder}: {notice}")
        return document

    def _swap(self, moves: list[Move]) -> None:
        for parent in {(self.folder / target).parent for _, target in moves}:
            parent.mkdir(parents=True, exist_ok=True)
        draft, journal = self.scratch / _JOURNAL, self.folder / _WORK / _JOURNAL
        draft.write_text(json.dumps(moves), encoding="utf-8")
        _flush(draft)
        draft.replace(journal)
        for source, target in moves:
            (self.folder / source).replace(self.folder / target)
        journal.unlink()
        for parent in {(self.folder / name).parent for name in self.previous} - {self.folder}:
            with suppress(OSError):  # only an emptied folder goes
                parent.rmdir()


@contextmanager
def publishing(folder: Path) -> Iterator[Publication]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AtlasError(f"{folder}: cannot be used as a folder ({error.strerror})") from None
    with _locked(folder):
        _undo(folder)
        try:
            publication = Publication(folder)
            publication.refuse_open_files()
            publication.scratch.mkdir(parents=True)
            yield publication
        finally:
            _undo(folder)


# Files that GIS programs put beside ours belong to one version of a file, not to its name. Left
# beside a rebuilt file, a cache shows the previous atlas, and SQLite's log corrupts it.
def endings_beside(path: Path) -> list[str]:
    """What each of the file's sidecars adds to its name."""
    return [end for end in _ENDINGS.get(path.suffix, ()) if os.path.lexists(f"{path}{end}")]


def has_pending_edits(path: Path) -> bool:
    """Whether a GeoPackage has changes in a log, which its own bytes do not show."""
    return any(Path(f"{path}{end}").stat().st_size for end in endings_beside(path) if end in _LOGS)


def is_held_open(path: Path) -> bool:
    """Whether another program's use of the file forbids moving it."""
    try:
        path.rename(path)  # changes nothing, but Windows refuses it for an open file
    except PermissionError:
        return True
    except FileNotFoundError:
        return False
    if "-journal" not in endings_beside(path):
        return False
    # A writer finds its journal by name: moved in the middle of a save, the save would be undone.
    try:
        with closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("BEGIN IMMEDIATE")
    except sqlite3.Error as error:
        return error.sqlite_errorcode == sqlite3.SQLITE_BUSY
    return False


def absorb_log(path: Path) -> None:
    """Write a GeoPackage's logged edits into the file itself, so that it can be copied alone."""
    if path.is_file() and "-wal" in endings_beside(path):
        # If this fails, the edits are still in the log beside it, where every reader finds them.
        with suppress(sqlite3.Error), closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("PRAGMA wal_checkpoint(PASSIVE)")
