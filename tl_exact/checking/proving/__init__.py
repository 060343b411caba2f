"""The prover: split the domain into cases by signs, then reduce each case to a normal form."""
