import Spec.MLKEM.Sampling
import Spec.SHA3.Properties.XOF

/-!
# SampleNTT returns the first 256 accepted candidates

It returns on every seed, because the stream of SHAKE128 holds triples of zeros without end, and
zero is accepted. Code that is compiled with this file imported squeezes three blocks at once, and
runs the standard's loop only when those are too few.
-/

namespace Spec.MLKEM

open SHA3

/-- The candidates d₁ and d₂ in triple `t` of the stream `s`. -/
def candidates (s : Nat → Byte) (t : Nat) : List Nat :=
  [(s (3 * t)).toNat + 256 * ((s (3 * t + 1)).toNat % 16),
    (s (3 * t + 1)).toNat / 16 + 16 * (s (3 * t + 2)).toNat]

/-- The candidates below q in the first `n` triples of the stream `s`. -/
def accepted (s : Nat → Byte) (n : Nat) : List Nat :=
  ((List.range n).flatMap (candidates s)).filter (· < q)

/-- The first 256 of `values`, or all of them and then zeros. -/
def toPoly (values : List Nat) : Poly :=
  let values := values.toArray
  .ofFn fun i => Fin.ofNat q (values[i.val]?.getD 0)

/-- The stream that SampleNTT reads. -/
abbrev seedStream (B : Bytes 34) : Nat → Byte := Mode.shake128.stream B.toList

variable {s : Nat → Byte}

theorem getElem_toPoly (values : List Nat) {i : Nat} (h : i < 256) :
    (toPoly values)[i] = Fin.ofNat q (values[i]?.getD 0) := by
  simp only [toPoly, Vector.getElem_ofFn, List.getElem?_toArray]

theorem toPoly_of_isPrefix {values more : List Nat} (start : values <+: more)
    (enough : 256 ≤ values.length) : toPoly more = toPoly values := by
  obtain ⟨rest, rfl⟩ := start
  refine Vector.ext fun i h => ?_
  rw [getElem_toPoly, getElem_toPoly, List.getElem?_append_left (by omega)]

@[simp] theorem accepted_zero : accepted s 0 = [] := by simp [accepted]

theorem accepted_succ (n : Nat) :
    accepted s (n + 1) = accepted s n ++ (candidates s n).filter (· < q) := by
  simp [accepted, List.range_succ]

theorem accepted_isPrefix {n n' : Nat} (h : n ≤ n') : accepted s n <+: accepted s n' := by
  induction h with
  | refl => exact List.prefix_rfl
  | step _ ih => exact accepted_succ _ ▸ ih.trans (List.prefix_append ..)

theorem accepted_congr {s' : Nat → Byte} {n : Nat} (same : ∀ i < 3 * n, s i = s' i) :
    accepted s n = accepted s' n := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [accepted_succ, accepted_succ, ih fun i h => same i (by omega), candidates, candidates,
      same (3 * n) (by omega), same (3 * n + 1) (by omega), same (3 * n + 2) (by omega)]

/-- Every seed's stream holds as many accepted candidates as one likes. -/
theorem exists_accepted (B : Bytes 34) (count : Nat) :
    ∃ n, count ≤ (accepted (seedStream B) n).length := by
  induction count with
  | zero => exact ⟨0, Nat.zero_le _⟩
  | succ count ih =>
    have ⟨n, enough⟩ := ih
    have ⟨t, late, zero⟩ := Mode.shake128.exists_zero_read B.toList (size := 3) (by decide)
      (by simp [Mode.shake128]) n
    have longer := (accepted_isPrefix (s := seedStream B) late).length_le
    have first : seedStream B (3 * t) = 0 := zero 0 (by decide)
    refine ⟨t + 1, ?_⟩
    simp [accepted_succ, candidates, first, zero 1, zero 2]
    omega

/-! ## The loop -/

/-- The variables â and j of Algorithm 7, once it has accepted `values`. -/
private def progress (values : List Nat) : Poly × Nat := (toPoly values, min values.length 256)

/-- Lines 12 to 15 of Algorithm 7, and also lines 8 to 11, where j is below 256. -/
private def offer (state : Poly × Nat) (d : Nat) : Poly × Nat :=
  if h : d < q ∧ state.2 < 256 then (state.1.set state.2 ⟨d, h.1⟩, state.2 + 1) else state

private theorem offer_progress (values : List Nat) (d : Nat) :
    offer (progress values) d = progress (values ++ [d].filter (· < q)) := by
  by_cases small : d < q
  case neg => simp [offer, small]
  rw [List.filter_cons_of_pos (by simpa), List.filter_nil]
  by_cases room : values.length < 256
  · rw [offer, dif_pos ⟨small, by simp only [progress]; omega⟩]
    refine Prod.ext (Vector.ext fun i h => ?_) (by simp [progress]; omega)
    simp only [progress, Vector.getElem_set, getElem_toPoly, Nat.min_eq_left (Nat.le_of_lt room)]
    split
    next last => simp [← last, Fin.ext_iff, Nat.mod_eq_of_lt small]
    next => rw [show (values ++ [d])[i]? = values[i]? by grind]
  · rw [offer, dif_neg (by simp only [progress]; omega)]
    exact Prod.ext (toPoly_of_isPrefix (List.prefix_append ..) (by omega)).symm
      (by simp [progress]; omega)

