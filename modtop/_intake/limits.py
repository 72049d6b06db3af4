"""Sizes past which a list is refused, well above any real use."""

MAX_FILE_MB = 30
MAX_UNPACKED_MB = 200
MAX_ROWS = 100_000  # of one sheet, empty ones included
MAX_COLUMNS = 1_000  # of a list; a travel matrix is wider
MAX_CELLS = 2_000_000
MAX_SITES = 2_000
WORKBOOK_MEMORY_MB = 600
WORKBOOK_SECONDS = 60
