"""Reading a parameter file into a model, with errors that show the line.

Only YAML's tree of nodes is built, so no tag can construct an object. Every scalar stays text until the model reads
it, so that `no` can be a label and `1e6` a number. A place is the path of keys and list indices that leads to a value.
"""

import re
from pathlib import Path
from typing import Any, TypeVar

import pydantic
import yaml

from grslib.experiment.model import Model, meant_word
from grslib.experiment.yaml_text import MISSING_DASH, YamlText

# Aliases let a small file expand without end, so these limits hold after they are expanded.
MAX_VALUES = 200_000
MAX_CHARACTERS = 2**22
MAX_DEPTH = 32

_LONG_TEXT = 2**16
_STANDARD_TAG = re.compile(r"tag:yaml.org,2002:(map|seq|str|int|float|bool|null|timestamp|merge|value)")
_CHOICES = ("kind", "stop", "method", "estimator", "matrix", "plot")  # the letter case of their values is ignored
_CASED_KEYS = ("N", "K")  # in the paper these count digits, and n and k count symbols
_COMMA = "a number must have neither a decimal comma nor a thousands mark: write 0.5 and 1000"

M = TypeVar("M", bound=Model)


def load(path: Path, model: type[M]) -> M:
    """The file as an instance of `model`. A ValueError shows up to five faults."""
    reader = _Reader(YamlText(path, model.model_fields))
    try:
        return model.model_validate(reader.read(), context={"folder": path.parent, "codes": {}})
    except pydantic.ValidationError as invalid:
        errors = [error for error in invalid.errors(include_url=False) if error["type"] != "consequence"]
        # A list that lost its only item to an error is also reported as too short.
        errors = [error for error in errors if error["type"] != "too_short"] or errors
        raise ValueError("\n".join(str(reader.explain(error)) for error in errors[:5])) from None


