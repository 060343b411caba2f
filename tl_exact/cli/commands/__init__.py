"""One module per command. Each imports the numerical libraries only when it runs."""
