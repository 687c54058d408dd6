# MISO's 5-minute test of mileage
name: miso
one_product: true
target: 0.0
mileage_price: 0.1
