"""The class of functions or sequences over which each name in a claim ranges."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import sympy as sp

from tl_exact.checking.relations import Comparison
from tl_exact.errors import InputError
from tl_exact.symbolic.arguments import Range
from tl_exact.symbolic.building import substituted
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.arbitrary import SIGN_PROPERTIES, Arbitrary, Property, bound_symbol
from tl_exact.symbolic.nodes.base import Binder, names_in
from tl_exact.symbolic.nodes.series import WeightedTakagi
from tl_exact.symbolic.signs import signs_of
from tl_exact.symbolic.symbols import key_of

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class FunctionClass:
    name: str
    arity: int
    properties: tuple[Property, ...]
    is_sequence: bool  # it is read at whole numbers only; anything else is continuous, of one variable

    def has(self, *words: str) -> bool:
        return any(p.word in words for p in self.properties)

    def parameters(self, word: str) -> tuple[sp.Expr, ...]:
        """Every exponent given with "holder", or every bound with "bounded"."""
        return tuple(part for p in self.properties if p.word == word for part in p.parts)


def calls_in(relations: Iterable[Comparison]) -> list[Arbitrary]:
    return list(sp.ordered({call for r in relations for side in r.parts for call in side.atoms(Arbitrary)}))


def as_property(condition: Comparison, functions: set[str]) -> Property | None:
    """``f positive`` and ``f > 0`` are read alike. They speak of a function if the claim calls f."""
    for left, operator, right in (
        (condition.left, condition.operator, condition.right),
        (condition.right, _MIRRORED.get(condition.operator), condition.left),
    ):
        if left.is_Symbol and left.name in functions and right == 0 and operator in SIGN_PROPERTIES:
            return Property(left.name, SIGN_PROPERTIES[operator])
    return None


def implied_conditions(given: Property) -> Iterator[Comparison]:
    """The range of its parameter."""
    for x in given.parts:
        if given.word == "holder":
            Range(f"the exponent in '{given}'", x, above=0, at_most=1).check()
            wanted = [Comparison(sp.S.Zero, "<", x), Comparison(x, "<=", sp.S.One)]
        else:
            Range(f"the bound in '{given}'", x, at_least=0).check()
            wanted = [Comparison(x, ">=", sp.S.Zero)] if -1 in signs_of(x) else []
        yield from wanted if names_in(x) else ()


def with_bounds(relation: Comparison, classes: dict[str, FunctionClass]) -> Comparison:
    """A series whose coefficients are a sequence takes its bound from the conditions."""
    for name, kind in classes.items():
        if (symbol := bound_symbol(name)).name in relation.names:
            if not kind.has("bounded"):
                raise InputError(
                    f"the coefficients need a bound; add a condition such as '{name} bounded by 1'"
                )
            left, right = (
                substituted(side, {symbol: kind.parameters("bounded")[0]}) for side in relation.parts
            )
            relation = Comparison(left, relation.operator, right)
    return relation


def _is_read_at_integers(expr: sp.Basic, name: str, integers: set[str]) -> bool:
    if isinstance(expr, Arbitrary) and expr.name == name and not _is_whole(expr.arguments[0], integers):
        return False
    if isinstance(expr, Binder) and expr.has(Arbitrary):
        variables, inside, outside = expr.scoped()
        own = set(map(key_of, variables))
        within = integers | own if isinstance(expr, fn.Sum | fn.Product | WeightedTakagi) else integers - own
        parts = [*((x, within) for x in inside), *((x, integers) for x in outside)]
        return all(_is_read_at_integers(x, name, known) for x, known in parts)
    return not expr.has(Arbitrary) or all(_is_read_at_integers(x, name, integers) for x in expr.args)


def _is_whole(x: sp.Expr, integers: set[str]) -> bool:
    """Unless it has a fraction or a real variable in it."""
    if x.is_Atom:
        return key_of(x) in integers if x.is_Symbol else bool(x.is_Integer)
    return isinstance(x, fn.floor | fn.ceiling) or all(_is_whole(part, integers) for part in x.args)


def classes_in(
    relations: tuple[Comparison, ...], properties: list[Property], integers: set[str]
) -> dict[str, FunctionClass]:
    calls = calls_in(relations)
    stated: list[Comparison | Property] = [*relations, *properties]
    variables = {name for r in stated for part in r.parts for name in names_in(part)}
    for name in sorted(variables & ({x.name for x in calls} | {p.name for p in properties})):
        raise InputError(
            f"{name} is used both as a function and as a number; "
            f"type {name}(t) for its value, or {name}*(...) to multiply"
        )
    classes = {}
    for name in sorted({call.name for call in calls}):
        own = tuple(dict.fromkeys(p for p in properties if p.name == name))
        arity, *others = sorted({len(call.arguments) for call in calls if call.name == name})
        if not own:
            raise InputError(
                f"{name} is not a known function; if it stands for any function or sequence, "
                f"add a condition such as '{name} continuous' or '{name} bounded by 1'"
            )
        if others:
            raise InputError(f"{name} is called with {arity} and with {others[0]} arguments")
        words = {p.word for p in own}
        is_sequence = "bounded" in words and words <= {"bounded", *SIGN_PROPERTIES.values()}
        if arity == 1:
            is_sequence &= all(
                _is_read_at_integers(side, name, integers) for r in relations for side in r.parts
            )
        if arity == 0 or (arity > 1 and not is_sequence):
            raise InputError(
                f"{name} is called with {arity} arguments; an arbitrary function takes one, "
                f"and a sequence, as in '{name} bounded by 1', takes one or more"
            )
        classes[name] = FunctionClass(name, arity, own, is_sequence)
    return classes
