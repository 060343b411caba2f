"""The suites of claims that come with tl-exact. Like anyone else's, they use its public names only."""

from tl_exact import Claim

from . import makogin_mishura, rules


def claims() -> list[Claim]:
    """``tl-exact verify`` finds this through an entry point."""
    return [*makogin_mishura.claims, *rules.claims]
