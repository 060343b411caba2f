"""The search for a counterexample. Each strategy proposes exact points; ``Trials`` alone judges them."""
