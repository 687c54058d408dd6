# ERCOT's 2019 settlement and tracking score
name: ercot
