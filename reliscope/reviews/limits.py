"""How much sharing accepts. docs/limits.md lists these for users."""

from engine.limits import MEGABYTE

# Of the compressed project.
MAX_SNAPSHOT_BYTES = 5 * MEGABYTE
MAX_STORE_BYTES = 2000 * MEGABYTE
MAX_INLINE_CHARACTERS = 100_000

MAX_LINKS_PER_KEY = 200
MAX_LINKS_PER_KEY_AND_HOUR = 20
# Anyone can make a new key, so the server as a whole has a rate too. An update counts as a link.
MAX_LINKS_PER_HOUR = 200
MAX_KEYS_PER_BROWSER = 20
MAX_VERSIONS_PER_LINK = 200

MAX_NAME_CHARACTERS = 80
MAX_COMMENT_CHARACTERS = 4000
MAX_COMMENTS_PER_LINK = 2000
MAX_COMMENTS_PER_LINK_AND_MINUTE = 30
