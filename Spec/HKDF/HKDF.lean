import Spec.HMAC.HMAC

/-!
# HKDF

RFC 5869 (May 2010), section 2. The RFC's HashLen is `Hash.L`.
-/

namespace Spec.HKDF

open HMAC (HMAC)

variable (Hash : HMAC.Hash)

/-- Section 2.2. -/
def Extract (salt : Option (List Byte)) (IKM : List Byte) : Bytes Hash.L :=
  let salt := salt.getD (List.replicate Hash.L 0)
  HMAC Hash salt IKM

/-- Section 2.3: the condition on a `PRK` that does not come from `Extract`. -/
abbrev ValidPRK (PRK : List Byte) : Prop := Hash.L ≤ PRK.length

/-- Section 2.3. The result is `none` if `L` is past its limit. `T[i]` is T(i + 1). -/
def Expand (PRK info : List Byte) (L : Nat) : Option (Bytes L) := do
  guard (L ≤ 255 * Hash.L)
  let N := ceilDiv L Hash.L
  let mut T : Vector (Bytes Hash.L) N := 0
  let mut previous : List Byte := []
  for hi : i in range 0 N do
    T := T.set i (HMAC Hash PRK (previous ++ info ++ [UInt8.ofNat (i + 1)]))
    previous := T[i].toList
  have : L ≤ N * Hash.L := le_ceilDiv_mul L Hash.output_fits_block.1
  return slice T.flatten 0 L

/-- Both steps. -/
def HKDF (salt : Option (List Byte)) (IKM info : List Byte) (L : Nat) : Option (Bytes L) :=
  Expand Hash (Extract Hash salt IKM).toList info L

end Spec.HKDF
