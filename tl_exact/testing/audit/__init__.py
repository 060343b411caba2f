"""``tl-exact audit``: someone's implementation, run on a ladder of functions whose answers are known."""
