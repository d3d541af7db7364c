"""Keeps the user's files from harm: by an output that is also an input, and by a failed write."""

import glob
import html
import os
import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from atlas.errors import AtlasError, note

RASTER_SUFFIXES = (
    *(".tif", ".tiff", ".nc", ".nc4", ".asc", ".img", ".bil", ".vrt", ".hgt"),
    *(".grib", ".grb", ".grib2", ".grb2"),
)
# GDAL opens these with a file: the first in place of its suffix, the second after it.
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")
_RASTER_PARTS = (".prj", ".hdr", ".tfw", ".wld")
_APPENDED_PARTS = (".aux.xml", ".ovr", ".msk", "-wal")
_VRT_SOURCE = re.compile(r"<Source(?:Filename|Dataset)\b[^>]*>([^<]+)<")


class NamedFile(NamedTuple):
    """A path, and what it is to the user, as in "the list itself"."""

    path: Path
    role: str


def check_outputs(outputs: Iterable[NamedFile], inputs: Iterable[NamedFile]) -> None:
    """Refuse outputs that would replace an input or each other. Call it before any work.

    An input stands for all that is read with it: its sidecars, the rasters of a folder or a
    pattern, and the sources of a VRT.
    """
    # Writing to a pipe or a device replaces nothing.
    written = [output for output in outputs if not _is_stream(output.path)]
    if not written:
        return
    read = {_identity(file.path): file for given in inputs for file in _read_with(given, set())}
    for index, (path, role) in enumerate(written):
        if path.exists() and (source := read.get(_identity(path))):
            is_alias = os.path.realpath(source.path) != str(path.absolute())
            raise AtlasError(
                f"{path}: that is {source.role}{f' ({source.path})' if is_alias else ''}, and "
                f"{role} would replace it. Write somewhere else; nothing was changed"
            )
        for other in written[:index]:
            if other.role != role and _are_one_file(path, other.path):
                raise AtlasError(
                    f"{path}: {other.role} and {role} would both be written there. Give each a "
                    "file of its own; nothing was changed"
                )


def rasters_in(path: Path) -> list[Path]:
    """The rasters in a folder, or those that match a pattern such as ``srad_*.tif``."""
    root = Path(path.anchor)
    found = path.iterdir() if path.is_dir() else root.glob(str(path.relative_to(root)))
    return sorted(f for f in found if f.suffix.lower() in RASTER_SUFFIXES and f.name[0] != ".")


def is_pattern(path: Path) -> bool:
    return glob.has_magic(str(path)) and not path.exists()


def _read_with(given: NamedFile, seen: set[Hashable]) -> Iterator[NamedFile]:
    """The existing files that are opened when this one is."""
    path, suffix = given.path, given.path.suffix.lower()
    parts: list[Path] = []
    if path.is_dir() or is_pattern(path):
        parts = rasters_in(path)
    elif path.is_file() and _identity(path) not in seen:
        seen.add(_identity(path))
        yield given
        own = _SHAPEFILE_PARTS if suffix == ".shp" else ()
        own = _RASTER_PARTS if suffix in RASTER_SUFFIXES else own
        parts = [path.with_suffix(case) for part in own for case in (part, part.upper())]
        parts += [path.with_name(path.name + part) for part in _APPENDED_PARTS]
        if suffix == ".vrt":
            sources = _VRT_SOURCE.findall(path.read_text("utf-8", "replace"))
            parts += [path.parent / html.unescape(source) for source in sources]
    role = f"part of {given.role.removeprefix('part of ')}"
    for part in filter(os.path.isfile, parts):
        yield from _read_with(NamedFile(part, role), seen)


def _is_stream(path: Path) -> bool:
    return path.exists() and not (path.is_file() or path.is_dir())


def _identity(path: Path) -> Hashable:
    """What all the names of an existing file share."""
    status = path.stat()
    # Some network and cloud drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _are_one_file(first: Path, second: Path) -> bool:
    """Whether two paths lead to one file, which need not exist yet."""
    if first.exists() or second.exists():
        return first.exists() and second.exists() and _identity(first) == _identity(second)
    (folder, name), (other_folder, other_name) = _existing_part(first), _existing_part(second)
    if _identity(folder) != _identity(other_folder) or _folded(name) != _folded(other_name):
        return False
    # Only the file system knows whether it tells such names apart.
    with suppress(OSError), TemporaryDirectory(dir=folder, prefix=".") as trial:
        Path(trial, name).mkdir(parents=True)
        return Path(trial, other_name).exists()
    return True


def _existing_part(path: Path) -> tuple[Path, Path]:
    """The deepest folder of a path that exists, and the rest of the path."""
    path = Path(os.path.realpath(path))
    folder = next(filter(Path.exists, path.parents), Path())
    return folder, path.relative_to(folder) if folder.is_absolute() else Path(path.name)


def _folded(name: Path) -> str:
    return unicodedata.normalize("NFC", str(name)).casefold()


@contextmanager
def plain_write_errors(path: Path) -> Iterator[None]:
    """Turn a failed write, as on a full disk, into an error that names the file and the cause."""
    try:
        yield
    except OSError as error:
        raise AtlasError(f"{path}: cannot be written ({error.strerror or error})") from None


@contextmanager
def draft_of(path: Path) -> Iterator[Path]:
    """Give a name beside a file, for its next version. What is left under it is removed."""
    target = path.resolve()
    # The suffix stays last, since GDAL goes by it.
    draft = target.with_name(f".{target.stem}.{os.getpid()}.part{target.suffix}")
    with plain_write_errors(path):
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)


def keep_copy(path: Path, source: Path | None = None) -> None:
    """Copy a file that is about to be replaced to a free name, such as ``NAME.kept.csv``.

    ``source`` has its content, if the file's own bytes do not.
    """
    names = (f"{path.stem}.kept{f'-{n}' if n > 1 else ''}{path.suffix}" for n in count(1))
    copy = next(free for free in map(path.with_name, names) if not free.exists())
    write_whole(copy, (source or path).read_bytes())
    note(f"{path} may hold what the new file does not; a copy is kept as {copy}")


def write_whole(path: Path, data: bytes) -> None:
    """Write a file whole, or else leave what was there."""
    if _is_stream(path):
        with plain_write_errors(path):
            path.write_bytes(data)
        return
    with draft_of(path) as draft:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())  # some disks report only now that they are full
        draft.replace(path.resolve())