private theorem foldl_offer (values more : List Nat) :
    more.foldl offer (progress values) = progress (values ++ more.filter (· < q)) := by
  induction more generalizing values with
  | nil => simp
  | cons d more ih =>
    rw [List.foldl_cons, offer_progress, ih, List.append_assoc, ← List.filter_append,
      List.singleton_append]

/-- The loop, after `t` triples. -/
private def resume (B : Bytes 34) (t : Nat) (state : Poly × Nat) : Option Poly :=
  SampleNTT.loop ⟨B.toList, 3 * t⟩ state.1 state.2

private theorem resume_eq (B : Bytes 34) (t : Nat) (state : Poly × Nat) :
    resume B t state =
      if state.2 < 256 then resume B (t + 1) ((candidates (seedStream B) t).foldl offer state)
      else some state.1 := by
  rw [resume, SampleNTT.loop]
  by_cases room : state.2 < 256
  case neg => rw [dif_neg room, if_neg room]
  have first (d : Nat) : (if h : d < q then (state.1.set state.2 ⟨d, h⟩, state.2 + 1)
      else (state.1, state.2)) = offer state d := by
    simp only [offer, room, and_true]
  rw [dif_pos room, if_pos room, XOF.Squeeze, SHAKE128_streams.Squeeze_eq]
  simp only [Vector.getElem_ofFn, first, Nat.add_zero]
  rfl

/-- SampleNTT returns the first 256 accepted candidates, however many triples one looks at. -/
theorem SampleNTT_eq_toPoly (B : Bytes 34) {n : Nat}
    (enough : 256 ≤ (accepted (seedStream B) n).length) :
    SampleNTT B = some (toPoly (accepted (seedStream B) n)) := by
  have loop (left t : Nat) (total : t + left = n) :
      resume B t (progress (accepted (seedStream B) t)) =
        some (toPoly (accepted (seedStream B) n)) := by
    induction left generalizing t with
    | zero =>
      obtain rfl : t = n := total
      rw [resume_eq, if_neg (by simp only [progress]; omega), progress]
    | succ left ih =>
      rw [resume_eq, foldl_offer, ← accepted_succ, ih (t + 1) (by omega), progress]
      split
      · rfl
      next full =>
        rw [toPoly_of_isPrefix (accepted_isPrefix (show t ≤ n by omega)) (by dsimp at full; omega)]
  have empty : toPoly [] = 0 := Vector.ext fun i h => by simp [getElem_toPoly]
  rw [← loop n 0 (Nat.zero_add n), accepted_zero, progress, empty]
  rfl

/-- SampleNTT returns on every seed. -/
theorem SampleNTT_returns (B : Bytes 34) : (SampleNTT B).isSome := by
  have ⟨n, enough⟩ := exists_accepted B 256
  rw [SampleNTT_eq_toPoly B enough, Option.isSome_some]

def SampleNTT.fast (B : Bytes 34) : Option Poly :=
  let bytes := OnBytes.SHAKE128 B.toList (3 * 168)
  let values := accepted (bytes[·]?.getD 0) 168
  if 256 ≤ values.length then some (toPoly values) else SampleNTT B

@[csimp] theorem SampleNTT_eq_fast : @SampleNTT = @SampleNTT.fast := by
  funext B
  have same : accepted ((OnBytes.SHAKE128 B.toList (3 * 168))[·]?.getD 0) 168 =
      accepted (seedStream B) 168 :=
    accepted_congr fun i h => by
      rw [Vector.getElem?_eq_getElem h, Option.getD_some, OnBytes.SHAKE128_eq, Mode.getElem_output]
  rw [SampleNTT.fast, same]
  exact (ite_eq_right_iff.mpr fun enough => (SampleNTT_eq_toPoly B enough).symm).symm

/-- What SampleNTT returns. -/
@[irreducible] def sampleNTT (B : Bytes 34) : Poly := (SampleNTT B).get (SampleNTT_returns B)

theorem SampleNTT_eq (B : Bytes 34) : SampleNTT B = some (sampleNTT B) := by
  rw [sampleNTT, Option.some_get]

theorem sampleNTT_eq_toPoly (B : Bytes 34) {n : Nat}
    (enough : 256 ≤ (accepted (seedStream B) n).length) :
    sampleNTT B = toPoly (accepted (seedStream B) n) :=
  Option.some.inj ((SampleNTT_eq B).symm.trans (SampleNTT_eq_toPoly B enough))

end Spec.MLKEM
