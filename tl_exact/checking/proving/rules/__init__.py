"""How each kind of node becomes a form. Every rule is a textbook theorem, with its hypotheses checked."""
