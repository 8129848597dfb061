"""What counts as long work, and how much a worker may use. docs/limits.md lists the limits for users."""

MAX_WORKERS = 3
MAX_SECONDS = 600
"""Of processor time, since a busy server makes a worker wait."""
MAX_ELAPSED_SECONDS = 3600
MAX_WORKER_MEGABYTES = 4000

# On a small host: the server's own part, what each worker should find beside it, and how much of the memory is used.
# The rest is for what a worker takes between two checks, and for the page cache of its files.
SERVER_MEGABYTES, WORKER_SHARE_MEGABYTES, USABLE_SHARE = 500, 1000, 0.85

# Work past any of these goes to a worker.
SECONDS_IN_PROCESS = 0.5
CELLS_IN_PROCESS = 20_000
BYTES_IN_PROCESS = 300_000

# A worker that holds more than this after a job is replaced, since Python seldom gives memory back.
IDLE_WORKER_MEGABYTES = 260
# A reload leaves its calculation behind. After this long it gives its worker up to one that is awaited.
SECONDS_UNTIL_ABANDONED = 20.0
