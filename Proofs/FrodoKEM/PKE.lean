import Proofs.FrodoKEM.Generator
import Proofs.FrodoKEM.Message
import Proofs.FrodoKEM.Noise
import Proofs.FrodoKEM.Strings

/-! # FrodoPKE: key generation and decryption, on any backend -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix Spec Spec.FrodoKEM

attribute [local irreducible] SHAKE Pack Unpack Decode

/-! ## The draft's steps on tables -/

section Tables

variable (P : ParameterSet) (seedA : Bytes 16) (seedSE : Bytes P.lenSE)

/-- Sᵀ. -/
def secretMatrix : Table := drawn P (0x5F :: seedSE.toList) 0 P.n

/-- B = AS + E. -/
def keyMatrix : Table := fun i k =>
  total (fun j => publicMatrix P seedA i j * secretMatrix P seedSE k j) P.n +
    drawn P (0x5F :: seedSE.toList) (0 + 8 * P.n) 8 i k

/-- The public key of `KeyGenInternal`. -/
def publicKeyOf (z : Bytes 16) : PublicKey P :=
  SHAKE P z 16 ++ Pack P (modq P P.n 8 (keyMatrix P (SHAKE P z 16) seedSE))

theorem KeyGenInternal_eq (s : Bytes P.lensec) (z : Bytes 16) : KeyGenInternal P s seedSE z =
    (publicKeyOf P seedSE z, s ++ publicKeyOf P seedSE z ++
      EncodeSigned (signed 8 P.n (secretMatrix P seedSE)) ++
      SHAKE P (publicKeyOf P seedSE z) P.lensec) := by
  have draws := draws_randomStrings 0x5F seedSE (8 * P.n + P.n * 8)
  unfold publicKeyOf keyMatrix secretMatrix
  simp only [KeyGenInternal, draws.left.matrix, draws.right.matrix, transpose_signed, reduce_signed,
    Gen_eq, modq_mul, modq_add]

end Tables

variable {T B : Type} {ps : params.ParameterSet T} {P : ParameterSet} [set : Implements ps P]
  {ops : backend.MatrixBackend B} [kernels : Kernels ops] {b : B} {seedA : Bytes 16}
  {seedSE : Bytes P.lenSE} {group : Usize} {st : Slice Tile} {S : Table}

/-! ## Steps that recur -/

/-- `packed[8 * P::D * group..]`, and then `rest`. -/
theorem with_eight_groups {β : Type} {post : β → Prop} {packed : Slice U8}
    {rest : Usize → Slice U8 → Result β} (inside : group.val < P.n / 8)
    (length : packed.val.length = P.D * P.n)
    (next : ∀ start part, start.val = P.D * (8 * group.val) →
      start.val + part.val.length = packed.val.length → 8 * P.D ≤ part.val.length →
      (∀ p < 8 * P.D, part.val[p]! = packed.val[start.val + p]!) → (rest start part).spec post) :
    (do let size ← 8#usize * ps.toParameters.D
        let start ← size * group
        packed.subslice start packed.len >>= rest start).spec post := by
  have room : P.D * (8 * group.val + 8) ≤ P.D * P.n := Nat.mul_le_mul_left _ (by omega)
  rw [Nat.mul_add] at room
  step as ⟨size, size_eq⟩
  have product : size.val * group.val = P.D * (8 * group.val) := by rw [size_eq]; ac_rfl
  step as ⟨start, start_eq⟩
  step as ⟨part, part_eq⟩
  refine next start part (by omega) (by scalar_tac) (by scalar_tac) fun p _ => ?_
  rw [part_eq, List.getElem!_slice (by omega)]

include set in
theorem with_strip {β : Type} {post : β → Prop} {strip : ps.toParameters.Strip}
    {rest : Slice Tile → Result β} {l : List Tile}
    (same : items ps.toParameters.Strip_Buffer strip = l)
    (next : ∀ s : Slice Tile, s.val = l → (rest s).spec post) :
    (ps.toParameters.Strip_Buffer.as_slice strip >>= rest).spec post :=
  spec_bind (Buffers.as_slice strip) fun s ⟨all, _⟩ => next s (all.trans same)

/-- Adds the product of eight rows `X` and the matrix S, whose transpose is `st`. -/
theorem dot_spec {x : Slice Tile} {square : Square} (X : Table) (holds : Holds P st.val S)
    (length : x.val.length = tiles P) (same : ∀ i < 8, ∀ j < P.n, cell x.val i j = X i j) :
    ops.add_dot_products b x st square ⦃ r => ∀ i < 8, ∀ k < 8,
      entry r i k = entry square i k + total (fun j => X i j * S k j) P.n ⦄ :=
  spec_mono (kernels.add_dot_products (length.trans holds.length.symm))
    fun _ all i row k column => by rw [all i row k column, length, holds.dot column (same i row)]

/-! ## Decryption -/

