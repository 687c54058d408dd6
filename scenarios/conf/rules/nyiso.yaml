# NYISO's performance index and factor K
name: nyiso
one_product: true
target: 0.85
mileage_price: 0.1
