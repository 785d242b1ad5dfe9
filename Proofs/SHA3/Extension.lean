import Aeneas.Extracted.Keccak.AArch64.Extension
import Proofs.Arch.NeonFeatures
import Proofs.SHA3.State

/-! # The rounds of Keccak-f[1600] with AArch64's SHA-3 extension, in each of the two lanes -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak.aarch64 Spec.SHA3

open arch.aarch64 (NeonSha3)
open arch.aarch64.register (Reg)

private theorem rotateRight_complement {word : BitVec 64} {count : Fin 64} :
    word.rotateRight ((64 - count) % 64) = word.rotateLeft count := by
  rw [BitVec.rotateRight_def, BitVec.rotateLeft_def, BitVec.or_comm]
  obtain zero | _ := Nat.eq_zero_or_pos count.val
  · simp [zero, BitVec.ushiftRight_eq_zero]
  · congr 2 <;> omega

/-- Word `k` of ρ(θ(A)). -/
@[irreducible] private def rotatedWord (A : Lanes) (k : Nat) : BitVec 64 :=
  (A.theta.rho.lane (.ofNat 5 k) (.ofNat 5 (k / 5))).toBitVec

private theorem lane_pi {A : Lanes} {x y : Fin 5} :
    (A.theta.rho.pi.lane x y).toBitVec = rotatedWord A ((x.val + 3 * y.val) % 5 + 5 * x.val) := by
  have place : ∀ x y : Fin 5, let k := (x.val + 3 * y.val) % 5 + 5 * x.val
    Fin.ofNat 5 k = x + 3 * y ∧ Fin.ofNat 5 (k / 5) = x := by decide +kernel
  rw [Lanes.pi, Lanes.lane_ofLanes, rotatedWord, (place x y).1, (place x y).2]

