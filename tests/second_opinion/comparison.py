"""One seed, one case: what tl-exact says through its public interface, against the naive evaluator."""

import math
import re
import signal
import time
import traceback
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, islice
from random import Random
from unittest.mock import patch

import mpmath
import numpy as np
import sympy as sp

import tl_exact as tl
from tl_exact.budget import _must_finish
from tl_exact.checking.claim import statement_of
from tl_exact.checking.proving.prover import prove

from . import formulas, naive, statements, theorems
from .rough import NoValue, Unsure, error_of, exact, middle, size_of

CPU_SECONDS = 0.5  # for one side of one case
_MOST_POINTS = 30
_SAMPLED = re.compile("ntegral|erivative|stieltjes|_solution|laplace|Limit|oo")

COMPARED = ("same value", "same lack of value", "same verdict")
SKIPPED = ("naive unsure", "naive slow", "refused", "no firm verdict", "slow", "cancelled on reading")
FAULTS = ("disagreement", "traceback")


@dataclass
class Outcome:
    kind: str
    question: str
    detail: str = ""


class _OutOfTime(BaseException):
    """Not an Exception, so that nothing catches it on its way."""


@contextmanager
def _cpu_limit(seconds):
    rings = []

    def ring(_, frame):
        rings.append(frame)
        if not _must_finish(frame) and frame.f_code.co_name != "__call__":
            raise _OutOfTime

    earlier, precision = signal.signal(signal.SIGVTALRM, ring), mpmath.mp.prec
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, 0.2)
    try:
        yield
    except SystemError:  # how Arb's quadrature passes on an interruption
        if rings:
            raise _OutOfTime from None
        raise
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)
        mpmath.mp.prec = precision


def _answer(call, seconds):
    """What a call returns or raises."""
    try:
        with _cpu_limit(seconds), warnings.catch_warnings():
            warnings.simplefilter("ignore", tl.TLExactWarning)
            return call()
    except (Exception, _OutOfTime) as error:
        return error


def _opinion(ask, text, symbols, careful=False):
    answer = _answer(lambda: ask(text, careful, **symbols), 8 * CPU_SECONDS if careful else CPU_SECONDS / 2)
    if isinstance(answer, OverflowError):
        return Unsure("too large")
    if isinstance(answer, Exception) and not isinstance(answer, NoValue | Unsure):
        raise RuntimeError(f"the naive evaluator failed on {text} at {symbols}") from answer
    return answer


def _without_answer(answer, question):
    """The outcome if the product crashed or ran out of time."""
    if isinstance(answer, _OutOfTime):
        return Outcome("slow", question)
    if isinstance(answer, Exception) and not isinstance(answer, tl.TLExactError):
        frames = [
            frame for frame in traceback.extract_tb(answer.__traceback__) if "tl_exact" in frame.filename
        ]
        place = f"{frames[-1].filename.rpartition('tl_exact/')[2]}:{frames[-1].lineno}" if frames else ""
        return Outcome("traceback", question, f"{answer!r:.150} {place}")
    return None


def _fraction(number):
    sign, mantissa, exponent, _ = number._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** max(-3000, min(3000, int(exponent)))


def _evaluated(text, point, digits):
    value = _fraction(tl.evaluate(text, t=point, digits=digits))
    return value, abs(value) / 10 ** (digits - 1)


def _enclosed(text, point, digits):
    ball = tl.enclose(text, t=point, digits=digits)
    return _fraction(ball.mid()), _fraction(ball.rad())


def _float(value):
    if not math.isfinite(value):
        raise ArithmeticError(f"{value} was returned")
    return Fraction(value), abs(Fraction(value)) / 10**13 + Fraction(1e-300)


def _compiled(text, point, digits):
    # Two points, since one alone does not go through the arrays.
    return _float(tl.to_numpy(text)([float(Fraction(point))] * 2)[0])


def _lambdified(text, library):
    """Inside a function of the vocabulary, since the libraries' own functions promise no digit."""
    t, s = sp.symbols("t s")
    f = sp.lambdify([t, s], tl.parse(f"truncated_power(s*({text}), 1)"), library)
    return lambda x: f(x, 1) - f(x, -1)


