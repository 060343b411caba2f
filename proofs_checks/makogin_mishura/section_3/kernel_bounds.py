"""Remark 3.1: bounds on τ₁ and τ₂, link by link."""

import sympy as sp

from tl_exact import Claim, at, rl_integral, t, tau_left, tau_right
from tl_exact.hints import split, use

from ..notation import Eq, T, alpha, index, indicator, k, left, m, middle, right, unit_interval
from . import kernel_lemmas as lemmas

SOURCE = "Remark 3.1"

first, second = tau_left(alpha, m, k), tau_right(alpha, m, k, T)
bound = 2 ** (-m * alpha) / sp.gamma(1 + alpha)
sharp = 2 ** (-(m + 1) * alpha) / sp.gamma(1 + alpha)
left_mass = rl_integral(indicator(left, right), alpha)
right_mass = rl_integral(indicator(left, right), alpha, end=T)
whole_right_mass = rl_integral(indicator(left, right), alpha, end=1)
half_width = 2 ** (-m - 1)
for_left = [index, *unit_interval]
for_right = [index, t >= 0, t <= T, T <= 1]

left_printed = Claim(
    "tau.left-bound.printed",
    source=SOURCE,
    title="The bounds are given with no range for α; they hold for α <= 1, which is all that the paper uses",
    severity="gap",
    printed="|τ^α_{1,2^m+k}(t)| <= ... <= 2^(-mα)/Γ(1 + α)",
    text="The remark names no range, and τ₁ is defined for all α >= 0. This bound fails for α > 2. No later "
    "result is affected.",
    statement=abs(first) <= bound,
    where=for_left,
    corrected_by="tau.left-bound",
)
left_bound = Claim(
    "tau.left-bound",
    source=SOURCE,
    text="The bound on |τ₁| holds for α <= 2.",
    statement=abs(first) <= bound,
    where=[alpha <= 2, *for_left],
    expect="proved",
    proof=[
        split(alpha - 1),
        use(lemmas.convex_bend, x=t - right, h=half_width),
        *(use(lemmas.small_rise, x=knot, h=half_width, T=right) for knot in (left, middle)),
        use(lemmas.size, x=first, s=bound),
    ],
)
left_sharp = Claim(
    "tau.left-sharp",
    source=SOURCE,
    text="For α <= 1 the bound improves by 2^-α, and is then reached at the middle of the support.",
    statement=[abs(first) <= sharp, Eq(at(first, middle), sharp)],
    where=[alpha <= 1, *for_left],
    expect="proved",
)
right_printed = Claim(
    "tau.right-bound.printed",
    source=SOURCE,
    title="The bound on τ₂ needs α <= 1",
    severity="gap",
    part_of="tau.left-bound.printed",
    printed="|τ^α_{1,2^m+k}(t)| <= ... <= I^α_{1-} 1_{J_{m,k} ∪ J_{m,k+0.5}}(0) <= 2^(-mα)/Γ(1 + α)",
    text="With τ₂, which is meant, the bound fails for α > 1 when T is inside the support.",
    statement=abs(second) <= bound,
    where=for_right,
    corrected_by="tau.right-bound",
)
right_bound = Claim(
    "tau.right-bound",
    source=SOURCE,
    text="For α <= 1, |τ₂| has the same sharp bound as |τ₁|, and so the printed one, for any T.",
    statement=[abs(second) <= sharp, Eq(at(tau_right(alpha, m, k, middle), left), sharp)],
    where=[alpha <= 1, index, t >= 0, t <= T],
    expect="proved",
    proof=[
        *(use(lemmas.small_rise, x=knot, h=half_width) for knot in (left, middle)),
        use(lemmas.size, x=second, s=sharp),
    ],
)

left_majorant = Claim(
    "tau.left-majorant",
    source=SOURCE,
    text="The first step of the first line: |τ₁| is at most the integral of the support's indicator.",
    statement=abs(first) <= left_mass,
    where=for_left,
    expect="proved",
)
right_majorant_printed = Claim(
    "tau.right-majorant.printed",
    source=SOURCE,
    title="The second line is about τ₂, not τ₁",
    severity="typo",
    printed="|τ^α_{1,2^m+k}(t)| <= I^α_{T-} 1_{J_{m,k} ∪ J_{m,k+0.5}}(t)",
    text="The second line bounds τ₁ by a right integral. τ₂ is meant.",
    statement=abs(first) <= right_mass,
    where=for_right,
    corrected_by="tau.right-majorant",
)
right_majorant = Claim(
    "tau.right-majorant",
    source=SOURCE,
    text="The first step of the second line, with τ₂.",
    statement=abs(second) <= right_mass,
    where=for_right,
    expect="proved",
)

