"""All that a claim ranges over: a point of its variables, and a member of each of its classes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import product, zip_longest

import sympy as sp

from tl_exact.budget import OutOfStepsError
from tl_exact.checking.claim import Claim, classes_of, conditions_of, goals_of, integers_of
from tl_exact.checking.domain import Domain
from tl_exact.checking.function_classes import calls_in
from tl_exact.checking.points import Sample, complexity, scope_at
from tl_exact.checking.relations import Comparison
from tl_exact.checking.search.chart import Chart
from tl_exact.checking.search.functions.drawing import FunctionDrawer, Pick, Recipe, SequenceDrawer, Setting
from tl_exact.checking.search.functions.instances import Members
from tl_exact.checking.search.functions.members import Index, Member, as_expr
from tl_exact.checking.search.functions.membership import Demands
from tl_exact.checking.search.functions.reach import marks_in, window_at
from tl_exact.checking.search.functions.ties import Ties, is_affine
from tl_exact.checking.search.sampling import Sampler
from tl_exact.errors import TLExactError
from tl_exact.precise.scope import Policy
from tl_exact.precise.values import ZERO, AmbiguousError
from tl_exact.symbolic.nodes.base import names_in

NO_ANSWER = (TLExactError, AmbiguousError, OutOfStepsError, OverflowError, ZeroDivisionError)


@dataclass(frozen=True)
class Candidate:
    point: Sample
    recipes: Mapping[str, Recipe]
    taut: frozenset[Comparison] = field(default=frozenset())  # inequalities among the ties, met with equality


@dataclass(frozen=True)
class Example:
    """Its point meets the conditions, and its members are in their classes and meet the ties."""

    point: Sample
    members: Members

    @property
    def size(self) -> float:
        return complexity(self.point) + sum(member.size for member in self.members.values())


class Space:
    def __init__(self, claim: Claim, policy: Policy, deep: bool = False) -> None:
        self.classes, self.policy = classes_of(claim), policy
        self.is_listed = bool(claim.cases)
        self.ties = [condition for condition in conditions_of(claim) if calls_in([condition])]
        sides = [side for relation in (*goals_of(claim), *self.ties) for side in relation.parts]
        self.marks = {
            name: [marks_in(sp.Tuple(*sides), name, i) for i in range(kind.arity)]
            for name, kind in self.classes.items()
        }
        self.drawers: dict[str, FunctionDrawer | SequenceDrawer] = {
            name: SequenceDrawer(kind, sides)
            if kind.is_sequence
            else FunctionDrawer(kind, sides, len(self.classes) == 1)
            for name, kind in self.classes.items()
        }
        parameters = [x for kind in self.classes.values() for p in kind.properties for x in p.parts]
        self.variables_alone = self._of_variables(claim, names_in(sp.Tuple(*sides, *parameters)))
        self.tied_names = names_in(sp.Tuple(*parameters)).union(*(tie.names for tie in self.ties))
        self.domain = Domain(self.variables_alone, policy)
        self.sampler = Sampler(goals_of(claim), self.domain, deep)
        self.chart = Chart(self.sampler)
        placing = [x for marks in self.marks.values() for row in marks for x in row]
        self._definitions = self._defining_ties(names_in(sp.Tuple(*placing, *parameters)))
        self._settings: dict[tuple[sp.Expr, ...], dict[str, Setting] | None] = {}

    def _of_variables(self, claim: Claim, names: frozenset[str]) -> Claim:
        """The claim's conditions on its variables alone, with a statement that needs them all."""
        everything = sp.Add(*map(sp.Symbol, names))
        kinds = [
            sp.Contains(sp.Symbol(x), sp.Integers if x in integers_of(claim) else sp.Reals, evaluate=False)
            for x in sorted(names | integers_of(claim))
        ]
        plain = [condition for condition in conditions_of(claim) if condition not in self.ties]
        return Claim(claim.id, Comparison(everything, "==", everything), [*plain, *kinds])

    def _defining_ties(self, fixed: frozenset[str]) -> dict[Comparison, Comparison]:
        """Those like M == Integral(f(u)^2, ...), which give a variable its value; each as value == 0."""
        found = {}
        for tie in (x for x in self.ties if x.operator == "==" and not is_affine(x.difference)):
            for own, other in (tie.parts, tie.parts[::-1]):
                used = fixed.union(
                    names_in(other), *(x.names for x in self.ties if x is not tie and x.operator == "==")
                )
                if own.is_Symbol and own.name not in used:
                    found[tie] = Comparison(other, "==", sp.S.Zero)
        return found

    def settings(self, point: Sample) -> dict[str, Setting] | None:
        key = tuple(point[variable.name] for variable in self.domain.variables)
        if key not in self._settings:
            self._settings[key] = None
            with suppress(*NO_ANSWER):
                self._settings[key] = {name: self._setting(name, point) for name in self.classes}
        return self._settings[key]

    def _setting(self, name: str, point: Sample) -> Setting:
        scope = scope_at(point, self.policy)
        windows = tuple(window_at(marks, scope) for marks in self.marks[name])
        return Setting(point, Demands.of(self.classes[name], scope, windows[0].low, windows[0].high), windows)

    def drawn(self, point: Sample, styles: Mapping[str, str], pick: Pick) -> Candidate | None:
        if (settings := self.settings(point)) is None:
            return None
        recipes: dict[str, Recipe] = {}
        for name, drawer in self.drawers.items():
            # Inequalities between two functions tend to be sharp where one is like the other.
            alike = [
                x
                for x in recipes
                if styles[x] == styles[name] and self.classes[x].arity == self.classes[name].arity
            ]
            if alike and pick(4) == 3:
                sign = -1 if pick(4) == 3 else 1
                recipes[name] = tuple(replace(part, weight=sign * part.weight) for part in recipes[alike[0]])
            else:
                recipes[name] = drawer.drawn(styles[name], settings[name], pick)
        return Candidate(
            point, recipes, frozenset(x for x in self.ties if x.operator in ("<=", ">=") and pick(2))
        )

    def example(self, candidate: Candidate, policy: Policy) -> Example | None:
        """None unless it is sure to be within the claim's conditions."""
        with suppress(*NO_ANSWER):
            return self._example(candidate, policy)
        return None

    def _example(self, candidate: Candidate, policy: Policy) -> Example | None:
        if (settings := self.settings(point := candidate.point)) is None:
            return None

        def admits(members: Members) -> bool:
            return all(settings[name].demands.admits(member) for name, member in members.items())

        members: Members | None = {
            name: drawer.assembled(candidate.recipes[name], settings[name])
            for name, drawer in self.drawers.items()
        }
        equations = [
            x for x in self.ties if x in candidate.taut or (x.operator == "==" and x not in self._definitions)
        ]
        if equations:
            members = self._tied(equations, candidate, settings, members or {}, admits, policy)
        if not members or (not equations and not admits(members)):
            return None
        for tie, value in self._definitions.items():
            name = str(tie.left if tie.right == value.left else tie.right)
            point = {**point, name: as_expr(Ties(point, policy).exact_gap(value, members))}
        others = (tie for tie in self.ties if tie.operator != "==" and tie not in equations)
        if self._definitions and (candidate.taut or not self.domain.admits(point)):
            return None
        return Example(point, members) if all(Ties(point, policy).holds(x, members) for x in others) else None

    def _tied(
        self,
        equations: list[Comparison],
        candidate: Candidate,
        settings: dict[str, Setting],
        members: Members,
        admits: Callable[[Members], bool],
        policy: Policy,
    ) -> Members | None:
        tied = {name: self._indices(equations, name, candidate.point) for name in members}
        # A tied entry is given a value of its own, so that adding to it changes nothing else.
        members = {
            name: x + Member(entries=tuple((index, ZERO) for index in tied[name]))
            for name, x in members.items()
        }
        called = {call.name for call in calls_in(equations)}
        lists = [
            [(name, x) for x in drawer.corrections(candidate.recipes[name], settings[name], tied[name])]
            for name, drawer in self.drawers.items()
            if name in called
        ]
        corrections = [x for turn in zip_longest(*lists) for x in turn if x]
        return Ties(candidate.point, policy).met(equations, members, corrections, admits)

    def _indices(self, equations: list[Comparison], name: str, point: Sample) -> list[Index]:
        """Of a sequence: where the equations read it, or start and stop reading it."""
        if not self.classes[name].is_sequence:
            return []
        scope, found = scope_at(point, self.policy), list[Index]()
        for side in (side for tie in equations for side in tie.parts):
            rows = (marks_in(side, name, i) for i in range(self.classes[name].arity))
            found += product(
                *([int(scope.value(x).floor()) for x in row if not x.is_infinite] for row in rows)
            )
        return list(dict.fromkeys(found))
