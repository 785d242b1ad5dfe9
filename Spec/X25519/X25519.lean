import Spec.Notation.Encodings

/-!
# X25519

RFC 7748 (January 2016), sections 5 and 6.1, with bits = 255.
-/

namespace Spec.X25519

/-! ## The field -/

/-- Section 4.1. -/
def p : Nat := 2 ^ 255 - 19

instance : NeZero p := ⟨by decide⟩

/-- GF(p). -/
abbrev GF := Fin p

/-- xⁿ. -/
def pow (x : GF) (n : Nat) : GF := Fin.ofNat p (x.val ^ n)

/-- `pow`, by squaring and multiplying. -/
def pow.fast (x : GF) (n : Nat) : GF :=
  if n = 0 then 1 else if n % 2 = 0 then fast (x * x) (n / 2) else fast (x * x) (n / 2) * x

@[csimp] theorem pow_eq_fast : @pow = @pow.fast := by
  funext x n
  have halve (x : GF) (n : Nat) : pow x n = pow (x * x) (n / 2) * pow x (n % 2) := by
    apply Fin.ext
    simp only [pow, Fin.val_mul, Fin.val_ofNat, ← Nat.pow_mod, ← Nat.mul_mod]
    rw [← Nat.pow_two, ← Nat.pow_mul, ← Nat.pow_add, Nat.div_add_mod]
  have zero (x : GF) : pow x 0 = 1 := rfl
  have one (x : GF) : pow x 1 = x := by rw [pow, Nat.pow_one, Fin.ofNat_val_eq_self]
  fun_induction pow.fast x n with
  | case1 x => exact zero x
  | case2 x n _ even ih => rw [halve, even, zero, Fin.mul_one, ih]
  | case3 x n _ odd ih => rw [halve, Nat.mod_two_ne_zero.mp odd, one, ih]

/-! ## Section 5: the function -/

/-- Masks the last byte's top bit, and reduces a non-canonical value. -/
def decodeUCoordinate (u : Bytes 32) : GF :=
  let u_list := u.set 31 (u[31] &&& 127)
  Fin.ofNat p (LittleEndian.toNat u_list.toList)

def encodeUCoordinate (u : GF) : Bytes 32 := LittleEndian.bytes 32 u.val

/-- The bitwise operations of `decodeScalar25519`. -/
def clamp (k : Bytes 32) : Bytes 32 :=
  let k_list := k.set 0 (k[0] &&& 248)
  let k_list := k_list.set 31 (k_list[31] &&& 127)
  k_list.set 31 (k_list[31] ||| 64)

def decodeScalar25519 (k : Bytes 32) : Nat := LittleEndian.toNat (clamp k).toList

def a24 : GF := 121665

/-- The conditional swap. The RFC's version with a mask is an example of how to compute it. -/
def cswap (swap : Bool) (x_2 x_3 : GF) : GF × GF := if swap then (x_3, x_2) else (x_2, x_3)

/-- The procedure on a decoded scalar and u-coordinate. -/
def ladder (k : Nat) (u : GF) : GF := Id.run do
  let x_1 := u
  let mut x_2 : GF := 1
  let mut z_2 : GF := 0
  let mut x_3 := u
  let mut z_3 : GF := 1
  let mut swap := false
  for t in (range 0 255).reverse do
    let k_t := k.testBit t
    swap := swap ^^ k_t
    (x_2, x_3) := cswap swap x_2 x_3
    (z_2, z_3) := cswap swap z_2 z_3
    swap := k_t
    let A := x_2 + z_2
    let AA := A * A
    let B := x_2 - z_2
    let BB := B * B
    let E := AA - BB
    let C := x_3 + z_3
    let D := x_3 - z_3
    let DA := D * A
    let CB := C * B
    x_3 := (DA + CB) * (DA + CB)
    z_3 := x_1 * ((DA - CB) * (DA - CB))
    x_2 := AA * BB
    z_2 := E * (AA + a24 * E)
  (x_2, _) := cswap swap x_2 x_3
  (z_2, _) := cswap swap z_2 z_3
  return x_2 * pow z_2 (p - 2)

def X25519 (k u : Bytes 32) : Bytes 32 :=
  encodeUCoordinate (ladder (decodeScalar25519 k) (decodeUCoordinate u))

/-! ## Section 6.1: Diffie-Hellman -/

/-- The base point's u-coordinate. -/
def base : Bytes 32 := encodeUCoordinate 9

/-- K_A, the public key of `a`. -/
def publicKey (a : Bytes 32) : Bytes 32 := X25519 a base

/-- K, or `none` if it is all zero. The RFC leaves that check optional; we make it. -/
def sharedSecret (a K_B : Bytes 32) : Option (Bytes 32) :=
  let K := X25519 a K_B
  if K = .replicate 32 0 then none else some K

end Spec.X25519
