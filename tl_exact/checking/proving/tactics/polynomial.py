"""Polynomial inequalities over the reals, which z3 decides exactly.

Each power and function is a new unknown, tied to the others by true facts only. So if z3 finds that the
facts contradict the negated goal, the goal is true.
"""

import math

from tl_exact.checking.proving import lemmas
from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.core import OPERATORS, Goal, Tactic
from tl_exact.checking.proving.statement import Step
from tl_exact.checking.proving.structure import form_of
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.normal import forms
from tl_exact.symbolic.normal.forms import ONE, Form, Monomial, single
from tl_exact.symbolic.signs import ANY_SIGN, Signs

_RESOURCES = 150_000  # z3's own count of its work, so that the answer does not depend on the machine
_COST = 3000
_MOST_UNKNOWNS = 12
_HIGHEST_DEGREE = 24


def _number(value: forms.Number) -> str:
    size = f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return size if value >= 0 else f"(- {size})"


class _Translation:
    def __init__(self, case: Case, known: list[Form]) -> None:
        self.case, self.unknowns, self.assertions = case, dict[object, str](), list[str]()
        self.is_too_large = False
        self.roots: dict[tuple[int, Monomial], int] = {}
        inner = (case.atoms[a].payload for form in known for a in case.atoms_of_kind(form, "sum", deep=True))
        for atom, exponent in (f for form in (*known, *inner) for monomial, _ in form for f in monomial):
            for part, c in exponent:
                self.roots[atom, part] = math.lcm(self.roots.get((atom, part), 1), c.denominator)

    def require(self, text: str, signs: Signs) -> None:
        if signs != ANY_SIGN:
            self.assertions.append(
                "({} {} 0.0)".format(
                    {"==": "=", "!=": "distinct"}.get(OPERATORS[signs], OPERATORS[signs]), text
                )
            )

    def _unit(self, atom: int, part: Monomial) -> str:
        """The root of atom^part of which all its powers here are whole powers."""
        case, degree = self.case, self.roots.get((atom, part), 1)
        kind, payload = case.atoms[atom]
        if not part and degree == 1 and kind in ("prime", "sum"):
            return _number(payload) if kind == "prime" else self.text(payload)
        if (atom, part) not in self.unknowns:
            self.unknowns[atom, part] = name = f"x{len(self.unknowns)}"
            if payload == -1:
                self.assertions.append(f"(= (* {name} {name}) 1.0)")
            elif part or degree > 1:
                self.require(name, frozenset({1}))
                if not part and kind in ("prime", "sum"):
                    base = _number(payload) if kind == "prime" else self.text(payload)
                    self.assertions.append(f"(= {self._power(name, degree)} {base})")
            else:
                self.require(name, case.possible_signs(form_of(atom)))
        return self.unknowns[atom, part]

    def _power(self, text: str, count: int) -> str:
        self.is_too_large |= abs(count) > _HIGHEST_DEGREE
        product = f"(* 1.0 {' '.join([text] * min(abs(count), _HIGHEST_DEGREE))})"
        return product if count >= 0 else f"(/ 1.0 {product})"  # only what is not zero has a negative power

    def text(self, form: Form) -> str:
        terms = []
        for monomial, coefficient in form:
            powers = (
                self._power(self._unit(atom, part), int(c * self.roots.get((atom, part), 1)))
                for atom, exponent in monomial
                for part, c in exponent
            )
            terms.append(f"(* 1.0 {_number(coefficient)} {' '.join(powers)})")
        return f"(+ 0.0 0.0 {' '.join(terms)})"


def _units(case: Case, form: Form) -> Form:
    """The sum of its simplest powers, of which the lemmas then speak."""
    inner = (case.atoms[atom].payload for atom in case.atoms_of_kind(form, "sum", deep=True))
    factors = {f for each in (form, *inner) for monomial, _ in each for f in monomial}
    units = {(a, single(part) if part else ONE) for a, e in factors for part, _ in e} | factors
    return forms.added(
        *(
            single((unit,))
            for unit in sorted(units, key=hash)
            if unit[1] != ONE or case.atoms[unit[0]].kind not in ("prime", "sum")
        )
    )


def attempt(case: Case, goal: Goal) -> Step | None:
    form = case.primitive(goal.form)
    if len(form) > 60 or (
        goal.is_equation
        and not any(0 in s and len(s) == 1 for _, s, _ in case.known)
        and not case.atoms_of_kind(form, fn.sin)
    ):
        return None
    units = _units(case, form)
    if len(units) > _MOST_UNKNOWNS:
        return None
    own = set(case.deep_atoms(form))
    extra = [*lemmas.power_facts(case, units), *lemmas.function_facts(case, units)]
    facts = [
        f
        for f in case.system(units, extra)
        if len(set(forms.atoms_of(f.form)) - own) <= 1 and len(f.form) <= 12
    ]
    nonzero = [x for x, signs, _ in case.known if signs == ANY_SIGN - {0}]
    problem = _Translation(case, [form, *nonzero, *(fact.form for fact in facts)])
    problem.require(problem.text(form), ANY_SIGN - goal.signs)
    for fact in facts:
        problem.require(problem.text(fact.form), frozenset({1} if fact.strict else {0, 1}))
    for x in nonzero:
        problem.require(problem.text(x), ANY_SIGN - {0})
    for sine in case.atoms_of_kind(form, fn.sin):
        cosine = form_of(case.number_of(fn.cos, case.atoms[sine].payload))
        squares = forms.added(*(case.times(x, x) for x in (form_of(sine), cosine)))
        problem.require(problem.text(forms.minus(squares, ONE)), frozenset({0}))
    if problem.is_too_large or len(problem.unknowns) > 2 * _MOST_UNKNOWNS:
        return None
    case.spend(_COST)
    if not _contradict(problem):
        return None
    case.rules.add("a polynomial inequality, decided by z3")
    return Step(
        "What is left is a polynomial relation, {} " + OPERATORS[goal.signs] + " 0, which z3 decides.",
        (form,),
    )


def _contradict(problem: _Translation) -> bool:
    import z3  # slow to load

    solver = z3.Tactic("qfnra-nlsat", z3.Context()).solver()
    solver.set("rlimit", _RESOURCES)
    declarations = (f"(declare-const {name} Real)" for name in problem.unknowns.values())
    solver.from_string("".join([*declarations, *(f"(assert {text})" for text in problem.assertions)]))
    return bool(solver.check() == z3.unsat)


TACTIC = Tactic(attempt, steps=40_000)
