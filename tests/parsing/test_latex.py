import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import tl_exact as tl
from tl_exact.parsing import parse_conditions
from tl_exact.parsing.latex import typed_form

READINGS = r"""
\frac12 + \dfrac{a}{b} c - \sqrt[3]{x} \cdot 2^m t ~ 1/2 + (a/b)*c - x^(1/3)*2^m*t
\frac{n(n-1)}{2} + x^{a}(1-x)^{b} ~ (n*(n - 1))/2 + x^a*(1 - x)^b
\sin^2 x + \sin 2x \cos \pi x + \log_2 8 ~ sin(x)^2 + sin(2*x)*cos(pi*x) + log(8, 2)
\Gamma(x)\Gamma(s, x) B(a,b) \gamma (1+x) ~ gamma(x)*uppergamma(s, x)*beta(a, b)*gamma*(1 + x)
\left| |x|-|y| \right| \leqslant \lceil x \rceil ~ Abs(Abs(x) - Abs(y)) <= ceiling(x)
\pi n(n+1)! ~ pi*n*factorial(n + 1)
(t-1)_+^\alpha + t_+ + (T \wedge 1 - t)^+ ~ truncated_power(t - 1, alpha) + Max(t, 0) + Max(Min(T, 1) - t, 0)
\int_0^t (t-u)^{\alpha-1} u \, du + 1 ~ Integral((t - u)^(alpha - 1)*u, (u, 0, t)) + 1
\int_{-\infty}^{+\infty} \frac{\mathrm{d}x}{1+x^2} ~ Integral(1/(1 + x^2), (x, -oo, oo))
\int_0^1\int_0^x x + y\,dy\,dx ~ Integral(Integral(x + y, (y, 0, x)), (x, 0, 1))
\int_0^1 f(s)\,dg(s) ~ at(stieltjes(f(t), g(t)), 1)
\sum_{k=1}^n k + \sum_{k \ge 1} k^{-2} + 1 ~ Sum(k, (k, 1, n)) + Sum(k^(-2), (k, 1, oo)) + 1
\sum_{k=0}^{2^m-1} c_{m,k} e_{m,k}(t) a_k x_0 ~ Sum(c(m, k)*schauder(m, k)*a(k)*x_0, (k, 0, 2^m - 1))
\prod_{k=1}^n (a)_k \binom{n}{k} ~ Product(rf(a, k)*binomial(n, k), (k, 1, n))
\lim_{n\to\infty} \left(1+\frac{x}{n}\right)^n ~ Limit((1 + x/n)^n, n, oo)
\frac{d^2}{dt^2}\left(t \sin t\right) + f'(0) ~ Derivative(t*sin(t), t, 2) + at(Derivative(f(t), t, 1), 0)
I_{0+}^{\alpha}[t^2] + D_{T-}^{1/2}[t](1) ~ rl_integral(t^2, alpha) + at(rl_derivative(t, 1/2, end=T), 1)
I_{a+}^\alpha (t-a)^{\beta} ~ rl_integral((t - a)^beta, alpha, start=a)
{}_a^C D_x^{\alpha} (x-a)^\beta ~ at(caputo_derivative((t - a)^beta, alpha, start=a), x)
I_{0^+}^a I_{0^+}^b f = [I_{0+}^{a+b} f](t) ~ rl_integral(rl_integral(f(t), b), a) = rl_integral(f(t), a + b)
J_{b-}^\alpha f(a) ~ at(rl_integral(f(t), alpha, end=b), a)
D_+^\alpha e^{t} ~ rl_derivative(e^t, alpha, start=-oo)
{}^C D^\alpha f^2(t) \le f(t) ~ caputo_derivative(f(t)^2, alpha) <= f(t)
D_{t-}^{a}[g(\cdot) - g(t)](s) ~ Subs(rl_derivative(g(u) - g(t), a, end=t, var=u), u, s)
E_{a,b}(z) + E_\alpha(-t) + J_0(x) ~ mittag_leffler(a, b, z) + mittag_leffler(alpha, 1, -t) + besselj(0, x)
{}_2F_1(a,b;c;z) + {}_0F_1(;b;z) ~ hyper([a, b], [c], z) + hyper([], [b], z)
\tau^{a}_{1,2^m+k}(t) + C_H(2t - 1) + x^H(t) ~ tau_left(a, m, k) + fgn_covariance(H, 2*t - 1) + takagi(H)
\theta(1-t) + \theta t ~ theta*(1 - t) + theta*t
\mathbb{1}_{[0,1)}(x) ~ Piecewise((1, 0 <= x and x < 1), (0, True))
\begin{cases} 1, & \text{if } x > 0, \\ 0 & \text{otherwise}. \end{cases} ~ Piecewise((1, x > 0), (0, True))
\begin{align} \label{a} a &= b \\ &\times c \nonumber \\ &\le d. \end{align} ~ a = b*c <= d
rl_integral(t^2, \alpha, start=1) + sin(\pi) ~ rl_integral(t^2, alpha, start=1) + sin(pi)
{n \choose k} + {a + 1 \over b} c ~ binomial(n, k) + ((a + 1)/b)*c
\boxed{\mathcal{D}_{0+}^a t = \int_0^t u\,{\rm d}u} ~ (rl_derivative(t, a) = Integral(u, (u, 0, t)))
c \text{ bounded by } L ~ c bounded by L
(1+t)\,_{0}D_{t}^{1/2}[t] ~ (1 + t)*rl_derivative(t, 1/2)
2\,^{C}D_{0+}^{1/2}[t+1] ~ 2*caputo_derivative(t + 1, 1/2)
{}_1\,^CD_t^a t ~ caputo_derivative(t, a, start=1)
t\,_2F_1(1,1;2;-t) ~ t*hyper([1, 1], [2], -t)
\int_0^1 \sin(x)dx + \sin(t)e^{t} ~ Integral(sin(x), (x, 0, 1)) + sin(t)*e^t
\cos(\pi a) t^a + \cos(\pi a) t + \ln(t)^2 ~ cos(pi*a)*t^a + cos(pi*a)*t + ln(t)^2
\cos(\pi a)J_a(t) + \sin{x}\cos{x} ~ cos(pi*a)*besselj(a, t) + sin(x)*cos(x)
\prod_{i=1}^3 \prod_{j=1}^2 a ~ Product(Product(a, (j, 1, 2)), (i, 1, 3))
\prod_{k=1}^3 k \prod_{j=1}^k j ~ Product(k*Product(j, (j, 1, k)), (k, 1, 3))
(1 + I_{0+}^1[t])(2) + (I_{0+}^1 t)(1-t) ~ (1 + at(rl_integral(t, 1), 2)) + at(rl_integral(t, 1), 1 - t)
\frac{d}{dt}\left[\frac{1}{t}\right] + [\Gamma(a)]^2 [t+1] ~ Derivative(1/t, t) + gamma(a)^2*(t + 1)
\int_0^1 t\,dt \int_0^2 t\,dt + t ~ Integral(t, (t, 0, 1))*Integral(t, (t, 0, 2)) + t
\lim_{x\to 1-0} x + \lim_{x\to +0} x ~ Limit(x, x, 1, dir='-') + Limit(x, x, 0)
\int_0^t X(z)d g(z) ~ stieltjes(X(t), g(t))
\int_0^{\pi} \theta\,d\cos\theta ~ at(stieltjes(t, cos(t)), pi)
D_{0,t}^a t + D_{t,b}^a t ~ rl_derivative(t, a) + rl_derivative(t, a, end=b)
D_{*0}^a t + {}_C D_{1+,t}^a t ~ caputo_derivative(t, a) + caputo_derivative(t, a, start=1)
E_{1/2,1}\left[-t\right] \Gamma\left[t+1\right] ~ mittag_leffler(1/2, 1, -t)*gamma(t + 1)
{J_{\nu}}^{2}(z) {\sin^2}z + {{}_1F_1}(a;b;z) ~ besselj(nu, z)^2*sin(z)^2 + hyper([a], [b], z)
I_{a+}^b (x-a)^c + D_z^b z ~ at(rl_integral((t - a)^c, b, start=a), x) + at(rl_derivative(t, b), z)
\mathcal{L}\{f\}(s) ~ laplace_transform(f(t), t, s)
"""

