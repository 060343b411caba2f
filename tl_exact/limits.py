"""The sizes past which a request is refused at once, so that it cannot exhaust time or memory."""

MAX_DIGITS = 10_000
MAX_BASIS_LEVEL = 10_000  # m in haar(m, k), schauder(m, k) and the kernels
MAX_ORDER = 1_000
MAX_DERIVATIVE_ORDER = 30  # for a value of Derivative, or of a fractional derivative with no closed form
MAX_RIGHT_SIDE_DEGREE = 32  # of f in fractional_solution
MAX_NUMBER_BITS = 350_000  # exact numbers of about 100,000 digits
MAX_SUM_TERMS = 100_000
MAX_WRITTEN_TERMS = 5_000  # of a sum that is written out to be integrated
MAX_QUADRATURE_DIGITS = 1_000
MAX_TABLE_ROWS = 1_000_000
MAX_WORKER_WAIT_SECONDS = 20  # for a Dask cluster with no workers

MAX_EXPRESSION_LENGTH = 10_000
MAX_EXPRESSION_DEPTH = 50
MAX_EXPRESSION_PARTS = 20_000  # numbers, symbols and operations, once at(f, point) is written out
MAX_EXPRESSION_BITS = 20 * MAX_NUMBER_BITS  # all the arithmetic on large numbers in one expression
MAX_CONSTANT_COST = 5_000  # SymPy's work to round a constant, which doubles with each nested function
MAX_ARGUMENT_BITS = 12_000  # a typed integer inside a word of the vocabulary
MAX_READING_SECONDS = 3
MAX_CASES = 100  # arguments of one Min, Max or Piecewise

MAX_FILE_BYTES = 256 * 2**20
MAX_FILE_LINES = 20_000_000
MAX_FILE_COLUMNS = 10_000
MAX_LINE_LENGTH = 2**20
MAX_SOLVER_LEVEL = 23
MAX_SOLVER_VALUES = 2**27  # paths times steps
MAX_COMPONENTS = 1_000  # of a system
MAX_RANDOM_VALUES = 2**24  # fractional Brownian paths times steps
MAX_UNEVEN_STEPS = 2**20  # up to order 4; in inverse proportion to a higher order
MAX_RECURRENCE_ORDER = 64  # above it, an even grid has the limit of uneven times
MAX_MATRIX_LEVEL = 11
MAX_PRECISE_MATRIX_LEVEL = 7
MAX_PRECISE_STEPS = 2**15  # with digits=
MAX_PRECISE_UNEVEN_STEPS = 2**9
MAX_PRECISE_TOTAL_DIGITS = 2**22  # values times digits

MAX_EXACT_EXPANSION_LEVEL = 16
MAX_EXPANSION_DIGITS = 2**27  # an expansion's nodes times its digits, counted as 100 at least
MAX_SAVED_LEVEL = 20
MAX_SAVED_FORMULA_TEXT = 1_000_000  # characters, over the irrational numbers of one saved expansion

MAX_DRAWN_EXPANSION_LEVEL = 7  # Hypothesis draws each coefficient
MAX_DRAWN_PATH_LEVEL = 20
MAX_AUDIT_ORDER = 10
MAX_AUDIT_DIGITS = 100
MAX_AUDIT_STEPS = 2**20
