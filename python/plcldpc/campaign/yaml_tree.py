"""YAML as plain text, lists and mappings that know their lines.

No scalar is converted, which avoids YAML 1.1's readings of 1e-5, 4:0.5:6 and `no`.
"""
from typing import Any, Iterator, NamedTuple

import yaml

from ..files import PathLike, read_text

MAX_BYTES = 256 << 10
MAX_DEPTH = 8
MAX_VALUES = 20000  # with each alias counted as all that it stands for


class Node(NamedTuple):
    value: Any  # a str, a list of Node, or a dict from str to Node
    place: str  # "file, line 3", or "" for a value from elsewhere

    def refuse(self, cause: object) -> ValueError:
        return ValueError(f"{self.place}: {cause}" if self.place else str(cause))


def key_name(text: str) -> str:
    return text.strip().lstrip("-").lower().replace("_", "-").replace(" ", "-")


class _Builder:
    def __init__(self, path: PathLike, events: Iterator[Any]):
        self._path = path
        self._events = events
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._values = 0

    def build(self, event: Any, depth: int) -> Node:
        here = Node(None, f"{self._path}, line {event.start_mark.line + 1}")
        if depth > MAX_DEPTH:
            raise here.refuse(f"nested over the limit of {MAX_DEPTH} levels")
        before = self._values
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise here.refuse(f"*{event.anchor} names no finished anchor")
            node, size = self._anchors[event.anchor]
            self._values += size
        else:
            self._values += 1
            node = here._replace(value=self._content(event, depth))
            if event.anchor:
                self._anchors[event.anchor] = (node, self._values - before)
        if self._values > MAX_VALUES:
            raise here.refuse(f"over the limit of {MAX_VALUES} values, aliases included")
        return node

    def _content(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.ScalarEvent):
            return event.value.strip()
        items = []
        while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
            items.append(self.build(inner, depth + 1))
        return _mapping(items) if isinstance(event, yaml.MappingStartEvent) else items


def _mapping(items: list[Node]) -> dict[str, Node]:
    own: dict[str, Node] = {}
    merged: dict[str, Node] = {}
    for key, node in zip(items[::2], items[1::2]):
        if not isinstance(key.value, str):
            raise key.refuse("a key must be plain text")
        if key.value == "<<":
            for source in node.value if isinstance(node.value, list) else [node]:
                if not isinstance(source.value, dict):
                    raise key.refuse("<< merges mappings only")
                merged = {**source.value, **merged}
        elif key_name(key.value) in own:
            raise key.refuse(f"{key.value[:80]} is given twice; to sweep it, give a list")
        else:
            own[key_name(key.value)] = Node(node.value, key.place)
    return {**merged, **own}


def read_mapping(path: PathLike) -> dict[str, Node]:
    """The file's one document, which must be a mapping."""
    text = read_text(path, MAX_BYTES).replace("\N{NO-BREAK SPACE}", " ").expandtabs(4)
    events = yaml.parse(text, yaml.BaseLoader)
    builder = _Builder(path, events)
    try:
        documents = [builder.build(event, 0) for event in events
                     if isinstance(event, yaml.NodeEvent)]
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise ValueError(f"{path}, line {line}: not YAML: {error.problem}") from None
    except yaml.YAMLError:
        raise ValueError(f"{path}: not YAML: it holds a control character") from None
    documents = [document for document in documents if document.value != ""]
    if len(documents) != 1 or not isinstance(documents[0].value, dict):
        raise ValueError(f"{path}: a scenario is one set of lines such as `code: peg1008`")
    return documents[0].value
