"""What cosim needs of the computer that runs it: files, memory, processes and the terminal."""
