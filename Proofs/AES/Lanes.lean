import Aeneas.Extracted.Arch.X86.Blocks
import Proofs.AES.Instructions
import Proofs.Arch.Dispatch

/-! # What AES needs of `BlockLanes`, and that the vectors of x86-64 provide it -/

namespace Proofs.AES

open Aeneas qedcrypt.arch lanes short x86 x86.blocks Spec.AES

/-- `lane v i` is block `i` of the vector `v`. -/
class AesLanes {V : Type} (ops : BlockLanes V) (lane : outParam (V → Nat → BitVec 128)) : Prop where
  width : ops.LANES.val = 1 ∨ ops.LANES.val = 2 ∨ ops.LANES.val = 4
  splat (token block) :
    ops.splat token block ⦃ r => ∀ i < ops.LANES.val, lane r i = blockAt block.val 0 ⦄
  load (token) (source : Slice U8) (fits : 16 * ops.LANES.val ≤ source.val.length) :
    ops.load token source ⦃ r => ∀ i < ops.LANES.val, lane r i = blockAt source.val i ⦄
  load_prefix (token) (source : Slice U8)
    (fits : 0 < source.val.length ∧ source.val.length ≤ 16 * ops.LANES.val) :
    ops.load_prefix token source ⦃ r => ∀ i < ops.LANES.val, lane r i = blockAt source.val i ⦄
  store (v) (target : Slice U8) (fits : 16 * ops.LANES.val ≤ target.val.length) :
    ops.store v target ⦃ r => r.val.length = target.val.length ∧
      (∀ i < ops.LANES.val, blockAt r.val i = lane v i) ∧
      ∀ k ≥ 16 * ops.LANES.val, r.val[k]! = target.val[k]! ⦄
  first (v) : ops.first v ⦃ r => blockAt r.val 0 = lane v 0 ⦄
  xor (a b) : ops.xor a b ⦃ r => ∀ i < ops.LANES.val, lane r i = lane a i ^^^ lane b i ⦄
  encrypt_round (v key) : ops.encrypt_round v key ⦃ r => ∀ i < ops.LANES.val,
    stateOf (lane r i) = cipherRound (stateOf (lane key i)) (stateOf (lane v i)) ⦄
  encrypt_last (v key) : ops.encrypt_last v key ⦃ r => ∀ i < ops.LANES.val,
    stateOf (lane r i) = lastRound (stateOf (lane key i)) (stateOf (lane v i)) ⦄
  decrypt_round (v key) : ops.decrypt_round v key ⦃ r => ∀ i < ops.LANES.val,
    stateOf (lane r i) = eqInvRound (stateOf (lane key i)) (stateOf (lane v i)) ⦄
  decrypt_last (v key) : ops.decrypt_last v key ⦃ r => ∀ i < ops.LANES.val,
    stateOf (lane r i) = invLastRound (stateOf (lane key i)) (stateOf (lane v i)) ⦄

attribute [step] AesLanes.splat AesLanes.load AesLanes.load_prefix AesLanes.store AesLanes.first
  AesLanes.xor AesLanes.encrypt_round AesLanes.encrypt_last AesLanes.decrypt_round
  AesLanes.decrypt_last

/-! ## Short copies -/

variable {source target : Slice U8}

