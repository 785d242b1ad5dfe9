import Proofs.FrodoKEM.PKE

/-! # The tests that the entries of S, and of B − AS, are small -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix Spec Spec.FrodoKEM

attribute [local irreducible] Unpack Gen

variable {T B : Type} {ps : params.ParameterSet T} {P : ParameterSet} [set : Implements ps P]
  {ops : backend.MatrixBackend B} [kernels : Kernels ops] {b : B} {st : Slice Tile} {S : Table}
  {fault : Array U8 1#usize}

/-- `fault[0] |= excess(rows.as_flattened(), P::TABLE.len(), bits)`, and then `rest`. -/
private theorem with_excess {β : Type} {post : β → Prop} {n bits : Usize}
    {rows : Array (Array I16 n) 8#usize} {rest : Array U8 1#usize → Result β} (width : Nat)
    (size : n.val = width ∧ 0 < width ∧ width ≤ 32) (modulus : bits.val = 15 ∨ bits.val = 16)
    (next : ∀ new : Array U8 1#usize, (new.val[0]! = 0#u8 ↔ fault.val[0]! = 0#u8 ∧
      ∀ i < 8, ∀ k < width, Near P.d (2 ^ bits.val) rows.val[i]!.val[k]!.bv) →
        (rest new).spec post) :
    (do let flat ← rows.to_slice.as_flattened
        let found ← excess flat ps.toParameters.TABLE.len bits
        let old ← fault.index_usize 0#usize
        fault.update 0#usize (old ||| found) >>= rest).spec post := by
  have bound : ps.toParameters.TABLE.len.val = P.d := Slice.val_len.trans length_table
  refine spec_bind (flattened_spec width 8 ⟨size.1, rfl, by omega⟩) fun flat ⟨length, same⟩ => ?_
  refine spec_bind (excess_spec (bound ▸ d_bound P) modulus) fun found zero => ?_
  step as ⟨_, old⟩
  step as ⟨_, updated⟩
  refine next _ ?_
  rw [updated, Array.val_set, List.getElem!_set_of_eq (by scalar_tac), UScalar.or_eq_zero_iff, zero,
    old, bound, length]
  refine and_congr_right fun _ => ⟨fun all i row k column => ?_, fun all j inside => ?_⟩
  · have : width * i + width ≤ width * 8 := Nat.mul_le_mul_left _ row
    exact same i row k column ▸ all _ (by omega)
  · have row := Nat.div_lt_of_lt_mul inside
    have column := Nat.mod_lt j size.2.1
    rw [← Nat.div_add_mod j width, same _ row _ column]
    exact all _ row _ column

private theorem verdict_spec :
    (do let shown ← Shell.arch.barrier.declassify fault.to_slice
        let byte ← (fault.from_slice shown).index_usize 0#usize
        ok (decide (byte = 0#u8))) ⦃ r => r ↔ fault.val[0]! = 0#u8 ⦄ := by
  step [Shell.arch.barrier.declassify] as ⟨_, same⟩
  rw [spec_ok, decide_eq_true_eq, same, Array.val_from_slice fault.property, Array.val_to_slice]

private theorem near_iff_natAbs (x : BitVec 16) : Near P.d 65536 x ↔ x.toInt.natAbs ≤ P.d := by
  have := d_bound P
  rw [Near, BitVec.toInt_eq_toNat_cond]
  omega

private theorem near_neg (x : BitVec 16) : Near P.d P.q (-x) ↔ Near P.d P.q x := by
  have := d_bound P
  rw [Near, Near, BitVec.toNat_neg]
  obtain ⟨_, q⟩ | ⟨_, q⟩ := q_cases P <;> rw [q] <;> omega

theorem secret_is_small_spec (holds : Holds P st.val S) :
    pke.secret_is_small ps st ⦃ r => r = (signed 8 P.n S).flatten.all (·.natAbs ≤ P.d) ⦄ := by
  refine spec_bind (forList_spec (items := st.val) (fun n (fault : Array U8 1#usize) =>
    fault.val[0]! = 0#u8 ↔ ∀ t < n, ∀ i < 8, ∀ c < 32,
      Near P.d 65536 st.val[t]!._0.val[i]!.val[c]!.bv)
    ⟨fun _ => nofun, fun _ => rfl⟩ fun t fault inside before => ?_) fun fault all => ?_
  · have turn := with_excess (ps := ps) (fault := fault) (bits := 16#usize) (rows := st.val[t]!._0)
      (rest := ok) 32 (by decide) (.inr rfl) fun _ next => spec_ok.2 next
    simp only [bind_ok] at turn
    rw [List.getElem_eq_getElem!]
    exact spec_mono turn fun _ next =>
      next.trans ((and_congr_left fun _ => before).trans Nat.forall_lt_succ_right.symm)
  refine spec_mono verdict_spec fun _ verdict => Bool.eq_iff_iff.2 (verdict.trans (all.trans ?_))
  have := (tiles_bounds P).2
  simp only [all_flatten, getElem_signed, decide_eq_true_eq, ← near_iff_natAbs, holds.length]
  refine ⟨fun near i row j column => ?_, fun near t inside i row c column => ?_⟩
  · exact holds.inside i row j column ▸ near (j / 32) (by omega) i row (j % 32) (by omega)
  rw [← cell_eq t c ⟨rfl, column⟩]
  by_cases used : 32 * t + c < P.n
  · exact holds.inside i row _ used ▸ near i row _ used
  · exact holds.spare i row (32 * t + c) (by omega) (by omega) ▸ .inl (Nat.zero_le _)

theorem error_is_small_spec [Cpu] {key : Slice U8} {seedA : Bytes 16}
    {packed : Bytes (packedLength P P.n 8)} (same : bytes key.val = (seedA ++ packed).toList)
    (holds : Holds P st.val S) :
    pke.error_is_small ps ops b key st ⦃ r => r =
      (Unpack P P.n 8 packed -
        mul (Gen P seedA) (reduce P.q (transpose (signed 8 P.n S)))).flatten.all
        fun e => e.val ≤ P.d ∨ P.q - e.val ≤ P.d ⦄ := by
  have whole := (n_bounds P).2.2
  refine spec_bind (split_spec same rfl) fun (_, source) ⟨front, rest⟩ => ?_
  refine spec_bind (generator_new_spec front) fun a generates => ?_
  step as ⟨_, count⟩
  let Small (i : Nat) := ∀ k < 8, Near P.d P.q
    (unpacked P source.val 8 i k - total (fun j => publicMatrix P seedA i j * S k j) P.n)
  refine spec_bind (count_spec _ (fun n (s : _ × _ × Array U8 1#usize) =>
    s.2.2.val[0]! = 0#u8 ↔ ∀ i < 8 * n, Small i) count ⟨fun _ => nofun, fun _ => rfl⟩
    fun group (_, _, fault) inside before => ?_) fun (_, _, fault) all => ?_
  case refine_2 =>
    step
    refine spec_mono verdict_spec fun _ verdict => Bool.eq_iff_iff.2 (verdict.trans (all.trans ?_))
    rw [Unpack_eq rest rfl, Gen_eq, transpose_signed, reduce_signed, modq_mul, modq_sub,
      all_flatten, show 8 * (P.n / 8) = P.n by omega]
    simp only [getElem_modq, decide_eq_true_eq, val_residue, Small, Near]
  refine with_eight_groups inside ((length_of_bytes rest).trans (packed_tall P))
    fun start part start_eq _ enough copied => ?_
  refine spec_bind (unpack_square_spec enough) fun _ entries => ?_
  step as ⟨_, negated⟩
  step as ⟨first, first_eq⟩
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (rows_spec generates (by omega) size) fun rows ⟨size, cells⟩ => ?_
  refine with_strip (back rows size) fun _ same => ?_
  rw [← same] at size cells
  refine spec_bind (dot_spec _ holds size cells) fun square added => ?_
  refine with_excess 8 (by decide) (by scalar_tac) fun _ next => spec_ok.2 (next.trans ?_)
  have small (i) (row : i < 8) :
      (∀ k < 8, Near P.d P.q (entry square i k)) ↔ Small (8 * group.val + i) := by
    refine forall_congr' fun k => forall_congr' fun column => ?_
    have : P.D * i + P.D ≤ P.D * 8 := Nat.mul_le_mul_left _ row
    rw [← near_neg, added i row k column, negated i row k column, entries i row k column,
      unpacked_narrow column, BitVec.neg_add, BitVec.neg_neg, first_eq,
      field_congr (l' := source.val) (g' := 8 * group.val + i) fun p _ => ?_]
    rw [copied _ (by omega), start_eq, Nat.mul_add, Nat.add_assoc]
  rw [set.D, ← P.q_eq, show fault.val[0]! = 0#u8 ↔ _ from before]
  refine ⟨fun ⟨old, new⟩ i _ => ?_, fun all =>
    ⟨fun i _ => all i (by omega), fun i row => (small i row).2 (all _ (by omega))⟩⟩
  by_cases early : i < 8 * group.val
  · exact old i early
  · obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
    exact (small i (by omega)).1 (new i (by omega))

end Proofs.FrodoKEM
