"""How much one upload may hold. `docs/files.md` sets each limit beside real use."""

GB = 1024**3
MOST_FILE_BYTES = 2 * GB
MOST_UNPACKED_BYTES = 4 * GB
# Market data packs about 15 to 1. Past this size, a far greater ratio is no file of figures.
MOST_PACKING_RATIO, RATIO_COUNTS_FROM_BYTES = 250, 100 * 1024**2
DEEPEST_ZIP = 4
MOST_FILES = 200_000
MOST_ROWS = 60_000_000
MOST_COLUMNS = 2_000
MOST_SHEET_CELLS = 30_000_000
