# each gives way in proportion to what it could make
name: proportional
