# a linear programme shares wind and battery among energy and regulation
name: optimal
