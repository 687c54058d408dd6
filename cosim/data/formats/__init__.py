"""From a file's bytes to tables of text, whatever the cells mean. `tables` is the way in."""
