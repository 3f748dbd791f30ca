"""Reading a parameter file into a model, with errors that give the line."""

import difflib
import re
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import yaml
from pydantic_core import PydanticCustomError

from grslib._text import read_text

MAX_BYTES = 2**20
MAX_VALUES = 200_000  # after aliases are expanded
_STANDARD_TAG = re.compile(r"tag:yaml.org,2002:(map|seq|str|int|float|bool|null|timestamp|merge|value)")


class Model(pydantic.BaseModel):
    """Keys may be in any letter case. An unknown one is an error that suggests the nearest."""

    model_config = pydantic.ConfigDict(frozen=True, allow_inf_nan=False)

    @pydantic.model_validator(mode="before")
    @classmethod
    def _known_keys(cls, values: Any) -> Any:
        for key in values if isinstance(values, dict) else ():
            if key not in cls.model_fields:
                nearest = difflib.get_close_matches(key, cls.model_fields, n=1, cutoff=0)[0]
                context = {"key": key, "nearest": nearest, "known": ", ".join(cls.model_fields)}
                raise PydanticCustomError(
                    "key", "unknown key '{key}'; did you mean '{nearest}'? Keys: {known}", context
                )
        return values


M = TypeVar("M", bound=Model)


def load(path: Path, model: type[M]) -> M:
    """Only YAML's node tree is built, so no tag can construct an object. The model reads the scalars from text."""
    reader = _Reader(path)
    try:
        return model.model_validate(reader.read(), context={"folder": path.parent})
    except pydantic.ValidationError as invalid:
        errors = [error for error in invalid.errors() if error["type"] != "consequence"]
        # A list that lost its only item to an error is also reported as too short.
        errors = [error for error in errors if error["type"] != "too_short"] or errors
        raise ValueError("\n".join(map(reader.explain, errors[:5]))) from None


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines: dict[tuple, int] = {(): 1}

    def read(self) -> Any:
        text = self._text()
        try:
            root = yaml.compose(text, yaml.SafeLoader)
            if not isinstance(root, yaml.MappingNode):
                raise self._error(1, "the file must hold lines of the form 'key: value'")
            return self._convert(root, ())
        except yaml.MarkedYAMLError as error:
            cause = ", ".join(filter(None, [error.context, error.problem]))
            raise self._error(error.problem_mark.line + 1 if error.problem_mark else 1, cause) from None
        except yaml.reader.ReaderError as error:
            raise self._error(text.count("\n", 0, error.position) + 1, error.reason) from None
        except RecursionError:
            raise self._error(1, "values must not be nested hundreds deep, nor contain themselves") from None

    def explain(self, error: Any) -> str:
        place: tuple = ()
        for part in (*error["loc"], error.get("ctx", {}).get("key")):
            place += (part,) * ((*place, part) in self._lines)  # skips the names that pydantic gives to alternatives
        message = error["msg"].removeprefix("Value error, ")
        if error["type"] == "missing":
            message = f"the key '{error['loc'][-1]}' is required"
        elif error["type"] == "union_tag_not_found":
            message = "the key 'kind' is required"
        elif error["type"] not in ("key", "value_error", "union_tag_invalid"):
            message += f", not {error['input']!r:.60}"
        return str(self._error(self._lines[place], f"{'.'.join(map(str, place))}: {message}".lstrip(": ")))

    def _error(self, line: int, cause: str) -> ValueError:
        return ValueError(f"{self._path}, line {line}: {cause}")

    def _text(self) -> str:
        text = read_text(self._path, MAX_BYTES)
        lines = [line.rstrip("\r\n\x1a").replace("\xa0", " ") for line in text.lines()]
        content = {number: line for number, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#")}
        spaces = any(re.match(r" +\S", line) for line in content.values())
        for number, line in content.items():
            if text.encoding == "latin-1" and not line.split(" #")[0].isascii():
                raise self._error(
                    number, "the file is not UTF-8 or UTF-16, so its characters are unknown; save it as UTF-8"
                )
            if spaces and re.match(r" *\t", line):
                raise self._error(number, "indentation must not mix tabs and spaces")
        if content and not re.search(r":(\s|$)|^\s*(---|[%{\[-])", content[min(content)]):
            lines[min(content) - 1] = ""  # a title
        return "\n".join(re.sub(r"^\t+", lambda tabs: "  " * len(tabs[0]), line).replace("\t", " ") for line in lines)

    def _convert(self, node: yaml.Node, place: tuple) -> Any:
        line = self._lines.setdefault(place, node.start_mark.line + 1)
        if len(self._lines) > MAX_VALUES:
            raise self._error(line, f"the file must hold at most {MAX_VALUES} values once its aliases are expanded")
        if not _STANDARD_TAG.fullmatch(node.tag):
            raise self._error(line, f"values must be plain, not tagged {node.tag}")
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*place, index)) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, place)
        if node.tag.endswith("null"):
            return None
        return node.value.lower() if place[-1] in ("kind", "stop", "method", "estimator", "matrix") else node.value

    def _convert_mapping(self, node: yaml.MappingNode, place: tuple) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key_node, value in node.value:
            key, line = str(key_node.value).strip().lower(), key_node.start_mark.line + 1
            if key in values:
                raise self._error(line, f"the key '{key}' must appear once, not twice")
            self._lines[*place, key] = line
            values[key] = self._convert(value, (*place, key))
        merged = values.pop("<<", {})
        if not isinstance(merged, dict):
            raise self._error(self._lines[*place, "<<"], "'<<' must name one mapping")
        return merged | values
