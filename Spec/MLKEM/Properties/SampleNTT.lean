import Spec.MLKEM.Sampling
import Spec.SHA3.Properties.Rejection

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

@[simp] theorem accepted_zero : accepted s 0 = [] := by simp [accepted]

theorem accepted_succ (n : Nat) :
    accepted s (n + 1) = accepted s n ++ (candidates s n).filter (· < q) := by
  simp [accepted, List.range_succ]

private theorem accepted_eq (n : Nat) :
    accepted s n = gathered (fun t => (candidates s t).filter (· < q)) n :=
  List.filter_flatMap

theorem accepted_isPrefix {n n' : Nat} (h : n ≤ n') : accepted s n <+: accepted s n' := by
  rw [accepted_eq, accepted_eq]
  exact gathered_isPrefix h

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
  simp only [accepted_eq]
  refine (Mode.shake128.exists_gathered B.toList 3 (by decide) (by simp [Mode.shake128])
    (fun t zero => ?_) count).imp fun n enough => enough n (Nat.le_refl n)
  have first : seedStream B (3 * t) = 0 := zero 0 (by decide)
  simp [candidates, first, zero 1, zero 2]

/-! ## The loop -/

/-- Lines 12 to 15 of Algorithm 7, and also lines 8 to 11, where j is below 256. -/
private def consider (state : Poly × Nat) (d : Nat) : Poly × Nat :=
  if h : d < q ∧ state.2 < 256 then (state.1.set state.2 ⟨d, h.1⟩, state.2 + 1) else state

private theorem foldl_consider (state : Poly × Nat) (values : List Nat) :
    ((values.filter (· < q)).map (Fin.ofNat q)).foldl offer state =
      values.foldl consider state := by
  rw [List.foldl_map, List.foldl_filter]
  refine congrArg (values.foldl · state) (funext fun state => funext fun d => ?_)
  by_cases small : d < q
  · simp [consider, offer, small, Fin.ofNat, Nat.mod_eq_of_lt small]
  · simp [consider, small]

/-- SampleNTT returns the first 256 accepted candidates, however many triples one looks at. -/
theorem SampleNTT_eq_toPoly (B : Bytes 34) {n : Nat}
    (enough : 256 ≤ (accepted (seedStream B) n).length) :
    SampleNTT B = some (toPoly (accepted (seedStream B) n)) := by
  have same (values : List Nat) : toPoly values = leading 256 (values.map (Fin.ofNat q)) :=
    Vector.ext fun i h => by
      rw [getElem_toPoly, getElem_leading, List.getElem?_map]
      cases values[i]? <;> rfl
  rw [← List.length_map (Fin.ofNat q), accepted_eq, map_gathered] at enough
  rw [same, accepted_eq, map_gathered,
    ← rejection_eq (fun t state => SampleNTT.loop ⟨B.toList, 3 * t⟩ state.1 state.2) ?_ enough]
  · rfl
  intro t state
  dsimp only
  rw [SampleNTT.loop, foldl_consider]
  by_cases room : state.2 < 256
  case neg => rw [dif_neg room, if_neg room]
  have first (d : Nat) : (if h : d < q then (state.1.set state.2 ⟨d, h⟩, state.2 + 1)
      else (state.1, state.2)) = consider state d := by
    simp only [consider, room, and_true]
  rw [dif_pos room, if_pos room, XOF.Squeeze, SHAKE128_streams.Squeeze_eq]
  simp only [Vector.getElem_ofFn, first, Nat.add_zero]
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
