import csv
import io
import json
from decimal import Context, Decimal
from fractions import Fraction

import pytest

REFERENCE_VALUES = [
    ("rl_integral(haar(0, 0), 1/2)", "3/4", "-0.151174143289672730723389657444851162536330042"),
    ("rl_derivative(schauder(0, 0), 3/10)", "7/10", "0.143944198353320811496748129035339513431831947"),
    ("rl_integral(haar(40, 3), 1/20)", "9/10", "-1.29934095114874807262148678181681505712972419e-20"),
    (
        "rl_derivative(schauder(2, 1), 1/3, end=2/5)",
        "1/10",
        "-0.0348514702177623752825381777895255944517166008",
    ),
    ("rl_derivative(takagi(1/2), 1/4)", "1/2", "-0.928708498820738518410114057076278631237632255"),
    ("rl_derivative(takagi(1/2), 49/100)", "1/3", "19.5339420515536794703781013933913403276948431"),
    ("rl_derivative(takagi(1/2), 49/100)", "3/8", "-83.2757977685785665170568913161351085622724265"),
    ("rl_derivative(takagi(1), 99/100)", "1/7", "48.8426737458455225050054074352345496504396431"),
    ("rl_derivative(takagi(1/10), 9/100)", "5/12", "17.506418497089948587319442506489506586453459"),
    ("rl_integral(takagi(1/2), 1/2)", "1/3", "0.581222942293906465185292879835918768303368364"),
    ("rl_integral(takagi(1), 5/2)", "9/10", "0.109408292118726447376998276189168274479849697"),
    ("rl_derivative(takagi(3/4), 1/2, end=2/3)", "1/5", "0.633711672575891461394324915011841855925449"),
    ("rl_integral(takagi(9/10), 1/2, end=5/8)", "1/4", "0.444993609410543715004169727182407398564433429"),
    ("stieltjes(takagi(9/10), takagi(4/5))", "3/8", "0.204661951537260483659090599617912093381889636"),
    ("stieltjes(takagi(51/100), takagi(1/2))", "2/7", "0.509599355837767605346997787447961708598867126"),
    ("volterra_solution(takagi(7/10), 3/4, -2, 1)", "3/8", "0.707689964813436676858452653223702717357588307"),
    ("rl_derivative(t**3, 0.6)", "1", "2.01260803211790653515876949990919418741241302"),
    ("rl_derivative(exp(-t**2/2), 1/2)", "1", "0.0244661834502755231212241664884148482417475099"),
    ("rl_derivative(t**2 - 1, 1/2)", "1", "0.940315972579593811580132419267954309740084382"),
    ("caputo_derivative(t**2 - 1, 1/2)", "1", "1.50450555612735009852821187082872689558413501"),
    ("rl_integral(t**(1/3), 3/2)", "1", "0.517808643094920555841757755415444553810757207"),
    ("rl_integral(t**(-0.99999999), 1)", "1", "100000000.0"),
    ("mittag_leffler(1/2, 1, t)", "-27", "0.0208816079904209406740944901929350089402038099"),
]


@pytest.mark.parametrize(("text", "t", "value"), REFERENCE_VALUES)
def test_reference_values_to_40_digits(cli, text, t, value):
    run = cli("eval", text, "--at", t, "--digits", 40)
    assert (run.status, run.err) == (0, "")
    assert Decimal(run.out) == Context(prec=40).create_decimal(value)


def test_points_lists_and_grids_give_one_number_a_line(cli):
    run = cli("eval", "2*t", "--at", "-1", "--at", "0.1,Max(1, 2)", "--at", "0:1:3")
    assert run.out.split("\n") == ["-2", "0.2", "4", "0", "1", "2", ""]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["rl_integral(t, 1)"], "t**2/2"),
        (["rl_integral(t, 1)", "--format", "latex"], r"\frac{t^{2}}{2}"),
        (["takagi(1)", "--at", "1/7", "--format", "exact"], "22/49"),
        (["rl_integral(t, a)", "--at", "1", "--set", "a=1/2", "--format", "exact"], "4/(3*sqrt(pi))"),
        (["pi + floor(erf(t))", "--at", "10*pi", "--format", "exact"], "floor(erf(10*pi)) + pi"),
    ],
)
def test_closed_forms(cli, arguments, expected):
    assert cli("eval", *arguments).out == expected + "\n"


TABLE = ["eval", "rl_integral(t^2, a)", "--at", "0:1:8", "--set", "a=1,2", "--digits", "12"]


