import Proofs.FrodoKEM.PKE

/-! # FrodoPKE: encryption, on any backend -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix Spec Spec.FrodoKEM

attribute [local irreducible] SHAKE Pack Unpack modq

variable {P : ParameterSet} {seedA : Bytes 16} {seedSE : Bytes P.lenSE}

private theorem encrypt_eq {b : Bytes (packedLength P P.n 8)} {u : Bytes P.lensec}
    {packed message M} (key : bytes packed = b.toList) (same : bytes message = u.toList)
    (input : 0x96 :: seedSE.toList = M) :
    encrypt P (seedA ++ b) u seedSE =
      (modq P 8 P.n fun i k => total (fun j => drawn P M 0 P.n i j * publicMatrix P seedA j k) P.n +
        drawn P M (0 + 8 * P.n) P.n i k,
      modq P 8 8 fun i k => total (fun j => drawn P M 0 P.n i j * unpacked P packed 8 j k) P.n +
        drawn P M (0 + (8 * P.n + 8 * P.n)) 8 i k + encoded P message i k) := by
  have draws := input ▸ draws_randomStrings 0x96 seedSE (8 * P.n + 8 * P.n + 8 * 8)
  simp only [encrypt, split_append, draws.left.left.matrix, draws.left.right.matrix,
    draws.right.matrix, reduce_signed, Gen_eq, Unpack_eq key rfl, Encode_eq same, modq_mul,
    modq_add]

variable {T B : Type} {ps : params.ParameterSet T} [set : Implements ps P] [Cpu]
  {ops : backend.MatrixBackend B} [kernels : Kernels ops] {b : B} {a : generator.Generator}
  {S : Table}

/-- The loop that adds S′A to E′, eight rows of A at a time. -/
private theorem mask_spec {count : Usize} {secret errors strip : ps.toParameters.Strip} {columns}
    {E : Table} (generates : Generates P seedA a) (count_eq : count.val = P.n / 8)
    (secrets : Holds P (items ps.toParameters.Strip_Buffer secret) S)
    (start : Holds P (items ps.toParameters.Strip_Buffer errors) E) :
    forRange 0#usize count (errors, strip, columns) (pke.encrypt.loop0 ps ops b secret a) ⦃ r =>
      ∀ i < 8, ∀ k < P.n, cell (items ps.toParameters.Strip_Buffer r.1) i k =
        total (fun j => S i j * publicMatrix P seedA j k) P.n + E i k ⦄ := by
  have whole := (n_bounds P).2.2
  have := (tiles_bounds P).2
  refine spec_mono (count_spec _ (fun n (r : ps.toParameters.Strip × _) => ∀ i < 8, ∀ k < P.n,
    cell (items ps.toParameters.Strip_Buffer r.1) i k =
      total (fun j => S i j * publicMatrix P seedA j k) (8 * n) + E i k) count_eq
    (fun i row k column => (start.inside i row k column).trans (BitVec.zero_add _).symm)
    fun group (sum, _, _) inside before => ?_) fun _ all => ?_
  case refine_2 => simpa only [show 8 * (P.n / 8) = P.n by omega] using all
  step [pke.encrypt.loop0] as ⟨first, first_eq⟩
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (rows_spec generates (by omega) size) fun rows ⟨size, cells⟩ => ?_
  refine with_strip rfl fun s same => ?_
  rw [← same] at secrets
  refine spec_bind (read_columns_spec (by rw [secrets.length]; omega)) fun _ weights => ?_
  refine with_strip (back rows size) fun x same => ?_
  rw [← same] at size cells
  step as ⟨_, _, old, length, restore⟩
  refine spec_bind (kernels.add_product (size.trans length.symm)) fun new ⟨kept, added⟩ =>
    spec_ok.2 fun i row k column => ?_
  dsimp only at before ⊢
  rw [restore new (kept.trans length), added i row k (by omega), old, before i row k column,
    Nat.mul_succ, total_split (m := 8 * group.val), BitVec.add_assoc, BitVec.add_comm (E i k),
    ← BitVec.add_assoc]
  refine congrArg (_ + · + _) (total_congr fun j low => ?_)
  rw [weights i row j low, secrets.inside i row _ (by omega), cells j low k column, first_eq]

