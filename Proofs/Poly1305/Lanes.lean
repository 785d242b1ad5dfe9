import Aeneas.Extracted.Arch.X86.Words
import Proofs.Arch.WordMemory
import Proofs.Poly1305.Polynomial

/-!
# The contract of `LimbLanes`, and that each impl meets it

Arithmetic mixes no lanes, so its contract speaks of one, as a number. Loads and stores speak of
all.
-/

namespace Proofs.Poly1305

open Aeneas qedcrypt.arch lanes x86.words x86.ymm x86.zmm

deriving instance Inhabited for U64x4, U64x8

attribute [scalar_simps] U64x4.LimbLanes.LANES U64x8.LimbLanes.LANES

variable {V : Type}

/-- The methods of `ops` act on `lane` as on a single word. -/
class LimbArithmetic (ops : LimbLanes V) (lane : outParam (V → Nat)) : Prop where
  splat (token : ops.Token) (value : U64) : ops.splat token value ⦃ r => lane r = value.val ⦄
  settle (a : V) : ops.settle a ⦃ r => lane r = lane a ⦄
  add (a b : V) (fits : lane a + lane b < 2 ^ 64) : ops.add a b ⦃ r => lane r = lane a + lane b ⦄
  mul (a b : V) (fits : lane a < 2 ^ 32 ∧ lane b < 2 ^ 32) :
    ops.mul a b ⦃ r => lane r = lane a * lane b ⦄
  and (a b : V) : ops.and a b ⦃ r => lane r = lane a &&& lane b ⦄
  or (a b : V) : ops.or a b ⦃ r => lane r = lane a ||| lane b ⦄
  shift_left (a : V) (bits : U32) :
    ops.shift_left a bits ⦃ r => lane r = lane a * 2 ^ bits.val % 2 ^ 64 ⦄
  shift_right (a : V) (bits : U32) : ops.shift_right a bits ⦃ r => lane r = lane a / 2 ^ bits.val ⦄

attribute [step] LimbArithmetic.splat LimbArithmetic.settle LimbArithmetic.add LimbArithmetic.mul
  LimbArithmetic.and LimbArithmetic.or LimbArithmetic.shift_left LimbArithmetic.shift_right

/-- `ops` has four or eight lanes, which it computes on, loads and stores. -/
class LimbVector (ops : LimbLanes V) (lane : outParam (Nat → V → Nat)) : Prop where
  width : ops.LANES.val = 4 ∨ ops.LANES.val = 8
  arithmetic {j : Nat} (inside : j < ops.LANES.val) : LimbArithmetic ops (lane j)
  load (token : ops.Token) (source : Slice U64) (fits : ops.LANES.val ≤ source.val.length) :
    ops.load token source ⦃ r => ∀ j < ops.LANES.val, lane j r = source.val[j]!.val ⦄
  load_pairs (token : ops.Token) (source : Slice U8)
    (fits : 16 * ops.LANES.val ≤ source.val.length) :
    ops.load_pairs token source ⦃ (low, high) => ∀ j < ops.LANES.val,
      lane j low = (wordAt source.val (2 * blockIn ops.LANES.val j)).toNat ∧
      lane j high = (wordAt source.val (2 * blockIn ops.LANES.val j + 1)).toNat ⦄
  store (v : V) (target : Slice U64) (fits : ops.LANES.val ≤ target.val.length) :
    ops.store v target ⦃ r => r.val.length = target.val.length ∧
      ∀ j < ops.LANES.val, r.val[j]!.val = lane j v ⦄

attribute [step] LimbVector.load LimbVector.load_pairs LimbVector.store

private theorem toNat_product {a b : BitVec 64} (fits : a.toNat < 2 ^ 32 ∧ b.toNat < 2 ^ 32) :
    ((a.setWidth 32).setWidth 64 * (b.setWidth 32).setWidth 64).toNat = a.toNat * b.toNat := by
  simp only [BitVec.toNat_mul, BitVec.toNat_setWidth, Nat.mod_eq_of_lt fits.1,
    Nat.mod_eq_of_lt fits.2, BitVec.toNat_mod_cancel]
  have := Nat.mul_lt_mul'' fits.1 fits.2
  exact Nat.mod_eq_of_lt this

private theorem toNat_count {bits : U32} : ((bits.cast 64).hcast 64).bv.toNat = bits.val := by
  rw [UScalar.bv_hcast, BitVec.toNat_setWidth]
  scalar_tac

/-- Compares one lane of a register with that of the contract. -/
local macro "compare_limbs" inside:ident : tactic => `(tactic| first
  | (rw [X86.Op.lane_mulWide $inside]; exact toNat_product ‹_›)
  | (rw [X86.Op.lane_add $inside]; exact BitVec.toNat_add_of_lt ‹_›)
  | (simp [$inside:ident, toNat_count, Nat.shiftLeft_eq, Nat.shiftRight_eq_div_pow]; done)
  | simp [$inside:ident, bvify_simps])

variable [Cpu]

instance avx2_limbs [HasAvx2] :
    LimbVector U64x4.LimbLanes fun j v => (v._0._0.lane 64 j).toNat where
  width := .inl rfl
  arithmetic {j} (inside : j < 4) := by
    constructor <;> intros <;> step* [U64x4, Ymm, Shell.arch.barrier.hide_256] <;>
      compare_limbs inside
  load _ source (fits : 4 ≤ _) := by step* [U64x4] by simp +contextual only [*, scalar_simps]
  load_pairs _ source (fits : 64 ≤ _) := by
    step* [U64x4, Ymm]
    simp (disch := scalar_condition) [Nat.forall_lt_succ_right, blockIn, wordAt_slice, *]
  store _ target (fits : 4 ≤ _) := by
    step* [U64x4, Ymm] by simp_lists [*, Word.ofBits_unsigned, UScalar.val.eq_1 ⟨_⟩]

instance avx512_limbs [HasAvx512] :
    LimbVector U64x8.LimbLanes fun j v => (v._0._0.lane 64 j).toNat where
  width := .inr rfl
  arithmetic {j} (inside : j < 8) := by
    constructor <;> intros <;> step* [U64x8, Zmm, Shell.arch.barrier.hide_512] <;>
      compare_limbs inside
  load _ source (fits : 8 ≤ _) := by step* [U64x8] by simp +contextual only [*, scalar_simps]
  load_pairs _ source (fits : 128 ≤ _) := by
    step* [U64x8, Zmm]
    simp (disch := scalar_condition) [Nat.forall_lt_succ_right, blockIn, wordAt_slice, *]
  store _ target (fits : 8 ≤ _) := by
    step* [U64x8, Zmm] by simp_lists [*, Word.ofBits_unsigned, UScalar.val.eq_1 ⟨_⟩]

end Proofs.Poly1305
