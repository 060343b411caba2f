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
)
