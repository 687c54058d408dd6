"""Result files: writing and reading them, summarising them, and ranking a sweep's cases."""
