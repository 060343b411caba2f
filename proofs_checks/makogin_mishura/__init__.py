"""The paper of Makogin and Mishura as data: one folder for each section, one declaration for each claim."""

from importlib import import_module

from tl_exact import suite

from . import section_1, section_2, section_3, section_4, section_5, section_6

claims = suite(
    "Fractional integrals, derivatives and integral equations with weighted Takagi–Landsberg functions",
    {
        section.TITLE: [import_module(f"{section.__name__}.{topic}") for topic in section.TOPICS.split()]
        for section in (section_1, section_2, section_3, section_4, section_5, section_6)
    },
    citation="V. Makogin and Yu. Mishura, arXiv:2003.13285",
    # Each numbered result, with the claims that together state it in full. Special cases do not count.
    results={
        "Lemma 3.1": ["haar.left-integral", "haar.right-integral"],
        "Remark 3.1, bounds, α ≤ 1": ["tau.left-bound", "tau.right-bound"],
        "Remark 3.2": ["fgn.left-tail", "fgn.right-tail", "fgn.negative", "fgn.increasing", "fgn.integrable"],
        "Remark 3.3, for T ≤ 1": [
            "fgn.floor-bound",
            "fgn.left-negative",
            "fgn.left-bound",
            "fgn.right-bound",
        ],
        "Lemma 3.2": ["schauder.left-integral", "schauder.right-integral"],
        "Proposition 3.1": ["schauder.left-derivative", "schauder.right-derivative"],
        "Remark 3.4": ["schauder.left-tau", "schauder.right-tau"],
        "Lemma 3.3": [],
        "Proposition 3.2": ["levels.left-bound", "levels.right-bound", "levels.constant"],
        "Proposition 3.3, for t > 0": ["divergence.series"],
        "Lemma 4.1": ["representation.any-bounded", "representation.any-converges"],
        "Theorem 4.1, for α < 1": ["weighted.left-series", "weighted.right-series"],
        "Theorem 5.1, for finitely many levels": ["stieltjes.any-levels"],
        "Remark 5.1, (35), for finitely many levels": ["stieltjes.any-levels-haar"],
        "Remark 5.2, for finitely many levels": ["stieltjes.any-levels-special"],
        "Corollary 5.1.1, corrected, for finitely many levels": [
            "stieltjes.any-levels-coefficients",
            "stieltjes.any-levels-first-form",
        ],
        "Remark 5.3": [],
        "Remark 6.1": [],
        "Lemma 6.1, corrected, coefficient by coefficient": ["volterra.any-level"],
        "Lemma 6.2": ["volterra.converges"],
        "Lemma 6.3, corrected, entry by entry": ["linear.any-level-ends", "linear.any-level-rows"],
        "Lemma 6.4": ["linear.converges"],
        "Table 1, at the nodes": ["table1.figures"],
        "Table 2, recaptioned": ["table2.first-row", "table2.second-row-literal"],
    },
    lead_with=[
        f"{name}.printed"
        for name in (
            *("linear.lemma", "linear.tail", "volterra.lemma", "stieltjes.second-form", "volterra.solvable"),
            *("table1.caption", "table2.caption", "weighted.order-range", "divergence.at-dyadics"),
            *("holder.range", "volterra.uniform-bound", "linear.uniform-bound"),
        )
    ],
)