left_peak_printed = Claim(
    "tau.left-peak.printed",
    source=SOURCE,
    title="The middle inequality is false for α < 1, though the bound that it leads to is true",
    severity="gap",
    printed="I^α_{0+}[1_{J_{m,k}} + 1_{J_{m,k+0.5}}](t) <= I^α_{0+}[1_{J_{m,k}} + 1_{J_{m,k+0.5}}](1)",
    text="The left integral of the indicator is bounded by its value at t = 1. For α < 1, the range the "
    "paper uses, it falls once t has passed the support.",
    statement=left_mass <= at(left_mass, 1),
    where=[alpha < 1, *for_left],
    corrected_by="tau.left-peak",
)
left_peak = Claim(
    "tau.left-peak",
    source=SOURCE,
    text="For α <= 1 that integral is largest at the right end of the support, where it is the printed "
    "bound.",
    statement=[left_mass <= at(left_mass, right), Eq(at(left_mass, right), bound)],
    where=[alpha <= 1, *for_left],
    examples=40,
    expect="proved",
)
right_peak_printed = Claim(
    "tau.right-peak.printed",
    source=SOURCE,
    title="The middle inequality of the second line fails in the same way",
    severity="gap",
    part_of="tau.left-peak.printed",
    printed="I^α_{T-} 1_{J_{m,k} ∪ J_{m,k+0.5}}(t) <= I^α_{1-} 1_{J_{m,k} ∪ J_{m,k+0.5}}(0)",
    text="The right integral of the indicator is bounded by its value at t = 0, T = 1. For α < 1 that fails "
    "in the same way.",
    statement=right_mass <= at(whole_right_mass, 0),
    where=[alpha < 1, *for_right],
    corrected_by="tau.right-peak",
)
right_peak = Claim(
    "tau.right-peak",
    source=SOURCE,
    text="For α <= 1 that integral is largest at the left end of the support, where it is the printed bound.",
    statement=[right_mass <= at(whole_right_mass, left), Eq(at(whole_right_mass, left), bound)],
    where=[alpha <= 1, *for_right],
    examples=40,
    expect="proved",
)

end_value = ((1 - left) ** alpha - (1 - right) ** alpha) / sp.gamma(1 + alpha)

end_value_printed = Claim(
    "tau.end-value.printed",
    source=SOURCE,
    title="The two terms are swapped, which changes the sign",
    severity="typo",
    printed="((1 - (k + 1)/2^m)^α - (1 - k/2^m)^α)/Γ(1 + α)",
    text="The closed form of the integral at t = 1 has its two terms swapped, and so the wrong sign.",
    statement=Eq(at(left_mass, 1), -end_value),
    where=[index],
    corrected_by="tau.end-value",
)
end_value_corrected = Claim(
    "tau.end-value",
    source=SOURCE,
    text="The integral of the indicator at t = 1.",
    statement=Eq(at(left_mass, 1), end_value),
    where=[index],
    expect="proved",
)
last_step_printed = Claim(
    "tau.last-step.printed",
    source=SOURCE,
    title="Once its sign is corrected, the last step of the first line needs α <= 1",
    severity="note",
    part_of="tau.left-bound.printed",
    printed="((1 - (k + 1)/2^m)^α - (1 - k/2^m)^α)/Γ(1 + α) <= 2^(-mα)/Γ(1 + α)",
    text="As printed this is true for every α > 0, since its left side is negative. What fails for α > 1 is "
    "our version, with the two terms put in order.",
    statement=end_value <= bound,
    where=[index],
    corrected_by="tau.last-step",
)
last_step = Claim(
    "tau.last-step",
    source=SOURCE,
    text="The last inequality holds for α <= 1.",
    statement=end_value <= bound,
    where=[alpha <= 1, index],
    expect="proved",
)
right_last_step_printed = Claim(
    "tau.right-last-step.printed",
    source=SOURCE,
    title="The last step of the second line needs α <= 1",
    severity="gap",
    part_of="tau.left-bound.printed",
    printed="I^α_{1-} 1_{J_{m,k} ∪ J_{m,k+0.5}}(0) <= 2^(-mα)/Γ(1 + α)",
    text="The last inequality of the second line fails for α > 1 too.",
    statement=at(whole_right_mass, 0) <= bound,
    where=[index],
    corrected_by="tau.right-last-step",
)
right_last_step = Claim(
    "tau.right-last-step",
    source=SOURCE,
    text="The last inequality of the second line holds for α <= 1.",
    statement=at(whole_right_mass, 0) <= bound,
    where=[alpha <= 1, index],
    examples=40,
    expect="proved",
)
index_printed = Claim(
    "tau.index-range.printed",
    source=SOURCE,
    title="The index runs up to 2^m - 1",
    severity="typo",
    statement="k = 0, ..., 2^(m-1)",
    cited="A slip of notation.",
    corrected_by="tau.left-bound",
)
