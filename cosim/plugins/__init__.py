"""Finding and importing the classes that users write."""
