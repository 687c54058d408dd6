"""What the summary and the report of a sweep say about a plant and its battery."""
