import Proofs.FrodoKEM.Keys

/-! # Decapsulation with its implicit rejection, on any backend -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem decapsulation Spec Spec.FrodoKEM

attribute [local irreducible] SHAKE Pack Unpack Decode encrypt EncodeSigned DecodeSigned

variable {P : ParameterSet}

private theorem Unpack_eq_iff {n₁ n₂ : Nat} {whole} {o} {C : Matrix (Fin P.q) n₁ n₂} :
    Unpack P n₁ n₂ o whole = C ↔ o = Pack P C whole :=
  ⟨fun same => by rw [← same, Pack_Unpack], fun same => by rw [same, Unpack_Pack]⟩

/-- The draft compares matrices, which are equal exactly when the ciphertexts are. -/
private theorem Decaps_eq {c₁ : Bytes (packedLength P 8 P.n)} {c₂ : Bytes (packedLength P 8 8)}
    {salt : Bytes P.lensalt} {s u : Bytes P.lensec} {pk : PublicKey P} {S : Table}
    (message : Decode P (Unpack P 8 8 c₂ -
      mul (Unpack P 8 P.n c₁) (reduce P.q (transpose (signed 8 P.n S)))) = u) :
    Decaps P (c₁ ++ c₂ ++ salt)
      (s ++ pk ++ EncodeSigned (signed 8 P.n S) ++ SHAKE P pk P.lensec) =
    SHAKE P (c₁ ++ c₂ ++ salt ++
      if c₁ ++ c₂ ++ salt = sealed P pk u salt then (derived P pk u salt).2 else s) P.lensec := by
  simp only [Decaps, split_append, DecodeSigned_signed, message, Unpack_eq_iff, sealed, derived,
    parts_eq_iff, and_true]

variable {T B : Type} {ps : params.ParameterSet T} [set : Implements ps P]
  {ops : backend.MatrixBackend B} [Kernels ops] {b : B} {key : DecapsulationKey ps}
  {sk : SecretKey P}

private theorem bytes_refilled {m n : Nat} {X : Bytes m} {Y : Bytes n} {l left right : List U8}
    (first : bytes left = X.toList) (second : bytes right = Y.toList) (length : l.length = m + n) :
    bytes ((l.setSlice 0 left).setSlice m right) = (X ++ Y).toList := by
  have := length_of_bytes first
  have := length_of_bytes second
  have front := prefix_setSlice (L := []) (l := l) (l' := left) (lo := 0) List.nil_prefix rfl
    (by omega)
  have both := prefix_setSlice (l' := right) (lo := m) front (by simp [*]) (by simp; omega)
  rw [Vector.toList_append, ← first, ← second]
  exact (both.eq_of_length (by simp; omega)).symm

theorem decapsulate_on_spec [Cpu] {source : Slice U8} {c : Ciphertext P}
    (valid : IsDecapsulationKey P key sk) (same : bytes source.val = c.toList) :
    key.decapsulate_on ps ops b source ⦃ r => secretOf P r = Decaps P c sk ⦄ := by
  obtain ⟨s, pk, S, rfl, secret, public_key, holds⟩ := valid.parts
  obtain ⟨front, salt, rfl⟩ := exists_parts c
  obtain ⟨c₁, c₂, rfl⟩ := exists_parts front
  clear valid
  step [DecapsulationKey.decapsulate_on] as ⟨_, middle, _⟩
  refine spec_bind (split_spec same (by rw [packed_wide, packed_square]; omega))
    fun (_, _) ⟨packed, salted⟩ => ?_
  step as ⟨blank, _, _, size, back⟩
  step
  refine with_strip rfl fun _ strip => ?_
  refine spec_bind (decrypt_spec (strip ▸ holds) packed (by scalar_tac)) fun message decrypted => ?_
  generalize u_eq : Decode P _ = u at decrypted
  rw [Decaps_eq u_eq]
  step as ⟨half, _, half_eq, count, restore⟩
  rw [back _ ((List.length_setSlice ..).trans size)] at half_eq
  keep_only half_eq count restore decrypted size salted same secret public_key
  step as ⟨_, tail⟩
  refine spec_bind (copy_spec salted (by rw [tail, List.length_slice]; omega)) fun rest copied => ?_
  have randomness := bytes_refilled decrypted copied size
  refine spec_bind (as_bytes_spec (X := u ++ salt) ?_) fun _ randomness => ?_
  · rwa [restore _ ((List.length_setSlice ..).trans count), Slice.val_setSlice, half_eq, set.lensec]
  keep_only randomness same secret public_key
  step as ⟨_, _, _, length, back⟩
  step
  refine spec_bind (key_encrypt_spec public_key randomness length (by scalar_tac))
    fun (again, k) ⟨resealed, accepted⟩ => ?_
  dsimp only at resealed accepted
  rw [← back again ((length_of_bytes resealed).trans ciphertext_length)] at resealed
  step
  step as ⟨_, seed, _⟩
  step as ⟨_, front⟩
  rw [← seed, ← front] at secret
  refine spec_bind (copy_spec secret (by scalar_tac)) fun _ rejected => ?_
  refine spec_bind (as_bytes_spec resealed) fun _ resealed =>
    spec_bind (ConstantTime.compare_spec same resealed) fun mask verdict => ?_
  refine spec_bind (ConstantTime.select_correct mask _ _ (by split at verdict <;> simp [verdict]))
    fun chosen choice => ?_
  keep_only choice verdict accepted rejected same
  step as ⟨part, part_eq⟩
  have picked : bytes part.val =
      (if c₁ ++ c₂ ++ salt = sealed P pk u salt then (derived P pk u salt).2 else s).toList := by
    have fits : P.lensec ≤ (Array.repeat 32#usize 0#u8).val.length := lensec_bound P
    rw [part_eq, choice, verdict]
    by_cases equal : c₁ ++ c₂ ++ salt = sealed P pk u salt
    · rw [if_pos equal, if_pos equal, if_pos rfl]
      exact bytes_front accepted fits
    · rw [if_neg equal, if_neg equal, if_neg (by decide)]
      exact bytes_front rejected fits
  generalize (if c₁ ++ c₂ ++ salt = sealed P pk u salt then _ else s) = kHat at picked
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (hash_spec (c₁ ++ c₂ ++ salt ++ kHat) _
    (by rw [same, picked, ← Vector.toList_append]) size) fun r hashed => ?_
  rw [← back r (length_of_bytes hashed)] at hashed
  exact spec_ok.2 (firstBytes_eq hashed)

end Proofs.FrodoKEM
