# ISO New England's tolerances on rate and capacity
name: isone
one_product: true
target: 0.0
mileage_price: 0.1
