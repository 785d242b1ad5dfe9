import Aeneas.Extracted.Keccak.Rounds
import Proofs.Arch.Words
import Spec.SHA3.Properties.Lanes

/-! # The rounds of Keccak-f[1600], in any one lane of any vector type -/

namespace Proofs.SHA3

open Aeneas qedcrypt.arch.lanes qedcrypt.keccak Spec.SHA3

variable {V : Type} [Inhabited V]

/-- The state that one lane of 25 vectors holds. -/
def lanesOf (lane : V → BitVec 64) (a : Array V 25#usize) : Lanes :=
  .ofFn fun i => ⟨lane a.val[i.val]!⟩

variable {ops : U64Lanes V} {lane : V → BitVec 64} {a out : Array V 25#usize}
  {d : Array V 5#usize}

theorem getElem_lanesOf {i : Nat} (h : i < 25) : (lanesOf lane a)[i].toBitVec = lane a.val[i]! := by
  rw [lanesOf, Vector.getElem_ofFn]

theorem lane_lanesOf {x y : Fin 5} :
    ((lanesOf lane a).lane x y).toBitVec = lane a.val[x.val + 5 * y.val]! := by
  rw [Lanes.lane, getElem_lanesOf, Nat.add_comm]

def columnSum (A : Lanes) (x : Fin 5) : BitVec 64 :=
  (A.lane x 0 ^^^ A.lane x 1 ^^^ A.lane x 2 ^^^ A.lane x 3 ^^^ A.lane x 4).toBitVec

/-- `d` holds the five words that θ adds to the columns of `A`. -/
def Effects (lane : V → BitVec 64) (d : Array V 5#usize) (A : Lanes) : Prop :=
  ∀ x : Fin 5, lane d.val[x.val]! = columnSum A (x - 1) ^^^ (columnSum A (x + 1)).rotateLeft 1

theorem forall_five {p : Fin 5 → Prop} : (∀ x, p x) ↔ p 0 ∧ p 1 ∧ p 2 ∧ p 3 ∧ p 4 := by
  simp [Fin.forall_fin_succ]

theorem val_numeral (n : Nat) : (no_index (OfNat.ofNat n) : Fin 5).val = n % 5 := rfl

theorem Effects.theta_rho {x y : Fin 5} (effects : Effects lane d (lanesOf lane a)) :
    ((lanesOf lane a).theta.rho.lane x y).toBitVec =
      (lane a.val[x.val + 5 * y.val]! ^^^ lane d.val[x.val]!).rotateLeft (offset x y) := by
  simp only [effects x, Lanes.rho, Lanes.theta, Lanes.lane_ofLanes, Lanes.toBitVec_rotateLeft,
    columnSum, UInt64.toBitVec_xor, lane_lanesOf, Fin.getElem_fin, Vector.getElem_ofFn, Fin.eta]
  rfl

theorem lanesOf_iota {A : Lanes} {first : V} {constant : BitVec 64}
    (same : ∀ x y : Fin 5, lane a.val[5 * y.val + x.val]! = (A.lane x y).toBitVec)
    (added : lane first = lane a.val[0]! ^^^ constant) :
    lanesOf lane (a.set 0#usize first) = A.iota ⟨constant⟩ := by
  have words (i : Nat) (inside : i < 25) : lane a.val[i]! = A[i].toBitVec := by
    simpa only [Lanes.lane, Nat.div_add_mod] using same ⟨i % 5, by omega⟩ ⟨i / 5, by omega⟩
  refine Vector.ext fun i inside => UInt64.toBitVec_inj.1 ?_
  rw [getElem_lanesOf, Lanes.iota, Vector.getElem_set]
  split <;> simp_lists [added, words, UInt64.toBitVec_xor]

/-- The state after the first `n` rounds. -/
def afterRounds (n : Nat) (A : Lanes) : Lanes := (roundConstants.toList.take n).foldl Lanes.round A

theorem afterRounds_zero {A : Lanes} : afterRounds (2 * 0) A = A := by
  rw [afterRounds, List.take_zero, List.foldl_nil]

theorem afterRounds_next {A : Lanes} {i : Nat} (inside : i < 12) : afterRounds (2 * (i + 1)) A =
    ((afterRounds (2 * i) A).round ⟨rounds.ROUND_CONSTANTS.val[2 * i]!.bv⟩).round
      ⟨rounds.ROUND_CONSTANTS.val[2 * i + 1]!.bv⟩ := by
  have constants : ∀ i < 12, roundConstants.toList.take (2 * (i + 1)) =
      roundConstants.toList.take (2 * i) ++
        [⟨rounds.ROUND_CONSTANTS.val[2 * i]!.bv⟩, ⟨rounds.ROUND_CONSTANTS.val[2 * i + 1]!.bv⟩] := by
    decide +kernel
  simp only [afterRounds, constants i inside, List.foldl_append, List.foldl_cons, List.foldl_nil]

theorem afterRounds_all {A : Lanes} : afterRounds 24 A = A.keccakP 24 := by
  rw [afterRounds, Lanes.keccakP, Nat.sub_self, List.drop_zero, List.take_of_length_le (by simp)]

variable [U64Bitwise ops lane]

private theorem parity_spec {x : Usize} (inside : x.val < 5) :
    rounds.parity ops a x ⦃ r => lane r = columnSum (lanesOf lane a) (.ofNat 5 x.val) ⦄ := by
  step* [rounds.parity]
  simp only [*, columnSum, UInt64.toBitVec_xor, lane_lanesOf, Fin.val_ofNat,
    Nat.mod_eq_of_lt inside, val_numeral, scalar_simps, Nat.add_zero]
  ac_rfl

private theorem theta_rho_spec {x y : Usize} (effects : Effects lane d (lanesOf lane a))
    (column : x.val < 5) (row : y.val < 5) :
    rounds.theta_rho ops a d x y ⦃ r =>
      lane r = ((lanesOf lane a).theta.rho.lane (.ofNat 5 x.val) (.ofNat 5 y.val)).toBitVec ⦄ := by
  have offsets : ∀ x < 5, ∀ y < 5,
      rounds.OFFSETS.val[x + 5 * y]!.val = (offset (.ofNat 5 x) (.ofNat 5 y)).val := by
    decide +kernel
  have offset := offsets _ column _ row
  step* [rounds.theta_rho] by simp only [*, Fin.isLt]
  simp only [*, effects.theta_rho, Fin.val_ofNat, Nat.mod_eq_of_lt column, Nat.mod_eq_of_lt row]

private theorem row_spec {columns : Array Usize 5#usize} {out : Slice V} (y : Fin 5)
    (effects : Effects lane d (lanesOf lane a))
    (sources : ∀ x : Fin 5, columns.val[x.val]!.val = (x + 3 * y).val) (fits : out.val.length = 5) :
    rounds.row ops a d columns out ⦃ r => r.val.length = 5 ∧
      ∀ x : Fin 5,
        lane r.val[x.val]! = ((lanesOf lane a).theta.rho.pi.chi.lane x y).toBitVec ⦄ := by
  simp only [forall_five, val_numeral, scalar_simps] at sources
  obtain ⟨_, _, _, _, _⟩ := sources
  step* [rounds.row, theta_rho_spec] by simp only [*]
  simp only [forall_five, val_numeral]
  simp_lists [*, Lanes.chi, Lanes.pi, Lanes.lane_ofLanes, Fin.ofNat_val_eq_self,
    UInt64.toBitVec_xor, UInt64.toBitVec_and, UInt64.toBitVec_not]
  exact ⟨rfl, rfl, rfl, rfl, rfl⟩

theorem round_spec {constant : V} :
    rounds.round ops a out constant ⦃ r =>
      lanesOf lane r = (lanesOf lane a).round ⟨lane constant⟩ ⦄ := by
  step* [rounds.round, parity_spec]
  generalize made : (Array.make 5#usize [_, _, _, _, _] _ : Array V 5#usize) = d
  have effects : Effects lane d (lanesOf lane a) := by
    subst made
    simp only [Effects, forall_five, val_numeral]
    simp_lists [*]
    exact ⟨rfl, rfl, rfl, rfl, rfl⟩
  clear made
  step [row_spec] using 0 as ⟨_, _, row0⟩ by decide +kernel
  step
  step [row_spec] using 1 as ⟨_, _, row1⟩ by decide +kernel
  step
  step [row_spec] using 2 as ⟨_, _, row2⟩ by decide +kernel
  step
  step [row_spec] using 3 as ⟨_, _, row3⟩ by decide +kernel
  step
  step [row_spec] using 4 as ⟨_, _, row4⟩ by decide +kernel
  generalize rows : Array.setSlice (n := 25#usize) _ 20#usize _ = b
  have chi (x : Fin 5) : ∀ y : Fin 5,
      lane b.val[5 * y.val + x.val]! = ((lanesOf lane a).theta.rho.pi.chi.lane x y).toBitVec := by
    have := x.isLt
    subst rows
    simp only [forall_five, val_numeral]
    simp_lists [Nat.add_sub_cancel_left, row0, row1, row2, row3, row4]
  keep_only chi
  step*
  subst_vars
  exact lanesOf_iota chi ‹_›

theorem rounds_spec {token : ops.Token} :
    rounds.permute ops token a ⦃ r => lanesOf lane r = (lanesOf lane a).keccakP 24 ⦄ := by
  step [rounds.permute] using fun i state =>
    lanesOf lane state.1 = afterRounds (2 * i) (lanesOf lane a)
  · exact afterRounds_zero.symm
  · intro i (s, _) inside _
    step* [rounds.permute, round_spec]
    simp only [afterRounds_next inside.2, *]
  · step*
    rwa [← afterRounds_all]

end Proofs.SHA3