def _in_mpmath(text, point, digits):
    with mpmath.workdps(digits):
        value = _fraction(mpmath.mpf(_lambdified(text, "mpmath")(mpmath.mpf(float(Fraction(point))))))
    return value, abs(value) / 10 ** (digits - 1)


def _in_numpy(text, point, digits):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        value = np.max(_lambdified(text, "numpy")(np.full(2, float(Fraction(point)))))
    if caught and np.isnan(value):  # as NumPy's own functions do
        raise tl.InputError(str(caught[0].message))
    return _float(float(value))


_IN_FLOATS = {"to_numpy": _compiled, "lambdify-mpmath": _in_mpmath, "lambdify-numpy": _in_numpy}
WAYS = {"evaluate": _evaluated, "enclose": _enclosed, **_IN_FLOATS}


def _agree(answer, opinion):
    if isinstance(answer, tl.NoValueError) or isinstance(opinion, NoValue):
        return isinstance(answer, tl.TLExactError) and isinstance(opinion, NoValue)
    value, radius = answer
    return abs(value - middle(opinion)) <= radius + 16 * Fraction(error_of(opinion)) + Fraction(1, 10**300)


def _undecided(opinion, question):
    if isinstance(opinion, Unsure | _OutOfTime):
        return Outcome("naive unsure" if isinstance(opinion, Unsure) else "naive slow", question)
    return None


def compare_value(text, point="0", way="evaluate", digits=25):
    if way in _IN_FLOATS:
        point = str(Fraction(float(Fraction(point))))
    question = f"{way} {text} at {point}"
    opinion = _opinion(naive.value, text, {"t": point})
    has_digits = not isinstance(opinion, BaseException) and (
        exact(opinion) or size_of(opinion) > 1e3 * opinion.error
    )
    # Where the naive evaluator has no digit to compare, only a crash or a rash answer is looked for.
    seconds = CPU_SECONDS / (1 if has_digits else 4 if isinstance(opinion, NoValue) else 10)
    answer = _answer(lambda: WAYS[way](text, point, digits), seconds)
    if outcome := _without_answer(answer, question):
        return outcome
    if isinstance(answer, tl.InputError | tl.UndecidedError):
        agreed = isinstance(answer, tl.InputError) and isinstance(opinion, NoValue)
        return Outcome(
            "same lack of value" if agreed else "refused", question, str(answer).partition("\n")[0]
        )
    if isinstance(answer, tl.NoValueError) and not isinstance(opinion, NoValue) and _has_dead_part(text):
        return Outcome("refused", question, "a part that is not reached never has a value")
    if not _undecided(opinion, question) and not _agree(answer, opinion):
        opinion = _opinion(naive.value, text, {"t": point}, careful=True)
    if outcome := _undecided(opinion, question):
        return outcome
    if _agree(answer, opinion):
        return Outcome("same lack of value" if isinstance(opinion, NoValue) else "same value", question)
    if isinstance(opinion, NoValue) and _cancels_on_reading(text, point, answer):
        return Outcome("cancelled on reading", question)
    shown = (
        answer
        if isinstance(answer, Exception)
        else mpmath.nstr(mpmath.mpf(answer[0].numerator) / answer[0].denominator, 15)
    )
    return Outcome("disagreement", question, f"tl-exact: {shown!s:.120}; naive: {opinion!r:.120}")


def _has_dead_part(text):
    """The reader refuses a part such as log(0), even in a case that is not taken or in an empty range."""
    may_skip = re.search("Piecewise|Sum|Product|Integral", text)
    return may_skip and isinstance(_answer(lambda: tl.parse(text), CPU_SECONDS), tl.NoValueError)


def _cancels_on_reading(text, point, answer):
    """The manual says that t/t is read as 1. The value must then be that of the formula as it was read."""
    opinion = _answer(lambda: naive.value(str(tl.parse(text)), t=point), 5 * CPU_SECONDS)
    return isinstance(opinion, Unsure | _OutOfTime) or (
        not isinstance(opinion, Exception) and _agree(answer, opinion)
    )


