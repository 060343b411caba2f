"""What the shape of a form shows of it as a function of one variable, wherever it has a value."""

from tl_exact.checking.proving.case import Case
from tl_exact.checking.proving.facts import NEGATIVE
from tl_exact.checking.proving.rules.functions import WAVES
from tl_exact.checking.proving.structure import RAMP, StuckError, Unknown, natural
from tl_exact.symbolic.nodes import functions as fn
from tl_exact.symbolic.nodes.series import Takagi
from tl_exact.symbolic.normal.forms import ONE, ZERO, Form, Monomial, added, minus, scaled, single
from tl_exact.symbolic.signs import POSITIVE


def _is_fixed_sum(case: Case, atom: int, x: int) -> bool:
    kind, payload = case.atoms[atom]
    return kind is fn.Sum and len(payload) == 4 and not any(case.varies(end, x) for end in payload[2:])


def is_continuous(case: Case, form: Form, x: int) -> bool:
    for atom in case.deep_atoms(form, into_binders=True):
        kind, payload = case.atoms[atom]
        if not case.varies(atom, x):
            continue
        if kind is RAMP:
            if case.possible_signs(payload[1]) != POSITIVE:
                return False
        elif kind is fn.Sum:
            if not _is_fixed_sum(case, atom, x):
                return False
        elif kind is fn.Integral:
            if case.varies(payload[1], x):
                return False
        elif kind is fn.floor or (isinstance(kind, Unknown) and kind.name in case.statement.sequences):
            return False
        elif kind not in ("leaf", "sum") and any(case.varies(part, x) for part in payload[:-1]):
            return False  # at the edge of its domain, a function may jump in a parameter
    return True


def is_tame(case: Case, form: Form, x: int, locally: bool = False) -> bool:
    """Bounded on every bounded set; or, ``locally``, near each point at which it has a value."""
    return all(_is_tame_factor(case, factor, x, locally) for monomial, _ in form for factor in monomial)


def _is_tame_factor(case: Case, factor: tuple[int, Form], x: int, locally: bool) -> bool:
    atom, exponent = factor
    kind, payload = case.atoms[atom]
    if not case.varies(atom, x):
        return is_tame(case, exponent, x, locally)
    if locally and is_continuous(case, single((factor,)), x):
        return True
    if case.varies(exponent, x) or (natural(exponent) is None and -1 in case.possible_signs(exponent)):
        return False
    if kind is RAMP and (case.varies(payload[1], x) or -1 in case.possible_signs(payload[1])):
        return False
    if kind is fn.Sum:
        return _is_fixed_sum(case, atom, x) and is_tame(case, payload[1], x, locally)
    if kind is Takagi:
        return not case.varies(payload[0], x)
    is_total = kind in ("leaf", "sum", RAMP, fn.floor, *WAVES, fn.atan, fn.erf) or isinstance(kind, Unknown)
    return is_total and all(is_tame(case, part, x, locally) for part in case.parts_of(atom))


def wild_part(case: Case, monomial: Monomial, x: int) -> Form:
    """Without its bounded factors. A power of x is kept, since it may help."""
    return single(tuple(f for f in monomial if f[0] == x or not _is_tame_factor(case, f, x, False)))


def require_no_collapse(case: Case, form: Form, x: int, edge: Form) -> None:
    """An integral whose two ends close on a pole need not tend to 0, as for 1/u from x to 2x."""
    for atom in case.deep_atoms(form, into_binders=True):
        kind, payload = case.atoms[atom]
        if kind is fn.Integral and sum(case.varies(end, x) for end in payload[2:]) == 2:
            variable, body, low, high = payload
            meet = 0 in case.possible_signs(case.at(minus(high, low), x, edge))
            if meet and not is_tame(case, body, min(case.leaves(variable))):
                raise StuckError("the ends of an integral meet where its integrand may be unbounded")


def value_at_edge(case: Case, form: Form, x: int, edge: Form) -> Form:
    """The limit of a formula with no branch, where that is its value."""
    inner = (case.parts_of(atom) for atom in case.deep_atoms(form) if case.atoms[atom].kind != fn.Integral)
    for part in (form, *(part for parts in inner for part in parts)):
        for atom, exponent in (factor for monomial, _ in part for factor in monomial):
            if (
                case.varies(exponent, x)
                and case.sign(case.at(case.atom(*case.atoms[atom], ONE), x, edge)) <= 0
            ):
                raise StuckError("a power may jump where its base is 0")
    if not is_continuous(case, form, x):
        raise StuckError("a formula is not shown to be continuous")
    require_no_collapse(case, form, x, edge)
    return case.at(form, x, edge)


def is_entire(case: Case, term: Form, k: int, x: int | None = None) -> bool:
    """Whether gamma functions make each part fall faster than any geometric term, with x only in bases."""
    growths = (_growth(case, monomial, k, x) for monomial, _ in term)
    return all(growth and case.possible_signs(growth[0]) == NEGATIVE for growth in growths)


def falls_fast(case: Case, term: Form, k: int) -> bool:
    """The ratio test. Each part then falls faster than any power of k, so no algebra makes one diverge."""
    for monomial, _ in term:
        if not (growth := _growth(case, monomial, k, None)):
            return False
        if case.possible_signs(growth[0]) != NEGATIVE:
            ratio = ONE if growth[0] else case.product(*(case.power(*power) for power in growth[1]))
            if case.signs(minus(ONE, ratio)) != POSITIVE:
                return False
    return True


def _growth(
    case: Case, monomial: Monomial, k: int, x: int | None
) -> tuple[Form, list[tuple[Form, Form]]] | None:
    """By Stirling, its size is about (k/e)^(g k) r^k times a power of k: g, and the powers that make up r."""
    growth, powers = ZERO, []
    for atom, exponent in monomial:
        kind, payload = case.atoms[atom]
        if x is not None and (case.varies(exponent, x) or case.varies(atom, x)):
            is_base = kind in ("leaf", "sum") and case.is_positive_atom(atom) and not case.varies(atom, k)
            if case.varies(single(((atom, exponent),)), k) and (not is_base or case.varies(exponent, x)):
                return None
        if not case.varies(atom, k):
            if not (line := case.line(exponent, k)):
                return None
            powers += [(case.atom(kind, payload), line[1])] if line[1] and payload != -1 else []
        elif case.varies(exponent, k) or kind not in ("leaf", "sum", fn.gamma, "1/gamma"):
            return None
        elif kind in ("leaf", "sum"):
            if case.polynomial(case.atom(kind, payload), k) is None:
                return None
        elif (line := case.line(payload[0], k)) and case.possible_signs(line[1]) == POSITIVE:
            weight = scaled(case.times(exponent, line[1]), 1 if kind is fn.gamma else -1)
            growth, powers = added(growth, weight), [*powers, (line[1], weight)]
        else:
            return None
    return growth, powers
