# SPP's tolerance on deviations, and its true-up of mileage
name: spp
target: 0.75
mileage_price: 0.1
