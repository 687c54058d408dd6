# no wakes
name: none
