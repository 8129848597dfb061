"""How much input the table reader accepts. docs/limits.md lists these for users."""

MEGABYTE = 1024 * 1024

MAX_FILE_BYTES = 50 * MEGABYTE
MAX_ROWS = 2_000_000
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000

MAX_WORKBOOK_UNPACKED_BYTES = 100 * MEGABYTE
MAX_WORKBOOK_CELLS = 3_000_000
MAX_SHEETS = 100

# Parsed JSON takes many times the room of its text.
MAX_JSON_OBJECTS = 300_000
MAX_JSON_VALUES = 1_000_000

# Text that a file holds once and uses many times: a workbook's shared strings, a name in XML, a cell filled down.
MAX_EXPANDED_CHARACTERS = 100_000_000

# How far down a sheet the header is looked for.
MAX_HEADER_ROW = 50
# Keeps every product of a rate, a time and a count finite.
MAX_MAGNITUDE = 1e30
MAX_PROBLEMS_SHOWN = 20
