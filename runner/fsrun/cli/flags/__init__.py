"""Each command's flags and help. It imports its work late, so that `--help` answers at once."""
