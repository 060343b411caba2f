"""Claims and their verdicts: prover, certifier and search. Knows nothing of the paper."""
