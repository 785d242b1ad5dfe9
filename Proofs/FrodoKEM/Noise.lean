import Aeneas.Extracted.FrodoKEM.Pke
import Proofs.AEAD.Checks
import Proofs.FrodoKEM.Backend
import Proofs.FrodoKEM.Rows
import Proofs.FrodoKEM.Shake

/-! # `SampleMatrix`, from the next words of a SHAKE stream -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix Spec Spec.FrodoKEM

/-- The error matrix of `width` columns whose words lie in `SHAKE(M)` from number `start`. -/
def drawn (P : ParameterSet) (M : List Byte) (start width : Nat) : Table :=
  fun i j => sampled P (word ((modeOf P).stream M) (start + width * i + j))

variable {P : ParameterSet} {M : List Byte} {start m n : Nat}

/-! ## The draft's strings -/

/-- The strings `r` are the words of `SHAKE(M)` from number `start`. -/
def Draws (P : ParameterSet) (M : List Byte) (start : Nat) (r : Vector (Bits 16) m) : Prop :=
  ∀ k (_ : k < m),
    r[k] = .ofFn fun b => (word ((modeOf P).stream M) (start + k)).toNat.testBit b.val

theorem draws_randomStrings (domain : Byte) (seedSE : Bytes P.lenSE) (m : Nat) :
    Draws P (domain :: seedSE.toList) 0 (randomStrings P domain seedSE m) := fun k inside =>
  Vector.ext fun b low => by
    rw [randomStrings, getElem_unflatten, Vector.getElem_cast, MLKEM.BytesToBits_eq,
      Vector.getElem_ofFn, Vector.getElem_ofFn, bitAt_eq _ (by dsimp only; omega), SHAKE_eq,
      SHA3.Mode.getElem_output, Vector.toList_append, toNat_word, Nat.mul_comm _ 256, Nat.zero_add,
      Nat.testBit_two_pow_mul_add (i := 8) _ (UInt8.toNat_lt _)]
    dsimp only
    split
    · rw [show (k * 16 + b) / 8 = 2 * k by omega, show (k * 16 + b) % 8 = b by omega]
      rfl
    · rw [show (k * 16 + b) / 8 = 2 * k + 1 by omega, show (k * 16 + b) % 8 = b - 8 by omega]
      rfl

theorem Draws.left {r : Vector (Bits 16) (m + n)} (draws : Draws P M start r) :
    Draws P M start (split r).1 := fun k _ => by
  simp only [split, getElem_slice, Nat.zero_add]
  exact draws k _

theorem Draws.right {r : Vector (Bits 16) (m + n)} (draws : Draws P M start r) :
    Draws P M (start + m) (split r).2 := fun k _ => by
  simp only [split, getElem_slice, Nat.add_assoc]
  exact draws _ _

theorem Draws.matrix {r : Vector (Bits 16) (m * n)} (draws : Draws P M start r) :
    SampleMatrix P m n r = signed m n (drawn P M start n) :=
  matrix_ext fun i _ j _ => by
    rw [SampleMatrix, getElem_unflatten, Vector.getElem_map, draws, Sample_eq, getElem_signed,
      drawn, Nat.mul_comm i, Nat.add_assoc]

/-! ## The Rust -/

variable {T B : Type} {ps : params.ParameterSet T} [set : Implements ps P]
  {ops : backend.MatrixBackend B} [kernels : Kernels ops] {b : B} {random : shake.Shake}

