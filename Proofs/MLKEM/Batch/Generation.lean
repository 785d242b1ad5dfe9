import Proofs.MLKEM.Batch.Lanes
import Proofs.MLKEM.Batch.Uniqueness

/-! # Keys from many seeds, on any backend that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] G H K_PKE.keyGen ByteEncode matrix keyPairOf firstBytes

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet} [Implements ps P]
  {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B} {seeds : Slice (Array U8 64#usize)}
  {keys : Slice (Option (decapsulation.DecapsulationKey ps))}

/-- `slot` holds the key of `seed`. -/
def Generated (P : ParameterSet) (seed : Array U8 64#usize)
    (slot : Option (decapsulation.DecapsulationKey ps)) : Prop :=
  ∃ key, slot = some key ∧ IsGenerated P seed.val key

/-- `slot` holds the key of `seed`, but for H(ek). -/
private def Unhashed (P : ParameterSet) (seed : Array U8 64#usize)
    (slot : Option (decapsulation.DecapsulationKey ps)) : Prop :=
  ∃ key ek, slot = some key ∧ Decoded P key.public.pke ek ∧ ∀ hash : Array U8 32#usize,
    bytes hash.val = (H ek).toList → IsGenerated P seed.val { key with public.hash := hash }

/-- The seeds ρ and σ of the key of `seed`. -/
private abbrev expanded (P : ParameterSet) (seed : Array U8 64#usize) : Bytes 32 × Bytes 32 :=
  G (firstBytes 32 (seed.val.slice 0 32) ++ #v[UInt8.ofNat P.k])

omit [Implements ps P] in
private theorem unhashed {key : decapsulation.DecapsulationKey ps} {seed : Array U8 64#usize}
    {sHat : PolyVector P.k} {pair}
    (pair_eq : K_PKE.keyGen P (firstBytes 32 (seed.val.slice 0 32)) = pair)
    (decoded : Decoded P key.public.pke pair.1) (encoded : pair.2 = ByteEncodeEach 12 sHat)
    (exact : ExactEach (items ps.toParameters.Vector_Buffer key.s) sHat)
    (flag : key.has_seed = true) (kept : key.seed'.val = seed.val) :
    Unhashed P seed (some key) := by
  have whole := (keyPairOf.eq_1 P seed.val).trans (KeyGen_internal_eq ..)
  rw [keyGen, pair_eq] at whole
  refine ⟨key, _, rfl, decoded, fun _ hash => ⟨_, _, whole,
    ⟨⟨sHat, pair.1, firstBytes 32 (seed.val.slice 32 64), by rw [encoded], exact, ⟨decoded, hash⟩,
      ?_⟩, fun _ => ⟨pair.1, ?_⟩⟩, spec_ok.2 ⟨decoded, hash⟩, ?_⟩⟩
  · simp only [kept]
    exact bytes_firstBytes (by scalar_tac)
  · simp only [kept, whole]
  · simp [decapsulation.DecapsulationKey.seed, flag, kept]

/-- From the matrix to the key, in lane `i`. -/
private theorem derive_lane_spec {derived rhos tails} {i : Usize}
    (halves : Halves derived.val[i.val]! (expanded P seeds.val[i.val]!))
    (rho : bytes rhos.val[i.val]!.val = (expanded P seeds.val[i.val]!).1.toList)
    (tail : HasTail P (expanded P seeds.val[i.val]!).1 tails i.val)
    (inside : i.val < 8 ∧ i.val < keys.val.length ∧ i.val < seeds.val.length) :
    decapsulation.DecapsulationKey.derive_group.loop2 ps ops b seeds derived rhos tails i keys
      ⦃ r => ∃ slot, r.val = keys.val.set i.val slot ∧ Unhashed P seeds.val[i.val]! slot ⦄ := by
  step [decapsulation.DecapsulationKey.derive_group.loop2] as ⟨_, blanked⟩
  subst blanked
  step as ⟨_, slot⟩
  simp_lists [decapsulation.DecapsulationKey.derive_group.const0] at slot
  subst slot
  dsimp only
  step as ⟨_, _, _, length, back⟩
  step as ⟨_, same⟩
  subst same
  step as ⟨_, _, _, _, matrix_back⟩
  step with tails_complete_spec tail rho as ⟨_, size, exactMatrix⟩
  rw [← matrix_back _ size] at exactMatrix
  step as ⟨_, same⟩
  subst same
  have : P.k * P.k ≤ 16 := by cases P <;> decide
  step as ⟨_, all⟩ by simp only [Implements.k]; omega
  step [expansion_new_spec] as ⟨_, start, hashing⟩
  have expanding := Expanding.filled hashing (start.trans all) exactMatrix
  obtain ⟨first, second⟩ := halves
  dsimp only [expanded] at first second expanding
  clear tail rho exactMatrix
  generalize d_eq : firstBytes 32 _ = d at first second expanding
  step [key_gen_spec] using d
    as ⟨_, _, _, size, hashing, decoded, sHat, exact, encoded⟩
  rw [← back _ size] at exact
  clear hashing
  generalize pair_eq : K_PKE.keyGen P d = pair at decoded encoded
  rw [← d_eq] at pair_eq
  clear first second expanding
  step*
  exact ⟨_, List.set_set _, unhashed pair_eq decoded encoded exact rfl (by simp_lists [*])⟩

private theorem derive_group_spec (few : keys.val.length ≤ 8 ∧ keys.val.length ≤ seeds.val.length) :
    decapsulation.DecapsulationKey.derive_group ps ops b seeds keys ⦃ r =>
      r.val.length = keys.val.length ∧
      Filled (Unhashed P seeds.val[·]!) keys.val.length r.val ⦄ := by
  step [decapsulation.DecapsulationKey.derive_group] using fun n d =>
    Filled (fun i d => d.val = seeds.val[i]!.val.slice 0 32) n d.val as ⟨d, inputs⟩
  · exact .zero
  · intro i d _ before
    step* [decapsulation.DecapsulationKey.derive_group]
    subst_vars
    exact before.set (by scalar_tac) ‹_›
  iterate 2 step
  step [g_batch_spec] using keys.val.length as ⟨out, result⟩
  replace result := result (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize out = derived at result ⊢
  replace result (i) (inside : i < keys.val.length) :
      Halves derived.val[i]! (expanded P seeds.val[i]!) := result i inside _ <| by
    rw [inputs i (by scalar_tac), Vector.toList_append, bytes_firstBytes (n := 32) (by scalar_tac),
      ← Implements.k (ps := ps), ← byte_cast]
    simp_lists
    rfl
  clear inputs
  step using fun _ r => r = derived as ⟨_, same⟩
  · rintro i _ _ rfl
    step* [decapsulation.DecapsulationKey.derive_group]
    refine Array.ext_getElem fun j _ => ?_
    obtain rfl | _ := Decidable.em (i.val = j) <;> simp_lists
    exact Array.ext_getElem fun j _ => by by_cases j < 32 <;> simp_lists [*]
  subst same
  step as ⟨rhos, started⟩
  have rho (i) (inside : i < keys.val.length) :=
    (congrArg bytes (started i (by omega))).trans (result i inside).first
  step with tails_sample_spec P (fun i => (expanded P seeds.val[i]!).1)
    (fun i inside => rho i (by scalar_tac)) as ⟨tails, sampled⟩
  step using fun n r => r.val.length = keys.val.length ∧ Filled (Unhashed P seeds.val[·]!) n r.val
  · exact .zero
  · intro i r ⟨_, small⟩ ⟨length, before⟩
    have inside : i.val < keys.val.length := by scalar_tac
    refine spec_mono (derive_lane_spec (result _ inside) (rho _ inside) (sampled _ (by scalar_tac))
      (by omega)) fun _ ⟨_, stored, new⟩ => ?_
    rw [stored]
    exact ⟨by scalar_tac, before.set (by omega) new⟩
  step*

private theorem hash_group_spec {seed : Nat → Array U8 64#usize}
    (ready : Filled (Unhashed P <| seed ·) keys.val.length keys.val) (few : keys.val.length ≤ 8) :
    decapsulation.DecapsulationKey.hash_group ps ops b keys ⦃ r =>
      r.val.length = keys.val.length ∧ Filled (Generated P <| seed ·) keys.val.length r.val ⦄ := by
  step [decapsulation.DecapsulationKey.hash_group] using fun n encoded =>
    Filled (fun i e => ∀ key, keys.val[i]! = some key →
      e.val = items ps.toParameters.EncapsulationKeyBytes_Buffer key.public.pke.bytes) n encoded.val
    as ⟨encoded, inputs⟩
  · exact .zero
  · intro i _ _ before
    obtain ⟨key, _, slot, _⟩ := ready i.val (by scalar_tac)
    step [decapsulation.DecapsulationKey.hash_group] as ⟨_, same⟩
    simp only [same, slot]
    step [encapsulation.EncapsulationKey.as_bytes] as ⟨_, contents, _⟩
    step as ⟨_, stored⟩
    subst stored
    exact before.set (by scalar_tac) fun _ also => Option.some.inj (slot.symm.trans also) ▸ contents
  iterate 2 step
  step [h_batch_spec] using keys.val.length as ⟨out, result⟩
  replace result := result (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize out = digests at result ⊢
  step using fun n r => r.val.length = keys.val.length ∧ Filled (Generated P <| seed ·) n r.val ∧
    ∀ j ≥ n, r.val[j]! = keys.val[j]!
  · exact .zero
  · intro i r _ ⟨length, before, later⟩
    have inside : i.val < keys.val.length := by scalar_tac
    obtain ⟨key, ek, slot, decoded, finish⟩ := ready _ inside
    have hash := result _ inside ek (inputs _ (by scalar_tac) key slot ▸ decoded.bytes)
    step [decapsulation.DecapsulationKey.hash_group] as ⟨_, same⟩
    simp only [same, later _ (Nat.le_refl _), slot]
    step as ⟨_, same⟩
    subst same
    exact spec_ok.2 ⟨by scalar_tac, before.set (by omega) ⟨_, rfl, finish _ hash⟩,
      by simp_lists [later]⟩

theorem derive_all_spec (count : keys.val.length = seeds.val.length) :
    decapsulation.DecapsulationKey.derive_all ps ops b seeds keys ⦃ r =>
      r.val.length = keys.val.length ∧
      Filled (Generated P seeds.val[·]!) keys.val.length r.val ⦄ := by
  refine Slice.fill_chunks_spec (Generated P seeds.val[·]!) (by decide)
    fun n group _ inside length => ?_
  simp only [scalar_simps] at inside length ⊢
  step [decapsulation.DecapsulationKey.derive_all]
  step as ⟨rest, rest_eq⟩
  have shifted (j) (_ : j < group.val.length) : rest.val[j]! = seeds.val[8 * n.val + j]! := by
    simp_lists [*]
  step [derive_group_spec] as ⟨_, size, ready⟩
  step with hash_group_spec (size ▸ ready) as ⟨_, same, filled⟩
  rw [size] at same filled
  exact spec_ok.2 ⟨same, fun j small => shifted j small ▸ filled j small⟩

end Proofs.MLKEM
