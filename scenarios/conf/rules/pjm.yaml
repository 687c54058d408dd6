# PJM's 2019 score of correlation, delay and precision, with pay for performance
name: pjm
one_product: true
target: 0.4
window_h: 100
mileage_price: 1.0
