import Spec.X25519.X25519

/-! # Addition on the Edwards curve, without division -/

namespace Spec.X25519

/-- The point `(x / z, y / z)`, where `t = xy / z`. -/
structure Extended where
  (x y z t : GF)

/-- The point `(x, y)`, where `product = d·xy`. -/
structure Summand where
  (x y product : GF)

def Summand.neg (Q : Summand) : Summand := ⟨-Q.x, Q.y, -Q.product⟩

def Extended.add (P : Extended) (Q : Summand) : Extended :=
  let x := P.x * Q.y + P.y * Q.x
  let y := P.y * Q.y + P.x * Q.x
  let x_below := P.z + P.t * Q.product
  let y_below := P.z - P.t * Q.product
  ⟨x * y_below, y * x_below, x_below * y_below, x * y⟩

end Spec.X25519
