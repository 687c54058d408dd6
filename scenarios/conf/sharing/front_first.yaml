# the front row gives way first, down to its minimum
name: front_first