private theorem copy_ends_spec {N : Usize} (fits : target.val.length = source.val.length ∧
    N.val ≤ source.val.length ∧ source.val.length ≤ 2 * N.val) :
    copy_ends N target source ⦃ r => r = source ⦄ := by
  iterate 4 step [copy_ends]
  step* by simp_lists [*]
  refine Slice.ext (List.ext_getElem_default (by scalar_tac) fun i inside => ?_)
  by_cases early : i < source.val.length - N.val
  · simp_lists [*]
  · simp_lists [*, Nat.add_sub_cancel']

@[step] theorem copy_short_spec (fits : target.val.length = source.val.length ∧
    0 < source.val.length ∧ source.val.length ≤ 32) :
    copy_short target source ⦃ r => r = source ⦄ := by
  step* [copy_short, copy_ends_spec]
  refine Slice.ext (List.ext_getElem_default (by scalar_tac) fun i inside => ?_)
  obtain rfl : i = 0 := by scalar_tac
  simp_lists [*]

theorem blockAt_padded {n i : Nat} (fits : source.val.length ≤ n ∧ 16 * i + 16 ≤ n) :
    blockAt ((List.replicate n 0#u8).setSlice 0 source.val) i = blockAt source.val i :=
  blockAt_congr fun k low => by
    by_cases inside : 16 * i + k < source.val.length
    · simp_lists
    · rw [getElem!_neg source.val _ inside]
      simp_lists
      rfl

theorem prefix_mask_spec {len : Usize} (fits : 0 < len.val ∧ len.val ≤ 64) :
    zmm.prefix_mask len ⦃ r => ∀ i, r.bv.getLsbD i ↔ i < len.val ⦄ := by
  step* [zmm.prefix_mask]
  intro i
  simp only [*, BitVec.getLsbD_ushiftRight, show (0xffffffffffffffff#u64).bv = .allOnes 64 from rfl,
    BitVec.getLsbD_allOnes]
  scalar_tac

/-! ## The tokens -/

variable [Cpu]

class HasAes : Prop where
  sse2 : Cpu.has .sse2
  ssse3 : Cpu.has .ssse3
  sse4_1 : Cpu.has .sse4_1
  aes : Cpu.has .aes
  pclmulqdq : Cpu.has .pclmulqdq

class HasVaes256 : Prop extends HasAes, HasYmm where
  vaes : Cpu.has .vaes
  vpclmulqdq : Cpu.has .vpclmulqdq

class HasVaes512 : Prop extends HasVaes256, HasAvx512

attribute [scalar_simps] HasAes.sse2 HasAes.ssse3 HasAes.sse4_1 HasAes.aes HasAes.pclmulqdq
  HasVaes256.vaes HasVaes256.vpclmulqdq Block1.BlockLanes.LANES Block2.BlockLanes.LANES
  Block4.BlockLanes.LANES

open Shell.arch.detect

private theorem has_aes_spec : has_aes ⦃ r => r → HasAes ⦄ := by
  simp only [has_aes, spec_ok, scalar_simps]
  exact fun ⟨a, b, c, d, e⟩ => ⟨a, b, c, d, e⟩

@[step] theorem detect_aes : AesNi.detect ⦃ r => r.isSome → HasAes ⦄ := by
  step* [AesNi, has_aes_spec] by simp_all

@[step] theorem detect_vaes256 : Vaes256.detect ⦃ r => r.isSome → HasVaes256 ⦄ := by
  step* [Vaes256, has_aes_spec, has_avx2, has_vaes] by simp
  have : HasAes := by solve_by_elim
  exact fun _ => by constructor <;> simp_all

@[step] theorem detect_vaes512 : Vaes512.detect ⦃ r => r.isSome → HasVaes512 ⦄ := by
  step* [Vaes512, has_avx512] by simp
  have : HasVaes256 := by solve_by_elim
  exact fun _ => by constructor <;> simp_all

instance : Detects AesNi.detect HasAes := ⟨detect_aes⟩
instance : Detects Vaes256.detect HasVaes256 := ⟨detect_vaes256⟩
instance : Detects Vaes512.detect HasVaes512 := ⟨detect_vaes512⟩

/-! ## The vectors -/

deriving instance Inhabited for Block1, Block2, Block4

omit [Cpu] in
/-- A register holds a block of some bytes if it holds the bytes. -/
theorem blockAt_eq_lane {n i : Nat} {l : List U8} {x : BitVec n}
    (h : ∀ k < 16, l[16 * i + k]!.bv = x.lane 8 (16 * i + k)) : blockAt l i = x.lane 128 i :=
  blockAt_eq fun k inside => by rw [BitVec.lane_lane (by decide) (by exact inside), h k inside]

/-- Reduces the blocks of a load or a store to its bytes. -/
local macro "compare_bytes" : tactic => `(tactic| (
  intros
  first | refine blockAt_eq_lane ?_ | refine (blockAt_eq_lane ?_).symm | skip
  simp_lists [*, Word.toBits_unsigned, Word.ofBits_unsigned]))

@[step] theorem load1_spec [HasAes] {token} (fits : 16 ≤ source.val.length) :
    Block1.load_u8 token source ⦃ r => r._0 = blockAt source.val 0 ⦄ := by
  step* [Block1]
  refine (blockAt_eq ?_).symm
  simp_lists [*, Word.toBits_unsigned]

@[step] theorem store1_spec [HasAes] {v : Block1} (fits : 16 ≤ target.val.length) :
    v.store_u8 target ⦃ r => r.val.length = target.val.length ∧ blockAt r.val 0 = v._0 ∧
      ∀ k ≥ 16, r.val[k]! = target.val[k]! ⦄ := by
  step* [Block1]
  refine ⟨blockAt_eq ?_, ?_⟩ <;> simp_lists [*, Word.ofBits_unsigned]

@[step] theorem load2_spec [HasYmm] {token} (fits : 32 ≤ source.val.length) :
    Block2.load_u8 token source ⦃ r => ∀ i < 2, r._0.lane 128 i = blockAt source.val i ⦄ := by
  step* [Block2] by compare_bytes

instance block1_lanes [HasAes] : AesLanes Block1.BlockLanes fun v i => v._0.lane 128 i where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [Block1] by simp [*]
  load _ _ fits := by simp only [scalar_simps] at fits; step* [Block1] by simp [*]
  load_prefix _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block1] by simp_lists [*, Nat.lt_one_iff, BitVec.lane_self, blockAt_padded]
  store _ _ fits := by simp only [scalar_simps] at fits; step* [Block1] by simp_all
  first _ := by step* [Block1] by simp_lists [*, BitVec.lane_self]
  xor _ _ := by step* [Block1] by simp
  encrypt_round _ _ := by step* [Block1] by exact fun _ h => (instructions_eq h).1
  encrypt_last _ _ := by step* [Block1] by exact fun _ h => (instructions_eq h).2.1
  decrypt_round _ _ := by step* [Block1] by exact fun _ h => (instructions_eq h).2.2.1
  decrypt_last _ _ := by step* [Block1] by exact fun _ h => (instructions_eq h).2.2.2

instance block2_lanes [HasVaes256] : AesLanes Block2.BlockLanes fun v i => v._0.lane 128 i where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [Block2] by simp_lists [*, X86.Op.lane_splat]
  load _ _ fits := by simp only [scalar_simps] at fits; step* [Block2]
  load_prefix _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block2] by simp_lists [*, blockAt_padded]
  store _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block2] by constructor <;> compare_bytes
  first _ := by step* [Block2] by simp_lists [*]
  xor _ _ := by step* [Block2] by simp
  encrypt_round _ _ := by step* [Block2] by exact fun _ h => (instructions_eq h).1
  encrypt_last _ _ := by step* [Block2] by exact fun _ h => (instructions_eq h).2.1
  decrypt_round _ _ := by step* [Block2] by exact fun _ h => (instructions_eq h).2.2.1
  decrypt_last _ _ := by step* [Block2] by exact fun _ h => (instructions_eq h).2.2.2

instance block4_lanes [HasVaes512] : AesLanes Block4.BlockLanes fun v i => v._0.lane 128 i where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [Block4] by simp_lists [*, X86.Op.lane_splat]
  load _ _ fits := by simp only [scalar_simps] at fits; step* [Block4] by compare_bytes
  load_prefix _ source fits := by
    simp only [scalar_simps] at fits
    step* [Block4, prefix_mask_spec] by simp [*]
    refine fun i _ => (blockAt_eq_lane fun k _ => ?_).symm
    by_cases inside : 16 * i + k < source.val.length
    · simp_lists [*, Word.toBits_unsigned]
    · rw [getElem!_neg source.val _ inside]
      simp_lists [*]
      rfl
  store _ _ fits := by
    simp only [scalar_simps] at fits
    step* [Block4] by constructor <;> compare_bytes
  first _ := by step* [Block4] by simp_lists [*]
  xor _ _ := by step* [Block4] by simp
  encrypt_round _ _ := by step* [Block4] by exact fun _ h => (instructions_eq h).1
  encrypt_last _ _ := by step* [Block4] by exact fun _ h => (instructions_eq h).2.1
  decrypt_round _ _ := by step* [Block4] by exact fun _ h => (instructions_eq h).2.2.1
  decrypt_last _ _ := by step* [Block4] by exact fun _ h => (instructions_eq h).2.2.2

end Proofs.AES
