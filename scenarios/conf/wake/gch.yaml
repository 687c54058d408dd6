# Gauss-curl hybrid, FLORIS's own default
name: gch
