import Aeneas.Core.Properties.Slice
import Proofs.Arch.Features

/-!
# Loads and stores of whole registers

A load is given as an equation, so that a register loaded from a constant table is a closed term,
which the kernel can evaluate.
-/

namespace Proofs

open Aeneas qedcrypt.arch.x86 xmm ymm zmm

/-- The register that holds the start of `l`. The kernel remembers each tail, and so walks the list
once. -/
noncomputable def register {α : Type} {w : Nat} [Word α w] [Inhabited α] (n : Nat) (l : List α) :
    BitVec n :=
  .ofLanes w fun i => Word.toBits (List.headD (i.rec l fun _ rest => rest.tail) default)

theorem lane_register {α : Type} {w n i : Nat} [Word α w] [Inhabited α] {l : List α}
    (h : i < n / w) : (register n l).lane w i = Word.toBits l[i]! := by
  have tails (i : Nat) : i.rec l (fun _ rest => rest.tail) = l.drop i := by
    induction i with
    | zero => rfl
    | succ i ih => exact (congrArg List.tail ih).trans List.tail_drop
  simp [register, BitVec.lane_ofLanes h, tails]

/-- Proves that a load of the vector type `vector` gives `register`, by lanes of `width` bits. -/
macro "whole_register " vector:ident width:num : tactic => `(tactic| (
  refine spec_eq_iff.1 ?_
  step* [$vector]
  refine congrArg _ (BitVec.ext_lanes $width (by decide) fun i _ => ?_)
  rw [lane_register ‹_›]
  simp_lists [*]))

variable [Cpu] {bytes : Slice U8} {halves : Slice I16} {words : Slice U64}

section Ymm

variable [HasYmm] {token : Avx2}

theorem xmm_load_u8 (fits : 16 ≤ bytes.val.length) :
    Xmm.load_u8 token bytes = ok ⟨register 128 bytes.val⟩ := by whole_register Xmm 8

theorem ymm_load_u8 (fits : 32 ≤ bytes.val.length) :
    Ymm.load_u8 token bytes = ok ⟨register 256 bytes.val⟩ := by whole_register Ymm 8

theorem ymm_load_i16 (fits : 16 ≤ halves.val.length) :
    Ymm.load_i16 token halves = ok ⟨register 256 halves.val⟩ := by whole_register Ymm 16

theorem ymm_load_u64 (fits : 4 ≤ words.val.length) :
    Ymm.load_u64 token words = ok ⟨register 256 words.val⟩ := by whole_register Ymm 64

theorem xmm_store_u8 {v : Xmm} (fits : 16 ≤ bytes.val.length) :
    v.store_u8 bytes ⦃ r => r.val.length = bytes.val.length ∧
      ∀ i < 16, r.val[i]! = ⟨v._0.lane 8 i⟩ ⦄ := by
  step* [Xmm] by simp_lists [*, Word.ofBits_unsigned]

theorem xmm_store_i16 {v : Xmm} (fits : 8 ≤ halves.val.length) :
    v.store_i16 halves ⦃ r => r.val.length = halves.val.length ∧
      ∀ i < 8, r.val[i]! = ⟨v._0.lane 16 i⟩ ⦄ := by
  step* [Xmm] by simp_lists [*, Word.ofBits_signed]

theorem ymm_store_i16 {v : Ymm} (fits : 16 ≤ halves.val.length) :
    v.store_i16 halves ⦃ r => r.val.length = halves.val.length ∧
      (∀ i < 16, r.val[i]! = ⟨v._0.lane 16 i⟩) ∧ ∀ i ≥ 16, r.val[i]! = halves.val[i]! ⦄ := by
  step* [Ymm] by simp_lists [*, Word.ofBits_signed]

end Ymm

variable [HasAvx512] {token : Avx512} {v : Zmm}

theorem zmm_load_u8 (fits : 64 ≤ bytes.val.length) :
    Zmm.load_u8 token bytes = ok ⟨register 512 bytes.val⟩ := by whole_register Zmm 8

theorem zmm_load_i16 (fits : 32 ≤ halves.val.length) :
    Zmm.load_i16 token halves = ok ⟨register 512 halves.val⟩ := by whole_register Zmm 16

theorem zmm_load_u64 (fits : 8 ≤ words.val.length) :
    Zmm.load_u64 token words = ok ⟨register 512 words.val⟩ := by whole_register Zmm 64

theorem zmm_store_i16 (fits : 32 ≤ halves.val.length) :
    v.store_i16 halves ⦃ r => r.val.length = halves.val.length ∧
      (∀ i < 32, r.val[i]! = ⟨v._0.lane 16 i⟩) ∧ ∀ i ≥ 32, r.val[i]! = halves.val[i]! ⦄ := by
  step* [Zmm] by simp_lists [*, Word.ofBits_signed]

omit [Cpu] [HasAvx512] in
private theorem prefix_mask_spec {len : Usize} (fits : 0 < len.val ∧ len.val ≤ 64) :
    prefix_mask len ⦃ r => ∀ i, r.bv.getLsbD i ↔ i < len.val ⦄ := by
  step* [prefix_mask]
  intro i
  simp only [*, BitVec.getLsbD_ushiftRight, show (0xffffffffffffffff#u64).bv = .allOnes 64 from rfl,
    BitVec.getLsbD_allOnes]
  scalar_tac

@[step] theorem load_prefix_spec (fits : 0 < bytes.val.length ∧ bytes.val.length ≤ 64) :
    Zmm.load_prefix token bytes ⦃ r =>
      ∀ i < bytes.val.length, r._0.lane 8 i = bytes.val[i]!.bv ⦄ := by
  step* [Zmm, prefix_mask_spec] by simp_lists [*, Word.toBits_unsigned]

theorem store_prefix_spec (fits : 0 < bytes.val.length ∧ bytes.val.length ≤ 64) :
    v.store_prefix bytes ⦃ r => r.val.length = bytes.val.length ∧
      ∀ i < bytes.val.length, r.val[i]! = ⟨v._0.lane 8 i⟩ ⦄ := by
  step* [Zmm, prefix_mask_spec] by simp_lists [*, Word.ofBits_unsigned]

end Proofs
