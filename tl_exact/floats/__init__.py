"""Float64: expressions compiled to NumPy, the Schauder transform and fast convolution."""
