# Größen
[x^2 + 4y^2 - 8//2,
 -2y^2*im*im - x]
