"""Sample files: raw ones, SigMF's pairs and SigMF's archives."""
import contextlib
import io
import os
import tarfile
import tempfile
import time
from typing import IO, Any, Callable, Iterator, NamedTuple, Optional

from ..api.modem import Mode
from ..files import atomic_write, decode_text, read_text
from . import sigmf
from .samples import Format, Samples


class Recording(NamedTuple):
    format: Format
    settings: dict[str, Any]  # what its metadata says of the mode
    paths: list[str]
    chunks: Iterator[Samples]


def _split(path: str) -> tuple[str, str]:
    stem, ending = os.path.splitext(path)
    return stem, ending.lower()


def paths_of(path: str) -> list[str]:
    """The samples' file, and then its metadata's if that is another."""
    stem, ending = _split(path)
    if ending not in (sigmf.META, sigmf.DATA):
        return [path]
    return [path if ending == wanted else stem + wanted for wanted in (sigmf.DATA, sigmf.META)]


def _parse(text: str, place: str) -> sigmf.Metadata:
    try:
        return sigmf.parse(text)
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None


def _dataset(stream: IO[bytes], form: Format, metadata: sigmf.Metadata) -> Iterator[Samples]:
    end = stream.seek(0, os.SEEK_END) - metadata.trailing_bytes
    stream.seek(0)
    done = 0
    for start, header_bytes in metadata.headers:
        yield from form.read(stream, min((start - done) * form.sample_bytes, end - stream.tell()))
        stream.seek(max(min(stream.tell() + header_bytes, end), 0))
        done = start
    yield from form.read(stream, end - stream.tell())


def _open_archive(path: str, files: contextlib.ExitStack) -> tuple[sigmf.Metadata, IO[bytes]]:
    archive = files.enter_context(tarfile.open(path, "r:"))
    members = {member.name: member for member in archive if member.isfile()}
    stems = [name[:-len(sigmf.META)] for name in members if name.endswith(sigmf.META)]
    stems = [stem for stem in stems if stem + sigmf.DATA in members]
    if len(stems) != 1:
        raise ValueError(f"{path}: it holds {len(stems)} recordings; unpack it and name one")
    meta, data = (archive.extractfile(members[stems[0] + end]) for end in (sigmf.META, sigmf.DATA))
    assert meta and data
    text = decode_text(meta.read(sigmf.MOST_BYTES + 1), path, sigmf.MOST_BYTES)
    return _parse(text, path), data


def _open(path: str, form: Optional[Format], files: contextlib.ExitStack) -> Recording:
    stem, ending = _split(path)
    if not os.path.exists(path):  # SigMF's own tools name a pair by its stem
        pairs = [name + sigmf.META for name in [path] + [stem] * (ending == sigmf.ARCHIVE)]
        path = next(filter(os.path.exists, pairs), path)
    paths = paths_of(path)
    if len(paths) == 2:
        metadata = _parse(read_text(paths[1], sigmf.MOST_BYTES), paths[1])
        if metadata.dataset:
            paths[0] = os.path.join(os.path.dirname(path), metadata.dataset)
        stream: IO[bytes] = files.enter_context(open(paths[0], "rb"))
    elif ending == sigmf.ARCHIVE:
        metadata, stream = _open_archive(path, files)
    else:
        form = form or Format.of_path(path)
        return Recording(form, {}, paths, form.read(files.enter_context(open(path, "rb"))))
    form = form or metadata.format
    return Recording(form, metadata.settings, paths, _dataset(stream, form, metadata))


@contextlib.contextmanager
def read_recording(path: str, form: Optional[Format] = None) -> Iterator[Recording]:
    try:
        with contextlib.ExitStack() as files:
            yield _open(path, form, files)
    except tarfile.TarError as error:
        raise ValueError(f"{path}: not a whole SigMF archive ({error})") from None


def _pack(path: str, text: str, samples: IO[bytes]) -> None:
    name = os.path.basename(_split(path)[0])
    with atomic_write(path) as stream, tarfile.open(mode="w|", fileobj=stream) as archive:
        for ending, content in ((sigmf.META, io.BytesIO(text.encode())), (sigmf.DATA, samples)):
            member = tarfile.TarInfo(f"{name}/{name}{ending}")
            member.size, member.mtime = content.seek(0, os.SEEK_END), int(time.time())
            content.seek(0)
            archive.addfile(member, content)


@contextlib.contextmanager
def write_recording(path: str, form: Optional[Format],
                    mode: Mode) -> Iterator[Callable[[Samples], Any]]:
    """Gives a function that takes the next samples. The files appear only if all goes well."""
    chosen = form or Format.of_path(path)
    text, paths = sigmf.compose(chosen, mode), paths_of(path)
    archived = _split(path)[1] == sigmf.ARCHIVE
    with contextlib.ExitStack() as files:
        if len(paths) == 2:
            files.enter_context(atomic_write(paths[1], "w")).write(text)
        stream: IO[bytes] = (
            files.enter_context(tempfile.TemporaryFile(dir=os.path.dirname(path) or "."))
            if archived else files.enter_context(atomic_write(paths[0])))
        yield lambda samples: stream.write(chosen.encode(samples))
        if archived:
            _pack(path, text, stream)
