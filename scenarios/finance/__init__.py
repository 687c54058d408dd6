"""The economics of a project over its life, worked out from a finished run."""
