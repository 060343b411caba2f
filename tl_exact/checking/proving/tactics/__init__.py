"""The tactics, one to a file. Each reduces a goal to others, by a textbook theorem."""