# Each with the text that the error points at.
REFUSALS = r"""
\alpha/2x ~ /2x
2\frac{1}{2} ~ 2\frac
\pi x^10 ~ 10
\pi + 1e-3 ~ 1e
\sin x/2 ~ \sin x/2
\sin^{-1} x ~ \sin^{-1}
\ln 2 \, t ~ \ln 2 \, t
\sum_{k=1}^n k + k^2 ~ \sum_{k=1}^n k + k^2
\frac{d}{dt} t \sin t ~ \frac{d}{dt} t \sin t
D_{0+}^a (t-1)(t-2) ~ D_{0+}^a (t-1)(t-2)
\int_0^1 dx\, x^2 ~ \int_0^1 dx
\theta(1-t) ~ \theta(
E_{1}(x) ~ E_{1}
\{2x\} ~ \{2x\}
2{a+\pi} ~ {a+\pi}
a + b \wedge c ~ \wedge
\varphi + \phi ~ \varphi
\pi n!! ~ !
\pi {x}^{(k)} ~ {x}^{(k)}
\pi 2^m^2 ~ ^
2^{C}D_{0+}^{1/2}[t] ~ 2^{C}D
(1+t)_0D_t^{1/2}[t] ~ (1+t)_0D
\frac{\sin(2k+1)t}{2k+1} ~ \sin(2k+1)t
\sin(3+\frac12)x ~ \sin(3+\frac12)x
\cos(2k+1)\frac{\pi}{2} ~ \cos(2k+1)\frac
\sin{\pi}t ~ \sin{\pi}t
\sin \pi/(n+1) ~ \sin \pi/(
\ln (2\cdot 3)! ~ \ln (2\cdot 3)!
\ln(1+t)^2 ~ \ln(1+t)^
\prod_{k=1}^3 k \prod_{k=1}^2 (k+1) ~ \prod_{k=1}^3 k \prod_{k=1}^2 (k+1)
\prod_{k=1}^3 k / \prod_{k=1}^2 k ~ \prod_{k=1}^3 k / \prod_{k=1}^2 k
\prod_{k=1}^3 k \cdot \prod_{j=1}^2 j ~ \prod_{k=1}^3 k \cdot \prod_{j=1}^2 j
\prod_{k=1}^n (k+a) t^n ~ \prod_{k=1}^n (k+a) t^n
\left(t + I_{0+}^{1}[t]\right)(2) ~ \left(t + I_{0+}^{1}[t]\right)(2)
\left(\frac{d}{dt} t^2\right)(3) ~ \left(\frac{d}{dt} t^2\right)(3)
\left(1 + I_{0+}^{1}[t]\right)(1-t) ~ \left(1 + I_{0+}^{1}[t]\right)(1-t)
\int_1^2 \frac{t-[t]}{t^2}\,dt ~ [t]
\sum_{k=0}^{[n/2]} k ~ [n/2]
2\left[\frac{n+1}{2}\right] ~ \left[\frac{n+1}{2}\right]
\int_0^1 \frac{dt}{1+t} \ln(1+t) ~ \int_0^1 \frac{dt}{1+t} \ln(1+t
\int_0^1 t\,dt\int_0^t y\,dy ~ \int_0^1 t\,dt\int_0^t
\lim_{t\to\infty} \frac{1}{t} + \int_1^t \frac{du}{u^2} ~ \lim_{t\to\infty} \frac{1}{t} + \int_1^t
\sum_{k=1}^n a_k + b_k ~ \sum_{k=1}^n a_k + b_k
\sin^{(2)}(t) ~ \sin^{(2)}
J^\alpha t^2 ~ J^\alpha
D_{0+}^a [t+1]^2 ~ D_{0+}^a [t+1]^
\Gamma_q(x+1) ~ \Gamma_q(
\psi[x+1] ~ \psi[
\delta(t-a) ~ \delta(
P_n(1-x) \pi ~ P_n(
e^{i\pi} ~ e^{i\pi}
\mathcal{L}\{x^a\}(s) ~ \mathcal{L}\{x^a\}
"""

