-- Größen
R = QQ[x,y, MonomialOrder => Lex]
f = x^2 +
  4*y^2
I = ideal(f-4,2*y^2
  - x)
