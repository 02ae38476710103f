"""fsrun's compiled code: arrays in, arrays out. Private to fsrun; it may change at any time."""
