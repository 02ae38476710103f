"""`neh`, `ig`, `beam` and `auto` for every problem but the plain makespan."""