theorem sample_strip_spec {strip : Slice Tile} {f : Table} (start : Nat)
    (reading : Reading P M (2 * start) random) (padded : Holds P strip.val f) :
    pke.sample_strip ps ops b random strip ⦃ r =>
      Reading P M (2 * (start + 8 * P.n)) r.1 ∧ Holds P r.2.val (drawn P M start P.n) ⦄ := by
  refine spec_bind (count_spec 8 (fun n (s : shake.Shake × Slice Tile × _) =>
    Reading P M (2 * (start + P.n * n)) s.1 ∧
    Writes (fun i j => word ((modeOf P).stream M) (start + P.n * i + j)) strip.val
      (fun i j => i < n ∧ j < P.n) s.2.1.val) rfl ⟨reading, .start⟩
    fun i (_, _, buffer) row ⟨reading, before⟩ => ?_) fun (_, words, _) ⟨reading, all⟩ => ?_
  · step [pke.sample_strip.loop0]
    step
    refine spec_bind (shake_read_spec (2 * P.n) reading (by scalar_tac))
      fun (_, read) ⟨next, length, same⟩ => ?_
    dsimp only at length same
    step
    step as ⟨source, source_eq⟩
    refine spec_bind (read_row_spec before ⟨row, padded.length ▸ (tiles_bounds P).2⟩ (by scalar_tac)
      fun p low => ?_) fun _ after => spec_ok.2 ⟨?_, after⟩
    · rw [← same p low, byteAt, source_eq, List.getElem!_slice (by omega), Nat.zero_add,
        List.getElem!_setSlice_inside (by scalar_tac)]
      rfl
    · rwa [Nat.mul_succ P.n, ← Nat.add_assoc, Nat.mul_add]
  have holds : Holds P words.val _ := padded.written all
  step
  refine spec_bind (each_item_spec (fun _ _ => True) (fun t tile => ∀ i < 8, ∀ c < 32,
    tile._0.val[i]!.val[c]!.bv = sampled P (cell words.val i (32 * t + c))) trivial
    fun t _ _ _ => ?_) fun (_, ()) ⟨length, all⟩ => spec_ok.2 ⟨Nat.mul_comm P.n 8 ▸ reading, ?_⟩
  · refine spec_bind (flattened_spec 32 8) fun flat ⟨size, same⟩ => ?_
    refine spec_bind (kernels.sample set.table (by omega)) fun new ⟨length, fresh⟩ =>
      spec_ok.2 ⟨fun i row c column => ?_, trivial⟩
    rw [getElem!_unflattened 32 8 (by omega) row column, fresh _ (by omega), same i row c column,
      cell_eq t c ⟨rfl, column⟩]
  have cells := cell_of_tiles (f := fun i j => sampled P (cell words.val i j)) all
  simp only [holds.length] at cells length
  have := (tiles_bounds P).2
  refine ⟨length, fun i row j column => ?_, fun i row j spare inside => ?_⟩
  · rw [cells i row j (by omega), holds.inside i row j column, drawn]
  · rw [cells i row j inside, holds.spare i row j spare inside, sampled_zero]

theorem sample_square_spec {square : Square} (start : Nat)
    (reading : Reading P M (2 * start) random) :
    pke.sample_square ps ops b random square ⦃ r => Reading P M (2 * (start + 64)) r.1 ∧
      ∀ i < 8, ∀ j < 8, entry r.2 i j = drawn P M start 8 i j ⦄ := by
  refine spec_bind (shake_read_spec 128 reading (Array.length_val (n := 128#usize)))
    fun (_, read) ⟨next, length, stream⟩ => ?_
  dsimp only at length stream
  refine spec_bind (flattened_spec 8 8) fun _ ⟨size, _⟩ => ?_
  refine spec_bind (read_words_spec (by scalar_tac)) fun words ⟨count, fresh⟩ => ?_
  step
  refine spec_bind (flattened_spec 8 8) fun flat ⟨_, same⟩ => ?_
  refine spec_bind (kernels.sample set.table (by omega)) fun new ⟨_, samples⟩ =>
    spec_ok.2 ⟨Nat.mul_add .. ▸ next, fun i row j column => ?_⟩
  rw [entry, getElem!_unflattened 8 8 (by omega) row column, samples _ (by omega),
    same i row j column, getElem!_unflattened 8 8 (by omega) row column, fresh _ (by omega),
    Array.val_to_slice, Array.val_from_slice length]
  exact congrArg _ (word_congr fun b _ => (stream _ (by omega)).trans (congrArg _ (by omega)))

end Proofs.FrodoKEM