PRINTED = """
rl_derivative(takagi(1/2), 49/100, end=1); rl_integral(caputo_derivative(t^2 + x, a), b, start=-1)^2
stieltjes(t + 1, t^2); volterra_solution(sin(t), a, b, c); linear_solution(t, a, b, c); at(haar(m, k), 1 - t)
tau_left(a, m, k) + tau_right(a, 2, 1, T) + delta_kernel(a, m, k, n, l) + moment_kernel(n, l, 0, 0)
fgn_covariance(a, x + 1)*level_sum_constant(1 - a)*truncated_power(x - 1, p)*mittag_leffler(a, b, -t)
Heaviside(t - 1/2)*Abs(t - 1)^3*floor(t + 1)*frac(t)*Max(t, x); hyper([1, 2], [c], -x)*besselk(n, x + 1)
sin(x)^2*log(x)^3*asin(x)^2*gamma(x)^2*besselj(1, x)^2*airyai(x)*expint(n, x)*fresnels(x - 1)*factorial(n)^2
Piecewise((t, 0 < t and t < 1), (x, t > 2 or x < 0), (0, True)); x*Sum(j*k, (j, 0, k), (k, 0, n)) + 1
Limit(1/x, x, 0, dir='-'); Limit(x^2, x, 1, dir='+-'); Limit(1/n, n, oo); Product(x + k, (k, 1, n))
rl_integral(exp(t), a, start=-oo); Integral(exp(-u^2), (u, -oo, oo)); prabhakar(a, b, c, t)
hadamard_integral(t, a); hadamard_integral(t, a, end=2); Sum(1/k^2, (k, 1, oo))
log(x + 1)^2*sin(x + 1)*t; (t + Derivative(t^2, t))*(x + 1); Product(k*x, (k, 1, n))*Product(j, (j, 1, m))
Integral(u + v, (u, 0, 1), (v, 0, x)); at(Derivative(sin(t), t, 2), 2); gamma*(x + 1)*beta*(x + 2)*2^x*3
"""


