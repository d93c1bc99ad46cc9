"""`help()` on every public name gives each argument, what comes back, and an example."""

import ast
import builtins
import inspect
import pydoc
from unittest.mock import Mock

import pytest

import lfanb
from lfanb.core.help import Item, describe, explain, help_of

SOURCE = '''
@dataclass
class Weights:
    """What `weigh` gives."""

    grams: float  # of one animal
    note: str = "#1"  # where ± it came from
    _hidden: int = 0

    @property
    def kilograms(self) -> float:
        """The same, in kg."""

    def scaled(self, by: float) -> "Weights":  # a copy
        """Multiply."""


def weigh(
    lfq: Any,
    # A long explanation,
    # on two lines
    unit: str = "µm",  # and a third
    *,
    b: float
    | None = 3,  # the exponent  # noqa: E501
    **options: Any,  # type: ignore[misc]
) -> Weights:  # one for each animal
    """The weight at a length.

    Example:
        for b in (2, 3):
            weigh(lfq, b=b)
    """
'''


def test_comments_are_read_from_the_source():
    weights, weigh = describe(SOURCE).values()
    assert weigh.text == "The weight at a length."
    assert weigh.example == "for b in (2, 3):\n    weigh(lfq, b=b)"
    assert weigh.sections == {
        "Arguments": [
            ("lfq", "the length frequencies, as from `read`"),
            ('unit="µm"', "A long explanation, on two lines and a third"),
            ("b=3", "the exponent"),
            ("**options", ""),
        ],
        "Returns": [("Weights", "one for each animal")],
    }
    assert weights.sections == {
        "Arguments": [("grams", "of one animal"), ('note="#1"', "where ± it came from")],
        "Attributes": [("kilograms", "The same, in kg.")],
    }
    assert weights.methods[0].sections == {"Arguments": [Item("by", "")], "Returns": [("Weights", "a copy")]}


@pytest.mark.parametrize("name", lfanb.__all__)
def test_a_public_name_is_explained(name):
    entry = help_of(getattr(lfanb, name))
    missing = [item.name for items in entry.sections.values() for item in items if not item.meaning]
    for method in entry.methods:
        unexplained = [item.name for item in method.sections.get("Arguments", []) if not item.meaning]
        missing += [f"{method.name}({argument})" for argument in unexplained]
        missing += [] if method.text else [f"{method.name}'s docstring"]
    missing += [] if entry.example else ["Example:"]
    assert not missing, f"{name} does not explain: {', '.join(missing)}"


@pytest.mark.filterwarnings("ignore:Widget.*deprecated")  # pydoc reads every attribute
@pytest.mark.parametrize("name", lfanb.__all__)
def test_help_shows_every_argument_and_no_private_type(name):
    subject = getattr(lfanb, name)
    shown = pydoc.render_doc(subject, renderer=pydoc.plaintext)
    assert "numpy._" not in shown
    if inspect.isfunction(subject):
        listed = {line.split(":")[0].split("=")[0].strip(" *") for line in subject.__doc__.splitlines()}
        assert set(inspect.signature(subject).parameters) <= listed


@pytest.mark.parametrize("name", lfanb.__all__)
def test_an_example_stands_alone_and_fits_the_signatures(name):
    nodes = list(ast.walk(ast.parse(help_of(getattr(lfanb, name)).example)))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    known = {"lfanb", *dir(builtins), *(node.id for node in names if isinstance(node.ctx, ast.Store))}
    known |= {node.asname or node.name for node in nodes if isinstance(node, ast.alias)}
    known |= {node.name for node in nodes if isinstance(node, ast.ExceptHandler)}
    known |= {node.arg for node in nodes if isinstance(node, ast.arg)}
    assert {node.id for node in names} - known == set()
    for call in (node for node in nodes if isinstance(node, ast.Call)):
        if isinstance(call.func, ast.Attribute) and ast.unparse(call.func.value) == "lfanb":
            keywords = {each.arg: None for each in call.keywords if each.arg}
            inspect.signature(getattr(lfanb, call.func.attr)).bind(*call.args, **keywords)


def test_what_a_function_returns_is_explained_too():
    assert "Arguments:\n    width" in lfanb.example().rebin.__doc__


@pytest.mark.parametrize("fault", [OSError, SystemError])
def test_a_name_works_when_its_source_cannot_be_read(monkeypatch, fault):
    def weigh():
        """Plain."""

    weigh.__module__ = "lfanb.core.help"
    monkeypatch.setattr("lfanb.core.help.describe", Mock(side_effect=fault))
    explain(weigh)
    assert weigh.__doc__ == "Plain."
