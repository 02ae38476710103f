"""A tuning as a whole: its verdict, its `tuned.toml`, and the Python function that runs it."""