def rows(table):
    return [line.split(" ~ ") for line in table.strip().splitlines()]


@pytest.mark.parametrize(("latex", "typed"), rows(READINGS))
def test_how_it_is_read(latex, typed):
    assert typed_form(latex) == typed


@pytest.mark.parametrize(("latex", "place"), rows(REFUSALS))
def test_what_is_ambiguous_is_refused_at_its_place(latex, place):
    with pytest.raises(tl.InputError, match=r"two ways|one variable") as refusal:
        tl.parse(latex)
    _, text, carets = str(refusal.value).split("\n")
    assert text[carets.index("^") : len(carets)] == place


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\int t\,dt", "both limits"),
        (r"\int_0^1 t", "no differential"),
        (r"1 + \dots + n", r"\\sum"),
        (r"\input{secret}", r"\\input is not read"),
        (r"\frac{1}{0}", "zero"),
        (r"\frac{1}{2", "not closed"),
        (r"\left(1 + t", "not closed"),
        (r"\alpha \\ \beta", "comma"),
        (r"\pi + y(t)", "y"),
        (r"\mathcal{L}^{-1}\{1\}(2)", "forward"),
        (r"D_{0+}^{\alpha,\beta} t", "operator is not known"),
        (r"D_C^\alpha f(t)", "operator is not known"),
        (r"E_{a,b}^{(2)}(z)", "subscript"),
        (r"\frac{d^q x}{[d(x-a)]^q}", "the form is"),
        (r"t \ast t", "convolution"),
    ],
)
def test_a_mistake_names_its_cause(latex, cause):
    with pytest.raises(tl.TLExactError, match=cause):
        tl.parse(latex)


@pytest.mark.parametrize("text", PRINTED.replace(";", "\n").strip().splitlines())
def test_what_is_printed_is_read_back(text):
    expr = tl.parse(text)
    assert tl.parse(sp.latex(expr)) == expr


