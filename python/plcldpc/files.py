"""Reading text as people save it, and writing a file so that it is whole or not changed."""
import codecs
import contextlib
import errno
import os
import re
import stat
from pathlib import Path
from typing import IO, Any, Iterator, Optional, Union

PathLike = Union[str, "os.PathLike[str]"]


def read_text(path: PathLike, limit: int) -> str:
    """A file of at most `limit` bytes in UTF-8, UTF-16 or Windows-1252, with LF line endings."""
    with open(path, "rb") as stream:
        return decode_text(stream.read(limit + 1), path, limit)


def decode_text(data: bytes, path: PathLike, limit: int) -> str:
    """As `read_text`, for bytes that were read from `path`."""
    if len(data) > limit:
        size = f"{limit >> 20} MiB" if limit >> 20 else f"{limit >> 10} KiB"
        raise ValueError(f"{path}: the file is over the limit of {size}")
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    if "\0" in text:
        raise ValueError(f"{path}: not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _descriptor(path: PathLike) -> Optional[int]:
    """The open file that a name such as /dev/stdout stands for."""
    name = os.path.abspath(path)
    found = re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,6})", name)
    return int(found[1]) if found else {"/dev/stdout": 1, "/dev/stderr": 2}.get(name)


def is_stream(path: PathLike) -> bool:
    """Whether it can only be written on, and not replaced: a pipe, a device or a redirection."""
    return _descriptor(path) is not None or os.path.exists(path) and not os.path.isfile(path)


def check_writable(path: PathLike) -> None:
    """Raises now what writing would raise after a long job."""
    if os.fspath(path) == "-":
        raise ValueError("this output needs a file's name, not -")
    target = Path(os.path.realpath(path))
    if target.is_dir():
        problem = errno.EISDIR
    elif not target.parent.is_dir():
        problem = errno.ENOENT
    elif not os.access(target if target.exists() else target.parent, os.W_OK):
        problem = errno.EACCES
    else:
        return
    raise OSError(problem, os.strerror(problem), os.fspath(path))


def check_distinct(output: PathLike, *inputs: PathLike) -> None:
    """Refuses an output that would replace one of the job's other files."""
    for other in inputs:
        if os.path.realpath(output) == os.path.realpath(other):
            raise ValueError(f"{output}: the job uses that file already; name another to write")


@contextlib.contextmanager
def atomic_write(path: PathLike, mode: str = "wb") -> Iterator[IO[Any]]:
    """Opens a file that takes the place of `path` only if the block ends without an error.

    Mode "w" writes UTF-8 and leaves line endings alone. A stream is written directly.
    """
    options: dict[str, Any] = (
        {} if "b" in mode else {"encoding": "utf-8", "errors": "surrogateescape", "newline": ""})
    if is_stream(path):
        try:
            descriptor = _descriptor(path)
            opened = path if descriptor is None else os.dup(descriptor)
            with open(opened, mode, **options) as stream:
                yield stream
        except OSError as error:
            error.filename = error.filename or os.fspath(path)
            raise
        return
    check_writable(path)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:48]}.{os.getpid()}.part")
    try:
        with open(draft, mode, **options) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        draft.unlink(missing_ok=True)