class _Reader(yaml.composer.Composer, yaml.resolver.Resolver):
    """Turns the text into dictionaries, lists and strings, and remembers the line of each place."""

    def __init__(self, text: YamlText) -> None:
        yaml.composer.Composer.__init__(self)
        yaml.resolver.Resolver.__init__(self)
        self._text = text
        self._lines: dict[tuple, int] = {(): 1}
        self._nodes = self._depth = self._characters = 0

    def read(self) -> Any:
        source = "\n".join(self._text.lines)
        # libyaml is several times faster, but refuses `{key:[1, 2]}`, which people type.
        loader = yaml.CSafeLoader if len(source) > _LONG_TEXT and yaml.__with_libyaml__ else yaml.SafeLoader
        try:
            parser: Any = loader(source)
            self.check_event = parser.check_event
            self.peek_event = parser.peek_event
            self.get_event = parser.get_event
            root = self.get_single_node()
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error) from None
        except yaml.reader.ReaderError as error:
            raise self._text.error(source.count("\n", 0, error.position) + 1, error.reason) from None
        except (ValueError, OverflowError):  # PyYAML's scanner lets these through
            raise ValueError(f"{self._text.path}: an escape such as \\U must name a Unicode character") from None
        if not isinstance(root, yaml.MappingNode):
            raise self._text.error(1, "the file must hold lines of the form 'key: value'")
        return self._convert(root, ())

    def compose_node(self, parent: Any, index: Any) -> Any:
        """PyYAML calls this for each node. It stops at a file that is too large, before all of it is parsed."""
        self._nodes += index is not None  # a key has no index
        self._depth += 1
        excess = _excess(self._nodes, 0, self._depth)
        if excess:
            raise yaml.MarkedYAMLError(problem=excess, problem_mark=self.peek_event().start_mark)
        node = super().compose_node(parent, index)
        self._depth -= 1
        return node

    def _syntax_error(self, error: Any) -> ValueError:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        start = error.context_mark.line + 1 if error.context_mark else line
        cause = ", ".join(filter(None, [error.context, error.problem]))[:200]
        if re.search("flow (sequence|mapping)|quoted scalar, found unexpected", cause):
            return self._text.error(start, "a bracket or a quote on this line is not closed, or a comma is missing")
        if re.search("block (mapping|collection)|allowed (here|in this context)|simple key|document start", cause):
            return self._text.layout_error(start if "simple key" in cause else line)
        if "escape" in cause:
            cause += "; a path with backslashes needs single quotes or none"
        return self._text.error(line, cause)

    def explain(self, error: Any) -> ValueError:
        """One of pydantic's errors, in plain words and at its line."""
        context = error.get("ctx", {})
        kind = error["type"]
        value = error["input"]
        place: tuple = ()
        for part in (*error["loc"], context.get("key", "kind" if "tag" in context else None)):
            if (*place, part) in self._lines:  # the others are names that pydantic gives to alternatives
                place += (part,)
        message = error["msg"].removeprefix("Value error, ")
        if kind in ("model_type", "model_attributes_type") and re.match(r"\w+[\s:=]+\S", str(value)[:100]):
            return self._text.layout_error(self._lines[place])  # a section that was read as one text
        if kind in ("missing", "union_tag_not_found"):
            message = f"the key '{error['loc'][-1] if kind == 'missing' else 'kind'}' is required"
        elif kind in ("union_tag_invalid", "literal_error"):
            written = str(context.get("tag", value))[:60]
            known = re.findall(r"'(\w+)'", context.get("expected_tags") or context["expected"])
            meant = meant_word(written, known)
            message = f"{written!r} is not one of {', '.join(map(repr, known))}"
            message += f"; did you mean '{meant}'?" if meant else ""
        elif kind == "tuple_type" and isinstance(value, dict):
            message = MISSING_DASH
        elif kind in ("float_parsing", "int_parsing") and re.search(r"\d,\d", value):
            message = _COMMA
        elif kind not in ("key", "value_error"):
            message += f", not {value!r:.60}"
        return self._text.error(self._lines[place], f"{'.'.join(map(str, place)):.80}: {message:.400}".lstrip(": "))

    def _convert(self, node: yaml.Node, place: tuple) -> Any:
        line = self._lines.setdefault(place, node.start_mark.line + 1)
        excess = _excess(len(self._lines), self._characters, len(place))
        if excess:
            raise self._text.error(line, excess)
        if not _STANDARD_TAG.fullmatch(node.tag):
            raise self._text.error(line, f"values must be plain, not tagged {node.tag:.60}")
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*place, index)) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._convert_mapping(node, place)
        if node.start_mark.line + 1 > line:  # a text under its key may be a section with a colon missing
            self._lines[place] = node.start_mark.line + 1
        text = self._scalar(node, line)
        if node.tag.endswith("null"):
            return None
        return text.lower() if place[-1] in _CHOICES else text

    def _scalar(self, node: yaml.Node, line: int) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self._text.error(line, "a key must be a word, not a list or a mapping")
        if re.search("[\0\ud800-\udfff]", node.value):
            raise self._text.error(line, f"an escape must name a character that can be shown, not {node.value!r:.60}")
        self._characters += len(node.value)
        return node.value

    def _convert_mapping(self, node: yaml.MappingNode, place: tuple) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key_node, value in node.value:
            line = key_node.start_mark.line + 1
            key = self._scalar(key_node, line).strip()
            key = key if key in _CASED_KEYS else key.lower()
            if key[:1].isdigit() and not value.value:  # YAML reads {step: 0,5} as {step: 0, 5: null}
                raise self._text.error(line, _COMMA)
            if key in values:
                advice = f"; {MISSING_DASH}" if "curves" in place[-2:] else ""
                raise self._text.error(line, f"the key {key[:60]!r} must appear once, not twice{advice}")
            self._lines[*place, key] = line
            values[key] = self._convert(value, (*place, key))
        merged = values.pop("<<", {})
        if not isinstance(merged, dict):
            raise self._text.error(self._lines[*place, "<<"], "'<<' must name one mapping")
        return merged | values


def _excess(values: int, characters: int, depth: int) -> str | None:
    """The limit that is exceeded, if any."""
    if depth > MAX_DEPTH:
        return f"values must not be nested more than {MAX_DEPTH} deep, nor contain themselves"
    if values > MAX_VALUES or characters > MAX_CHARACTERS:
        return f"the file must hold at most {MAX_VALUES} values and {MAX_CHARACTERS} characters, with aliases expanded"
    return None