@pytest.mark.parametrize(
    ("latex", "typed"),
    [
        (r"\alpha \in (0, 1], \quad t \ge 0", "0 < alpha <= 1, t >= 0"),
        (r"n \in \mathbb{N}_0 \text{ and } k \in \{0, 1, \dots, n\}", "n in N0, k in 0..n"),
        (r"n \text{ is a positive integer}", "n positive integer"),
        (r"n = 0, 1, 2, \dots, \quad k = 1, \ldots, n - 1", "n integer, 0 <= n, k in 1..n - 1"),
        (r"\forall x \in \mathbb{R}_{>0}, n \in \mathbb{Z}_{\ge 0}", "x > 0, n in N0"),
        (r"\Re(s) > 0, \operatorname{Re} z < 1, a \notin \mathbb{Z}", "s > 0, z < 1, frac(a) != 0"),
        (r"f \text{ holder}(H), c \text{ bounded by } 2L", "f holder(H), c bounded by 2*L"),
        (r"0 < x_{0} < \infty", "0 < x_0"),
    ],
)
def test_conditions(latex, typed):
    assert parse_conditions(latex) == parse_conditions(typed)


@pytest.mark.parametrize(
    "latex", [r"\sqrt{" * 200 + "t" + "}" * 200, r"\sin" * 300 + " t", r"9^{9^{9^{9}}}", r"\pi" + "+t" * 5000]
)
def test_the_limits_hold(latex):
    with pytest.raises(tl.LimitError):
        tl.parse(latex)


PIECES = r"""
{ } { } ( ) ( ) [ ] ^ _ ^ _ | + - , ; = < 0 1 12 t x f d D I E H F e k \frac \sqrt \int_0^1 \int \sum
\sum_{k=0}^n \lim \to \left \right . \left. \right| \begin{cases} \end{cases} & \\ \sin \Gamma \cdot \wedge
\in \{ \} ' ! \infty {} dt \tau I_{0+}^a \frac{d}{dt} \mathbb{1} \mathcal{L} \substack \dots \text{if}
{}_1F_1 \tau^a_{2,5} _{t=1} \mathbb{R} _+ \over \choose \notin \mathbb{Z} \Re =0,1,\dots
"""


@given(st.lists(st.sampled_from(PIECES.split()), max_size=12))
def test_any_text_is_read_or_refused(pieces):
    for read in (tl.parse, parse_conditions):
        try:
            read(" ".join([r"\,", *pieces]))
        except tl.TLExactError as error:
            assert "(open)" not in str(error)


def test_words_outside_the_dollars_are_no_products():
    assert tl.check(r"$\sqrt{x^2} = x$ for all $x > 0$.").verdict == "proved"
    assert tl.check(r"$$\sqrt{x^2} = ax$$", r"$x > 0$ and $a \in (0, 1)$").verdict == "refuted"
    assert tl.parse(r"$\pi ab$") == tl.parse(r"\pi ab$") == tl.parse("pi*a*b")
    with pytest.raises(tl.InputError):
        tl.parse(r"$\pi$ plus $x$")


def test_ranges_after_a_formula_are_its_conditions_and_a_second_formula_is_not():
    assert tl.check(r"\sqrt{x^2} = x, \qquad x > 0.").verdict == "proved"
    assert tl.check(r"\sqrt{x^2} = a x, \quad x \in (-1, 1)", where="0 < a < 1").verdict == "refuted"
    for second in ("x = 1", r"x \le \sin x", "x^2 < 0"):
        with pytest.raises(tl.InputError, match="one formula"):
            tl.check(rf"\sqrt{{x^2}} = x, \quad {second}", where="-1 < x < 1")


@pytest.mark.parametrize(
    ("relation", "where", "verdicts"),
    [
        (r"\int_0^t (t-u)^{a-1} u \, du = \frac{t^{a+1}}{a(a+1)}", "a > 0, t > 0", ("proved", "tested")),
        (r"\sum_{k=1}^{n} k = \frac{n(n-1)}{2}", "n positive integer", ("refuted",)),
    ],
)
def test_verdicts(relation, where, verdicts):
    assert tl.check(relation, where).verdict in verdicts


def test_the_command_line_shows_how_it_read(cli):
    run = cli(
        "check", r"I_{0+}^{\alpha}[1] = \frac{t^\alpha}{\Gamma(1+\alpha)}", "--where", r"\alpha > 0, t > 0"
    )
    assert run.out.startswith("proved")
    assert "read as: rl_integral(1, alpha) = t^alpha/gamma(1 + alpha)\nwhere: alpha > 0, t > 0" in run.err
    run = cli("eval", r"\int_0^t u\,du", "--at", "3")
    assert (run.out, run.err) == ("4.5\n", "read as: Integral(u, (u, 0, t))\n")
