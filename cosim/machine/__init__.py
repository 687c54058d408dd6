"""Access to the computer that runs cosim: files, memory, processes and the terminal."""
