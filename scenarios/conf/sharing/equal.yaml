# each gives way by the same MW from what it could make
name: equal