def test_csv_and_json_hold_exact_inputs_and_true_bounds(cli, tmp_path):
    rows = list(csv.DictReader(io.StringIO(cli(*TABLE, "--format", "csv", "--jobs", 1).out)))
    assert [(row["a"], Fraction(row["t"])) for row in rows] == [
        (a, Fraction(j, 7)) for a in "12" for j in range(8)
    ]
    for row in rows:
        t = Fraction(row["t"])
        truth = t**3 / 3 if row["a"] == "1" else t**4 / 12
        assert abs(Fraction(row["value"]) - truth) <= Fraction(row["error_bound"]) <= truth / 10**11
    assert cli(*TABLE, "--out", tmp_path / "table.json", "--jobs", 2).out == ""
    table = json.loads((tmp_path / "table.json").read_text())
    assert (table["format"], table["expression"], table["digits"]) == (1, "rl_integral(t**2, a)", 12)
    assert [{**row.pop("inputs"), **row} for row in table["rows"]] == rows


def test_a_table_on_a_local_dask_cluster(cli):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
    ) as cluster:
        run = cli(*TABLE, "--format", "csv", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 16
    assert (run.status, run.out) == (0, cli(*TABLE, "--format", "csv", "--jobs", 1).out)


def test_a_table_with_no_value_at_all_leaves_no_file(cli, tmp_path):
    run = cli("eval", "log(t)", "--at", "0,-1", "--out", tmp_path / "table.csv")
    assert (run.status, run.out, list(tmp_path.iterdir())) == (2, "", [])
    assert "at t = 0" in run.err


def test_an_estimate_comes_with_a_warning_and_never_in_a_table(cli):
    arguments = ["eval", "rl_integral(besselj(t, 1), 1)", "--at", "1", "--digits", "3"]
    run = cli(*arguments)
    assert (run.status, run.out) == (0, "0.649\n")
    assert "estimated, not proven" in run.err
    assert cli(*arguments, "--format", "csv").status == 3


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["a*t", "--at", "1"], 2, "--set a="),
        (["t", "--at", "0:1"], 2, "FIRST:LAST:COUNT"),
        (["t", "--at", "0:1:1e9"], 2, "1000000 rows"),
        (["t", "--at", "1", "--digits", "10001"], 2, "from 1 to 10000"),
        (["rl_derivative(takagi(1/2), 1/2)", "--at", "1/2"], 2, "diverges"),
        (["rl_integral(t, 1001)", "--at", "1"], 2, "limited to 1000"),
        (["10^5000"], 2, "--digits"),
        (["takagi(1/2)", "--at", "1e-100000"], 2, "2**-10000"),
        (["rl_integral(takagi(1/2), 1/2)", "--at", "exp(-1e20)"], 2, "2**-10000"),
        (["rl_derivative(exp(t^2), 1/2)", "--at", "exp(-1e20)"], 2, "size of a number"),
        (["Sum(Sum(sin(j*k*t), (j, 1, 1000)), (k, 1, 1000))", "--at", "1"], 2, "product of their lengths"),
        (["rl_integral(Abs(Sum(sin(k*t), (k, 1, 90000))), 1)", "--at", "1"], 2, "written out"),
        (["rl_integral(Abs(Sum(Sum(t^j*k, (j, 1, 90)), (k, 1, 90))), 1)", "--at", "1"], 2, "written out"),
        (["rl_derivative(exp(t^2), 1/2)", "--at", "1", "--digits", "10000"], 3, "1000 digits"),
        (["rl_integral(takagi(1/2), 1/2)", "--at", "1/pi", "--digits", "10000"], 3, "within reach"),
        (["rl_derivative(takagi(1/2), 0.4999999)", "--at", "1/pi"], 3, "within reach"),
    ],
)
def test_refusals(cli, arguments, status, message):
    run = cli("eval", *arguments)
    assert (run.status, run.out) == (status, "")
    assert message in run.err


def test_the_time_limit_ends_it_with_no_file_left(cli, tmp_path):
    slow = "Sum(besselj(1/3, k), (k, 1, 90000))"
    run = cli("eval", slow, "--digits", 3000, "--time-limit", 0.2, "--out", tmp_path / "values.txt")
    assert (run.status, list(tmp_path.iterdir())) == (3, [])
    assert "the time limit of 0.2 s was reached" in run.err
    assert cli("eval", "t", "--at", 1, "--time-limit", 0).status == 2
    assert cli("eval", "t", "--at", 1, "--digits", 1, "--time-limit", 60).out == "1\n"
