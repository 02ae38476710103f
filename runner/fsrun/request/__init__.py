"""From what the user asks for, in flags, a config file or Python, to checked work."""
