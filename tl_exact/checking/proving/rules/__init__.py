"""The rules that turn each kind of node into a form. Every one is a textbook theorem, with its hypotheses checked."""