_TRIED = f"{formulas.NUMBERS} 0 0 1 0.013 0.99 1.005 -0.005 -0.9 -1.005 2.9 3.9 7 -3.7 31 2e9".split()
_WHOLE_TRIED = [*range(-3, 8), -1, 0, 0, 1, 1, 9, 14, 21, 28, 37]


def _points(statement, random):
    """Points that meet the conditions: the numbers that the statement names, and others."""
    named = re.findall(r"(?<![\w.^+])(?<!e-)\d[\d.]*(?:/\d+|e-?\d+)?", str(statement))
    numbers, tried = [*named, *(f"-{x}" for x in named), *_TRIED], set()
    members = {
        name: [f for f, classes in theorems.MEMBERS.items() if wanted <= {"continuous", *classes.split(", ")}]
        for name, wanted in statement.classes.items()
    }
    for _ in range(400 * all(members.values())):
        point = {
            x: str(random.choice(_WHOLE_TRIED if x in statements.WHOLE else numbers)) for x in statement.names
        }
        point |= {f"{name}(t)": random.choice(choices) for name, choices in members.items()}
        if str(point) not in tried:
            tried.add(str(point))
            if all(naive.holds(tie, **point) for tie in statement.ties):
                yield point


def _verdict(statement, seed, by_prover_alone):
    # A short search leaves false statements to the prover and the certifier.
    claim = tl.Claim("case", statement.relation, statement.where, examples=2)
    if not by_prover_alone:
        return tl.verify(claim, seed=seed)[0]
    # Nor may the prover's own trial points keep a false goal from its tactics.
    with patch("tl_exact.checking.proving.witnesses.points_of", lambda case: []):
        proof = prove.__wrapped__(statement_of(claim))
    return (
        tl.Result(claim, "undecided") if isinstance(proof, str) else tl.Result(claim, "proved", proof=proof)
    )


def compare_verdict(statement, seed=0, by_prover_alone=False):
    """The prover alone meets the false statements that a search would have kept from it."""
    question = f"{'prove' if by_prover_alone else 'check'} {statement}"
    result = _answer(lambda: _verdict(statement, seed, by_prover_alone), CPU_SECONDS)
    if outcome := _without_answer(result, question):
        return outcome
    if isinstance(result, tl.TLExactError):
        return Outcome("refused", question, str(result).partition("\n")[0])
    if result.verdict not in ("proved", "certified", "refuted"):
        return Outcome("no firm verdict", question, result.verdict)
    points = _points(statement, Random(seed))
    if result.verdict == "refuted":
        # A symbol that cancels may be left out of a counterexample.
        found = result.counterexample.at
        point = next(points, {}) | found
        given = [tie for tie in statement.ties if set(statements.Statement(tie).names) <= set(found)]
        if any(_opinion(naive.holds, tie, point) is False for tie in given):
            return Outcome("disagreement", question, f"refuted at {point}, which the conditions exclude")
        if stray := _outside_its_class(statement, point):
            return Outcome("disagreement", question, f"refuted at {point}, but {stray}")
        points = [point]
    else:
        points = islice((point for point in points if _in_box(point, result)), _MOST_POINTS)
    expected, confirmed, end = result.verdict != "refuted", False, time.process_time() + CPU_SECONDS / 10
    for count, point in enumerate(points):
        is_careful = count == 0 and not _SAMPLED.search(statement.relation)
        opinion = _opinion(_holds_or_ties, statement.relation, point, is_careful)
        if opinion not in (expected, "tie") and not isinstance(opinion, Unsure | _OutOfTime):
            opinion = _opinion(_holds_or_ties, statement.relation, point, careful=True)
        if opinion == "tie":
            confirmed = confirmed or expected
        elif opinion is expected:
            confirmed = True
        elif not isinstance(opinion, Unsure | _OutOfTime):
            return Outcome("disagreement", question, f"{result.verdict}, but at {point} naive: {opinion!r}")
        if time.process_time() > end:
            break
    rules = f": {'; '.join(result.proof.rules)}" if result.proof else ""
    return Outcome("same verdict" if confirmed else "naive unsure", question, result.verdict + rules)