theorem decrypt_spec {c u : Slice U8} {c₁ : Bytes (packedLength P 8 P.n)}
    {c₂ : Bytes (packedLength P 8 8)} (holds : Holds P st.val S)
    (same : bytes c.val = (c₁ ++ c₂).toList) (length : u.val.length = P.lensec) :
    pke.decrypt ps ops b st c u ⦃ r => bytes r.val = (Decode P (Unpack P 8 8 c₂ -
      mul (Unpack P 8 P.n c₁) (reduce P.q (transpose (signed 8 P.n S))))).toList ⦄ := by
  step [pke.decrypt] as ⟨_, middle⟩
  refine spec_bind (split_spec same (middle.trans (packed_wide P).symm))
    fun (left, right) ⟨first, second⟩ => ?_
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (unpack_strip_spec size ((length_of_bytes first).trans (packed_wide P)))
    fun strip ⟨size, cells⟩ => ?_
  refine spec_bind (unpack_square_spec (by rw [length_of_bytes second, packed_square]; omega))
    fun _ entries => ?_
  step as ⟨_, negated⟩
  refine with_strip (back strip size) fun _ same => ?_
  rw [← same] at size cells
  refine spec_bind (dot_spec _ holds size cells) fun _ added => ?_
  step as ⟨_, restored⟩
  refine spec_bind (decode_message_spec length) fun _ decoded => spec_ok.2 ?_
  rw [decoded, Unpack_eq first (n_bounds P).2.2, Unpack_eq second rfl, transpose_signed,
    reduce_signed, modq_mul, modq_sub]
  refine congrArg (fun C => (Decode P C).toList) (modq_congr fun i row k column => congrArg _ ?_)
  rw [restored i row k column, added i row k column, negated i row k column, entries i row k column,
    unpacked_narrow column, BitVec.neg_add, BitVec.neg_neg]

variable [Cpu] {a : generator.Generator}

/-! ## Key generation -/

/-- The first `8 · n` rows of B are packed, and those of E drawn. -/
private def Generated (P : ParameterSet) (seedA : Bytes 16) (seedSE : Bytes P.lenSE) (n : Nat)
    (packed : List U8) (random : shake.Shake) : Prop :=
  packed.length = P.D * P.n ∧
    Reading P (0x5F :: seedSE.toList) (2 * (0 + 8 * P.n + 64 * n)) random ∧
    ∀ i < 8 * n, ∀ k < 8, residue P (field P packed i k) = residue P (keyMatrix P seedA seedSE i k)

private theorem key_rows_spec {state} (generates : Generates P seedA a)
    (holds : Holds P st.val (secretMatrix P seedSE)) (inside : group.val < P.n / 8)
    (before : Generated P seedA seedSE group.val state.1.val state.2.1) :
    pke.key_gen.loop0 ps ops b a st group state ⦃ r =>
      Generated P seedA seedSE (group.val + 1) r.1.val r.2.1 ⦄ := by
  obtain ⟨packed, random, strip, square⟩ := state
  obtain ⟨length, reading, before⟩ := before
  dsimp only at length before
  refine spec_bind (sample_square_spec _ reading) fun (_, _) ⟨next, errors⟩ => ?_
  step as ⟨first, first_eq⟩
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (rows_spec generates (by omega) size) fun rows ⟨size, cells⟩ => ?_
  refine with_strip (back rows size) fun _ same => ?_
  rw [← same] at size cells
  refine spec_bind (dot_spec _ holds size cells) fun _ added => ?_
  refine with_eight_groups inside length fun start part start_eq whole enough _ => ?_
  refine spec_bind (pack_square_spec enough) fun new ⟨size, fields⟩ =>
    spec_ok.2 ⟨(List.length_setSlice ..).trans length, next, fun i _ k column => ?_⟩
  by_cases old : i < 8 * group.val
  · have : P.D * i + P.D ≤ P.D * (8 * group.val) := Nat.mul_le_mul_left _ old
    rw [← before i old k column]
    exact congrArg _ (field_congr fun p _ => List.getElem!_setSlice_outside (by omega))
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
  have row : i < 8 := by omega
  have : P.D * i + P.D ≤ P.D * 8 := Nat.mul_le_mul_left _ row
  rw [field_congr (l' := new.val) (g' := i) fun p _ => ?_, fields i row k column,
    added i row k column, errors i row k column, first_eq, BitVec.add_comm, keyMatrix, drawn, drawn,
    Nat.mul_add 8, ← Nat.mul_assoc, ← Nat.add_assoc]
  rw [Nat.mul_add, Slice.val_setSlice, List.getElem!_setSlice_inside (by omega)]
  exact congrArg (new.val[·]!) (by omega)

theorem key_gen_spec {seed source pk : Slice U8} {z : Bytes 16}
    (first : bytes seed.val = seedSE.toList) (second : bytes source.val = z.toList)
    (length : pk.val.length = 16 + P.D * P.n) (blank : Holds P st.val S) :
    pke.key_gen ps ops b seed source pk st ⦃ r =>
      bytes r.1.val = (publicKeyOf P seedSE z).toList ∧
        Holds P r.2.val (secretMatrix P seedSE) ⦄ := by
  refine spec_bind (cut_spec 16 _ rfl length) fun (_, _) ⟨front, back⟩ => ?_
  refine spec_bind (hash_spec z 16 ((List.append_nil _).trans second) front) fun _ hashed => ?_
  refine spec_bind (generator_new_spec hashed) fun a generates => ?_
  refine spec_bind shake_new_spec fun _ fresh => ?_
  refine spec_bind (shake_start_spec (M := 0x5F :: seedSE.toList) fresh
    (congrArg (0x5F :: ·) first)) fun _ reading => ?_
  refine spec_bind (sample_strip_spec 0 reading blank) fun (_, st) ⟨reading, holds⟩ => ?_
  step as ⟨_, count⟩
  refine spec_bind (count_spec _ (fun n (s : Slice U8 × shake.Shake × _) =>
    Generated P (SHAKE P z 16) seedSE n s.1.val s.2.1) count ⟨back, reading, nofun⟩
    fun _ _ => key_rows_spec generates holds) fun (_, _, _, _) ⟨size, _, all⟩ => ?_
  have := (n_bounds P).2.2
  refine spec_ok.2 ⟨bytes_joined (mid := params.SEED_A_LEN) hashed
    (bytes_eq_Pack (size.trans (packed_tall P).symm) rfl
    fun i _ k column => ?_) (by rw [length, packed_tall]), holds⟩
  rw [unpacked_narrow column, all i (by omega) k column]

end Proofs.FrodoKEM
