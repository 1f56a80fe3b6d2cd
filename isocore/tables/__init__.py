"""Users' tables: read from bytes, fitted, and written to bytes. Nothing here writes to disk."""