theorem encrypt_spec {key message seed c : Slice U8} {pk : PublicKey P} {u : Bytes P.lensec}
    (public_key : bytes key.val = pk.toList) (plain : bytes message.val = u.toList)
    (same : bytes seed.val = seedSE.toList) (length : c.val.length = P.D * P.n + 8 * P.D) :
    pke.encrypt ps ops b key message seed c ⦃ r => bytes r.val =
      (Pack P (encrypt P pk u seedSE).1 ++ Pack P (encrypt P pk u seedSE).2).toList ⦄ := by
  obtain ⟨seedA, packed, rfl⟩ := exists_parts pk
  obtain ⟨M, input⟩ : ∃ M, 0x96 :: seedSE.toList = M := ⟨_, rfl⟩
  refine spec_bind (split_spec public_key rfl) fun (_, right) ⟨front, rest⟩ => ?_
  simp only [encrypt_eq rest plain input]
  step as ⟨mid, middle⟩
  refine spec_bind (cut_spec _ _ middle length) fun (_, _) ⟨size₁, size₂⟩ => ?_
  refine spec_bind shake_new_spec fun _ fresh => ?_
  refine spec_bind (shake_start_spec (M := M) fresh ((congrArg (0x96 :: ·) same).trans input))
    fun _ reading => ?_
  step as ⟨_, _, blank, _, back⟩
  refine spec_bind (sample_strip_spec 0 reading (blank ▸ holds_blank ps))
    fun (_, S) ⟨reading, secrets⟩ => ?_
  rw [← back S secrets.length] at secrets
  step as ⟨_, _, blank, _, back⟩
  refine spec_bind (sample_strip_spec _ reading (blank ▸ holds_blank ps))
    fun (_, E) ⟨reading, errors⟩ => ?_
  rw [← back E errors.length] at errors
  refine spec_bind (sample_square_spec _ reading) fun (_, _) ⟨_, square⟩ => ?_
  refine spec_bind (generator_new_spec front) fun a generates => ?_
  step as ⟨_, count⟩
  refine spec_bind (mask_spec generates count secrets errors) fun (_, _, _) masked => ?_
  refine with_strip rfl fun _ same => ?_
  refine spec_bind (pack_strip_spec _ (same ▸ length_items) size₁ (same ▸ masked)) fun _ first => ?_
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (unpack_transposed_spec size ((length_of_bytes rest).trans (packed_tall P)))
    fun columns ⟨size, cells⟩ => ?_
  refine with_strip rfl fun x same => ?_
  rw [← same] at secrets
  refine with_strip (back columns size) fun y same => ?_
  rw [← same] at size cells
  refine spec_bind (kernels.add_dot_products (secrets.length.trans size.symm)) fun _ added => ?_
  refine spec_bind (add_message_spec (length_of_bytes plain)) fun _ encoded => ?_
  refine spec_bind (pack_square_spec (Nat.le_of_eq size₂.symm)) fun _ ⟨kept, fields⟩ => ?_
  iterate 4 step
  refine spec_ok.2 (bytes_joined (mid := mid) first
    (bytes_eq_Pack (by rw [kept, size₂, packed_square]) rfl
    fun i row k column => ?_) (by rw [length, packed_wide, packed_square]))
  rw [unpacked_narrow column, fields i row k column, encoded i row k column, added i row k column,
    square i row k column, BitVec.add_comm (drawn ..), Nat.add_assoc, secrets.length]
  simp only [BitVec.mul_comm (cell x.val ..), BitVec.mul_comm (drawn ..)]
  rw [secrets.dot row (cells k column)]

end Proofs.FrodoKEM
