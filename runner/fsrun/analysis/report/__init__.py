"""A report: tables and figures made from stored results, and the files that hold them."""
