"""Turn a file's bytes into tables of text, whatever the cells mean. Start reading at `tables`."""
