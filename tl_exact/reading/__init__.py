"""Users' text and files, read without running anything."""
