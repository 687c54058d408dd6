from cosim.cli import command

command()
