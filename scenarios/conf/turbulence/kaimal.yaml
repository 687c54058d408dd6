# a slow band and Kaimal gusts on top of the wind record
name: kaimal
