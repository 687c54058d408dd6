# the back row gives way first, down to its minimum
name: back_first
