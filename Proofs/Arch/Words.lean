import Aeneas.Extracted.Arch.Portable
import Proofs.Arch.Features

/-!
# The contract of `U64Lanes`, and that each impl meets it

No method mixes lanes, so the contract speaks of one lane, which `lane` reads. A kernel's proof
then needs no index, and `spec_forall` puts the lanes together afterwards.
-/

namespace Proofs

open Aeneas qedcrypt.arch lanes x86.xmm x86.ymm x86.zmm

/-- The methods of `ops` act on `lane` as on a single word. -/
class U64Bitwise {V : Type} (ops : U64Lanes V) (lane : outParam (V → BitVec 64)) : Prop where
  splat (token : ops.Token) (value : U64) : ops.splat token value ⦃ r => lane r = value.bv ⦄
  xor (a b : V) : ops.xor a b ⦃ r => lane r = lane a ^^^ lane b ⦄
  xor3 (a b c : V) : ops.xor3 a b c ⦃ r => lane r = lane a ^^^ lane b ^^^ lane c ⦄
  xor_and_not (a b c : V) :
    ops.xor_and_not a b c ⦃ r => lane r = lane a ^^^ (~~~lane b &&& lane c) ⦄
  rotate_left (a : V) (bits : U32) (small : bits.val < 64) :
    ops.rotate_left a bits ⦃ r => lane r = (lane a).rotateLeft bits.val ⦄

attribute [step] U64Bitwise.splat U64Bitwise.xor U64Bitwise.xor3 U64Bitwise.xor_and_not
  U64Bitwise.rotate_left

instance portable_words : U64Bitwise portable.u64.U64Lanes (·.bv) := by
  constructor <;> intros <;> step [portable.u64.U64Lanes] by bvify [BitVec.xor_assoc]

private theorem count_eq {bits : U32} : (bits.hcast 64).bv.toNat = bits.val := by
  rw [UScalar.bv_hcast, BitVec.toNat_setWidth]
  scalar_tac

variable [Cpu] {j : Nat}

instance xmm_words [HasAvx512] : U64Bitwise U64x2.U64Lanes (·._0.lane 64 0) := by
  constructor <;> intros <;> step* [U64x2] by simp [bvify_simps]
  simp [count_eq]

theorem ymm_words [HasYmm] (inside : j < 4) : U64Bitwise Ymm.U64Lanes (·._0.lane 64 j) := by
  constructor <;> intros <;> step* [Ymm] by simp [bvify_simps, inside, BitVec.xor_assoc]
  simp [count_eq, BitVec.rotateLeft_def, Nat.mod_eq_of_lt, *]

theorem zmm_words [HasAvx512] (inside : j < 8) : U64Bitwise Zmm.U64Lanes (·._0.lane 64 j) := by
  constructor <;> intros <;> step* [Zmm] by simp [bvify_simps, inside]
  simp [count_eq, inside]

end Proofs
