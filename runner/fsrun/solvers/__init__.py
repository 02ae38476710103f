"""Variants, budgets and `solve`. The only importer of the kernels."""
