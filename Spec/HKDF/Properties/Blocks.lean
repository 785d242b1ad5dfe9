import Spec.HKDF.HKDF
import Spec.HMAC.Properties.Keys
import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings

/-! # HKDF without its loop -/

namespace Spec.HKDF

open HMAC (HMAC)

variable (Hash : HMAC.Hash) (PRK info : List Byte)

/-- Section 2.3: T(0), T(1) and so on. -/
def T : Nat → List Byte
  | 0 => []
  | i + 1 => (HMAC Hash PRK (T i ++ info ++ [UInt8.ofNat (i + 1)])).toList

/-- Byte `j` of T(1) ‖ T(2) ‖ …. -/
def outputByte (j : Nat) : Byte := (T Hash PRK info (j / Hash.L + 1))[j % Hash.L]!

theorem Expand_eq (L : Nat) : Expand Hash PRK info L =
    if L ≤ 255 * Hash.L then some (.ofFn fun j => outputByte Hash PRK info j.val) else none := by
  let blocks : Vector (Bytes Hash.L) (ceilDiv L Hash.L) :=
    .ofFn fun i => HMAC Hash PRK (T Hash PRK info i.val ++ info ++ [UInt8.ofNat (i.val + 1)])
  split
  next short =>
    simp only [Expand, guard, if_pos short, pure_bind]
    rw [forIn'_below fun i => ⟨filled 0 blocks i, T Hash PRK info i⟩]
    · refine congrArg some (Vector.ext fun j _ => ?_)
      simp [blocks, outputByte, T, Nat.mod_lt j Hash.output_fits_block.1]
    · simp [T]
    · exact fun i inside _ => yield_congr₂ (set_filled inside (by simp [blocks])) (by simp [T])
  next long => simp [Expand, guard, long]

/-- No salt is the empty salt. -/
theorem Extract_none (IKM : List Byte) : Extract Hash none IKM = Extract Hash (some []) IKM :=
  HMAC.HMAC_zeros Hash.output_fits_block.2

end Spec.HKDF
