# the wind record alone, interpolated
name: none
