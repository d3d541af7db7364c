"""Writes one file so that a failure leaves what was there."""

import os
from pathlib import Path

from atlas.errors import AtlasError


def write_whole(path: Path, data: bytes) -> None:
    if path.exists() and not (path.is_file() or path.is_dir()):  # a pipe or device
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise AtlasError(f"{path}: cannot be written ({error.strerror})") from None
