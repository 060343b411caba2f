"""A second opinion on tl-exact: random formulas, judged by a naive evaluator that shares no code with it."""
