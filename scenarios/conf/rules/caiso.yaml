# CAISO's accuracy, with pay for available capacity and for mileage
name: caiso
target: 0.25
mileage_price: 0.1