def _outside_its_class(statement, point):
    """A class binds a function only between the points at which the statement reads it."""
    left, _, right = naive.sides(statement.relation)
    calls = _opinion(naive.points_read, f"({left}) - ({right})", point) if statement.classes else {}
    for name, read in calls.items() if isinstance(calls, dict) else ():
        marks = sorted(set(read))
        for x, y in combinations([*marks[:: 1 + len(marks) // 5], marks[-1]], 2):
            for word in statement.classes[name] & set(theorems.CLASSES):
                rule = theorems.CLASSES[word].replace("F", name)
                if _opinion(naive.holds, rule, point | {"x": x, "y": y}) is False:
                    return f"{name} is not {word} between {float(x)} and {float(y)}"
    return None


def _holds_or_ties(relation, careful, **point):
    left, sign, right = naive.sides(relation)
    difference = naive.value(f"({left}) - ({right})", careful, **point)
    if not exact(difference) and size_of(difference) <= 16 * difference.error:
        return "tie"
    return naive.holds(f"{(middle(difference) > 0) - (middle(difference) < 0)} {sign} 0")


def _in_box(point, result):
    box = result.certificate.box if result.certificate else {}
    return all(naive.holds(f"{low} <= {point[name]} <= {high}") for name, (low, high) in box.items())


def _about_a_number(writer, text, point):
    """A statement that a formula is on one side of a number near its value."""
    text = f"at({text}, {point})"
    opinion = _opinion(naive.value, text, {})
    value = 0 if isinstance(opinion, BaseException) or size_of(opinion) > 1e30 else float(opinion)
    bound = writer.pick(f"0 {round(value)} {value:.3g} {value:.7g}")
    return statements.Statement(f"{text} {writer.pick('== == < <= > >= !=')} {bound}")


# What is drawn, and how often in a thousand. The dearest kinds are the rarest; --only draws them alone.
_FORMULAS = {
    "pointwise": ("{t}", 830),
    "sums": (formulas.SUMS, 80),
    "local": (formulas.LOCAL, 35),
    "infinite-sums": (formulas.SERIES, 6),
    "quadrature": (formulas.INTEGRALS, 25),
    "improper": (formulas.IMPROPER, 2),
}
_STATEMENTS = {
    "identities": (statements.IDENTITIES, 8),
    "bounds": (statements.BOUNDS, 4),
    "calculus": (statements.CALCULUS, 2),
    **{name: (table, 1) for name, table in theorems.KINDS.items()},
}
FAMILIES = _FORMULAS | _STATEMENTS


def run_case(seed, families=tuple(FAMILIES), announce=lambda formula: None):
    random = Random(seed)
    (family,) = random.choices(families, [FAMILIES[name][1] for name in families])
    table, coarse = FAMILIES[family][0], family not in ("pointwise", "sums")
    writer = formulas.Writer(random, coarse)
    if family in _STATEMENTS:
        statement = statements.random_statement(writer, table)
        announce(str(statement))
        return compare_verdict(statement, seed, by_prover_alone=writer.chance(0.6))
    text, point = writer.filled(writer.pick(table), depth=2 if coarse else 3), writer.pick(formulas.POINTS)
    if family == "quadrature" and writer.chance(0.9):
        point = point.lstrip("-") if point != "0" else "1"
    announce(f"{text} at {point}")
    if writer.chance(0.15 if coarse else 0.05):
        return compare_verdict(_about_a_number(writer, text, point), seed)
    (way,) = random.choices(list(WAYS), [40, 20, 30, 5, 5])
    if way.startswith("lambdify") and "at(Derivative" in text:
        way = "evaluate"  # SymPy's lambdify evaluates what is inside a Subs, before tl-exact sees it
    return compare_value(text, point, way, 12 if coarse else 25)
