"""Reading a parameter file into a model, with errors that give the line."""

import re
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import yaml

from grslib.experiment.model import Model
from grslib.experiment.yaml_text import refusal, yaml_text

MAX_VALUES, MAX_CHARACTERS = 200_000, 2**22  # after aliases are expanded
MAX_DEPTH = 32
_LONG_TEXT = 2**16
_STANDARD_TAG = re.compile(r"tag:yaml.org,2002:(map|seq|str|int|float|bool|null|timestamp|merge|value)")
_CHOICES = ("kind", "stop", "method", "estimator", "matrix", "plot")  # their values have no letter case
_CASED_KEYS = ("N", "K")  # in the paper these count digits, and n and k symbols

M = TypeVar("M", bound=Model)


def load(path: Path, model: type[M]) -> M:
    """Only YAML's node tree is built, so no tag can construct an object. The model reads the scalars from text."""
    reader = _Reader(path)
    values = reader.read(yaml_text(path, model.model_fields))
    try:
        return model.model_validate(values, context={"folder": path.parent, "codes": {}})
    except pydantic.ValidationError as invalid:
        errors = [error for error in invalid.errors(include_url=False) if error["type"] != "consequence"]
        # A list that lost its only item to an error is also reported as too short.
        errors = [error for error in errors if error["type"] != "too_short"] or errors
        raise ValueError("\n".join(map(reader.explain, errors[:5]))) from None


class _Composer(yaml.composer.Composer, yaml.resolver.Resolver):
    """Builds the node tree, and gives up on one that is too large before all of it is parsed."""

    def __init__(self, text: str) -> None:
        yaml.composer.Composer.__init__(self)
        yaml.resolver.Resolver.__init__(self)
        # libyaml is several times faster, but refuses `{key:[1, 2]}`, which people type.
        is_long = len(text) > _LONG_TEXT and yaml.__with_libyaml__
        parser: Any = yaml.CSafeLoader(text) if is_long else yaml.SafeLoader(text)
        self.check_event, self.peek_event, self.get_event = parser.check_event, parser.peek_event, parser.get_event
        self._values = self._depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self._values += index is not None  # a key has no index
        self._depth += 1
        if cause := _excess(self._values, 0, self._depth):
            raise yaml.MarkedYAMLError(problem=cause, problem_mark=self.peek_event().start_mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node


def _excess(values: int, characters: int, depth: int) -> str | None:
    if depth > MAX_DEPTH:
        return f"values must not be nested more than {MAX_DEPTH} deep, nor contain themselves"
    if values > MAX_VALUES or characters > MAX_CHARACTERS:
        limits = f"{MAX_VALUES} values and {MAX_CHARACTERS} characters"
        return f"the file must hold at most {limits} once its aliases are expanded"
    return None


class _Reader:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._lines: dict[tuple, int] = {(): 1}
        self._characters = 0

    def read(self, text: str) -> Any:
        try:
            root = _Composer(text).get_single_node()
        except yaml.MarkedYAMLError as error:
            cause = ", ".join(filter(None, [error.context, error.problem]))[:200]
            raise self._error(error.problem_mark.line + 1 if error.problem_mark else 1, cause) from None
        except yaml.reader.ReaderError as error:
            raise self._error(text.count("\n", 0, error.position) + 1, error.reason) from None
        except (ValueError, OverflowError):  # PyYAML's scanner lets these through
            raise ValueError(f"{self._path}: an escape such as \\U must name a Unicode character") from None
        if not isinstance(root, yaml.MappingNode):
            raise self._error(1, "the file must hold lines of the form 'key: value'")
        return self._convert(root, ())

    def explain(self, error: Any) -> str:
        place: tuple = ()
        for part in (*error["loc"], error.get("ctx", {}).get("key")):
            place += (part,) * ((*place, part) in self._lines)  # skips the names that pydantic gives to alternatives
        message = error["msg"].removeprefix("Value error, ")
        if error["type"] == "missing":
            message = f"the key '{error['loc'][-1]}' is required"
        elif error["type"] == "union_tag_not_found":
            message = "the key 'kind' is required"
        elif error["type"] == "union_tag_invalid":
            message = f"kind {error['ctx']['tag']!r:.60} is not one of {error['ctx']['expected_tags']}"
        elif error["type"] not in ("key", "value_error"):
            message += f", not {error['input']!r:.60}"
        return str(self._error(self._lines[place], f"{'.'.join(map(str, place)):.80}: {message:.400}".lstrip(": ")))

    def _error(self, line: int, cause: str) -> ValueError:
        return refusal(self._path, line, cause)

    def _convert(self, node: yaml.Node, place: tuple) -> Any:
        line = self._lines.setdefault(place, node.start_mark.line + 1)
        if cause := _excess(len(self._lines), self._characters, len(place)):
            raise self._error(line, cause)
        if not _STANDARD_TAG.fullmatch(node.tag):
            raise self._error(line, f"values must be plain, not tagged {node.tag:.60}")
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*place, index)) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, place)
        text = self._scalar(node, line)
        if node.tag.endswith("null"):
            return None
        return text.lower() if place[-1] in _CHOICES else text

    def _scalar(self, node: yaml.Node, line: int) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self._error(line, "a key must be a word, not a list or a mapping")
        if re.search("[\0\ud800-\udfff]", node.value):
            raise self._error(line, f"an escape must name a character that can be shown, not {node.value!r:.60}")
        self._characters += len(node.value)
        return node.value

    def _convert_mapping(self, node: yaml.MappingNode, place: tuple) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key_node, value in node.value:
            line = key_node.start_mark.line + 1
            key = self._scalar(key_node, line).strip()
            key = key if key in _CASED_KEYS else key.lower()
            if key in values:
                raise self._error(line, f"the key {key[:60]!r} must appear once, not twice")
            self._lines[*place, key] = line
            values[key] = self._convert(value, (*place, key))
        merged = values.pop("<<", {})
        if not isinstance(merged, dict):
            raise self._error(self._lines[*place, "<<"], "'<<' must name one mapping")
        return merged | values