variable [Cpu] [HasNeonSha3] {token : NeonSha3} {j : Nat} {a : Array Reg 25#usize} {u v w : Reg}

/-! ## The instructions -/

private theorem xor3_spec : u.bit_xor3 token v w ⦃ r => r._0 = u._0 ^^^ v._0 ^^^ w._0 ⦄ := by
  step* [Reg]

private theorem xor_clear_spec : u.bit_xor_clear token v w ⦃ r =>
    ∀ j < 2, r._0.lane 64 j = u._0.lane 64 j ^^^ (~~~w._0.lane 64 j &&& v._0.lane 64 j) ⦄ := by
  step* [Reg] by simp +contextual [BitVec.and_comm]

private theorem xor_rotated_spec : u.xor_rotated token v ⦃ r =>
    ∀ j < 2, r._0.lane 64 j = u._0.lane 64 j ^^^ (v._0.lane 64 j).rotateLeft 1 ⦄ := by
  step* [Reg] by simp +contextual

private theorem xor_and_rotate_spec {bits : I32} (inside : j < 2) :
    u.xor_and_rotate bits token v ⦃ r =>
      r._0.lane 64 j = (u._0.lane 64 j ^^^ v._0.lane 64 j).rotateRight bits.bv.toNat ⦄ := by
  step* [Reg] by simp [inside]

private theorem xor_spec : u.bit_xor v ⦃ r =>
    r._0.lane 64 j = (u._0.lane 64 j ^^^ v._0.lane 64 j).rotateRight 0 ⦄ := by
  step* [Reg] by simp [BitVec.rotateRight_def, BitVec.shiftLeft_eq_zero]

/-! ## The steps of a round -/

omit [Cpu] [HasNeonSha3] in
/-- One entry of the array that `theta_rho_pi` returns: `mix` adds an effect of θ, and rotates
right by `n`. -/
private theorem gather_spec {d : Array Reg 5#usize} {k m : Usize} {n : Nat} {α : Type}
    {mix : Reg → Reg → Result Reg} {next : Reg → Result α} {post : α → Prop}
    (effects : Effects (·._0.lane 64 j) d (lanesOf (·._0.lane 64 j) a))
    (mixes : ∀ {u v}, mix u v ⦃ r =>
      r._0.lane 64 j = (u._0.lane 64 j ^^^ v._0.lane 64 j).rotateRight n ⦄)
    (right : k.val < 25 ∧ m.val = k.val % 5 ∧
      n = (64 - offset (.ofNat 5 k.val) (.ofNat 5 (k.val / 5))) % 64)
    (rest : ∀ r, r._0.lane 64 j = rotatedWord (lanesOf (·._0.lane 64 j) a) k.val →
      next r ⦃ r => post r ⦄) :
    (do next (← mix (← a.index_usize k) (← d.index_usize m))) ⦃ r => post r ⦄ := by
  obtain ⟨_, column, count⟩ := right
  iterate 2 step
  refine spec_bind mixes fun r same => rest r ?_
  simp only [*, rotateRight_complement, rotatedWord, effects.theta_rho, Fin.val_ofNat,
    show k.val % 5 + 5 * (k.val / 5 % 5) = k.val by omega]

private theorem theta_rho_pi_spec (inside : j < 2) :
    extension.theta_rho_pi token a ⦃ r => ∀ y x : Fin 5, r.val[5 * y.val + x.val]!._0.lane 64 j =
      ((lanesOf (·._0.lane 64 j) a).theta.rho.pi.lane x y).toBitVec ⦄ := by
  step [extension.theta_rho_pi]
  step [Array.forRange_set_spec]
    using fun x c => c._0.lane 64 j = columnSum (lanesOf (·._0.lane 64 j) a) (.ofNat 5 x)
  · intro x _ (column : x.val < 5) _
    step* [extension.theta_rho_pi, xor3_spec]
    refine ⟨_, ‹_›, ?_⟩
    simp only [*, columnSum, UInt64.toBitVec_xor, lane_lanesOf, Fin.val_ofNat, BitVec.lane_xor,
      Nat.mod_eq_of_lt column, val_numeral, scalar_simps, Nat.add_zero]
  iterate 15 step [xor_rotated_spec]
  generalize made : (Array.make 5#usize [_, _, _, _, _] _ : Array Reg 5#usize) = d
  have effects : Effects (·._0.lane 64 j) d (lanesOf (·._0.lane 64 j) a) := by
    subst made
    simp only [Effects, forall_five, val_numeral]
    simp_lists [*]
    exact ⟨rfl, rfl, rfl, rfl, rfl⟩
  keep_only effects inside
  refine gather_spec effects xor_spec (by decide +kernel) fun _ _ => ?_
  iterate 24
    refine gather_spec effects (xor_and_rotate_spec inside) (by decide +kernel) fun _ _ => ?_
  refine spec_ok.2 ?_
  simp only [lane_pi]
  simp only [forall_five, val_numeral, scalar_simps, List.getElem!_cons_zero,
    List.getElem!_cons_succ, *]

private theorem chi_spec {b out : Slice Reg} (row : b.val.length = 5) (fits : out.val.length = 5) :
    extension.chi token b out ⦃ r => r.val.length = 5 ∧ ∀ j < 2, ∀ x : Fin 5,
      r.val[x.val]!._0.lane 64 j = b.val[x.val]!._0.lane 64 j ^^^
        (~~~b.val[(x + 1).val]!._0.lane 64 j &&& b.val[(x + 2).val]!._0.lane 64 j) ⦄ := by
  step* [extension.chi, xor_clear_spec]
  refine ⟨by scalar_tac, fun j _ => ?_⟩
  simp only [forall_five, Fin.val_add, val_numeral]
  simp_lists [*]

private theorem extension_round_spec {constant : U64} (inside : j < 2) :
    extension.round token a constant ⦃ r =>
      lanesOf (·._0.lane 64 j) r = (lanesOf (·._0.lane 64 j) a).round ⟨constant.bv⟩ ⦄ := by
  rw [extension.round, Lanes.round]
  refine spec_bind (theta_rho_pi_spec inside) fun b moved => ?_
  generalize (lanesOf _ a).theta.rho.pi = B at moved ⊢
  step using fun n r => ∀ x y : Fin 5, y.val < n →
    r.val[5 * y.val + x.val]!._0.lane 64 j = (B.chi.lane x y).toBitVec as ⟨_, rows⟩
  · intro n _ _ before
    step* [extension.round, chi_spec]
    intro x y _
    have := And.intro x.isLt (And.intro (x + 1).isLt (x + 2).isLt)
    by_cases old : y.val < n.val
    · simp_lists [*]
    · have same : n.val = y.val := by omega
      simp_lists [*, Nat.add_sub_cancel_left, Lanes.chi, Lanes.lane_ofLanes, UInt64.toBitVec_xor,
        UInt64.toBitVec_and, UInt64.toBitVec_not]
  step* [Reg, NeonSha3.neon]
  subst_vars
  exact lanesOf_iota (fun x y => rows x y y.isLt) (by simp [inside])

theorem extension_permute_spec : extension.permute token a ⦃ r =>
    ∀ j < 2, heldBy (·._0.lane 64 j) r = (heldBy (·._0.lane 64 j) a).permute ⦄ := by
  refine spec_forall (by decide) fun j inside => ?_
  have round (a constant) := extension_round_spec (token := token) (a := a) (constant := constant)
    inside
  step [extension.permute] using fun i r =>
    lanesOf (·._0.lane 64 j) r = afterRounds (2 * i) (lanesOf (·._0.lane 64 j) a)
  · exact afterRounds_zero.symm
  · intro i _ within _
    step* [extension.permute]
    simp only [afterRounds_next within.2, *]
  · exact heldBy_eq_permute (by rwa [← afterRounds_all])

end Proofs.SHA3
