import Aeneas.Extracted.FrodoKEM.Encapsulation
import Proofs.FrodoKEM.Encrypt

/-! # The public key and encapsulation, on any backend -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem encapsulation Spec Spec.FrodoKEM

attribute [local irreducible] SHAKE Pack encrypt

section Draft

variable (P : ParameterSet) (pk : PublicKey P) (u : Bytes P.lensec) (salt : Bytes P.lensalt)

/-- seedSE and k. -/
def derived : Bytes P.lenSE × Bytes P.lensec :=
  split (SHAKE P (SHAKE P pk P.lensec ++ u ++ salt) (P.lenSE + P.lensec))

/-- The ciphertext of `Encaps`. -/
def sealed : Ciphertext P :=
  Pack P (encrypt P pk u (derived P pk u salt).1).1 ++
    Pack P (encrypt P pk u (derived P pk u salt).1).2 ++ salt

theorem Encaps_eq : Encaps P pk u salt =
    (sealed P pk u salt, SHAKE P (sealed P pk u salt ++ (derived P pk u salt).2) P.lensec) := by
  simp only [Encaps, sealed, derived]

end Draft

variable {T B : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-- `key` is the draft's public key `pk`, with its hash. -/
structure IsEncapsulationKey (P : ParameterSet) (key : EncapsulationKey ps) (pk : PublicKey P) :
    Prop where
  encoding : bytes (items ps.toParameters.EncapsulationKeyBytes_Buffer key.bytes) = pk.toList
  hash : bytes (items ps.SecretBytes_Buffer key.hash) = (SHAKE P pk P.lensec).toList

/-- The bytes of a ciphertext. Any value of the type is one. -/
def ciphertextOf (P : ParameterSet) (c : values.Ciphertext ps) : Ciphertext P :=
  firstBytes _ (items ps.toParameters.CiphertextBytes_Buffer c._0)

/-- The bytes of a shared secret. -/
def secretOf (P : ParameterSet) (secret : values.SharedSecret ps) : Bytes P.lensec :=
  firstBytes _ (items ps.SecretBytes_Buffer secret._0)

/-- `Encaps` with the randomness `u ‖ salt`. -/
def encapsWith (P : ParameterSet) (pk : PublicKey P) (randomness : List U8) :
    Ciphertext P × Bytes P.lensec :=
  let parts := split (firstBytes (P.lensec + P.lensalt) randomness)
  Encaps P pk parts.1 parts.2

/-- A buffer that is known to hold `X` lends those bytes. -/
theorem as_bytes_spec {S : Type} {buffer : storage.Buffer S U8} {m n : Nat} [Buffers buffer n]
    {x : S} {X : Bytes m} (same : bytes (items buffer x) = X.toList) :
    buffer.as_slice x ⦃ r => bytes r.val = X.toList ⦄ :=
  spec_mono (Buffers.as_slice x) fun _ ⟨all, _⟩ => all ▸ same

theorem ciphertext_length : packedLength P 8 P.n + packedLength P 8 8 + P.lensalt =
    P.D * P.n + 8 * P.D + P.lensalt := by
  rw [packed_wide, packed_square]

variable [set : Implements ps P] {ops : backend.MatrixBackend B} [Kernels ops] {b : B}
  {key : EncapsulationKey ps} {pk : PublicKey P}

theorem compute_hash_spec
    (same : bytes (items ps.toParameters.EncapsulationKeyBytes_Buffer key.bytes) = pk.toList) :
    key.compute_hash ps ops b ⦃ r => IsEncapsulationKey P r pk ⦄ := by
  refine spec_bind (as_bytes_spec same) fun _ message => ?_
  step as ⟨_, _, _, size, back⟩
  exact spec_bind (hash_spec pk _ ((List.append_nil _).trans message) size) fun r hashed =>
    spec_ok.2 ⟨same, (congrArg bytes (back r (length_of_bytes hashed))).trans hashed⟩

variable [Cpu] {randomness : Slice U8}

theorem key_encrypt_spec {c k : Slice U8} {u : Bytes P.lensec} {salt : Bytes P.lensalt}
    (valid : IsEncapsulationKey P key pk) (same : bytes randomness.val = (u ++ salt).toList)
    (length : c.val.length = P.D * P.n + 8 * P.D + P.lensalt) (size : k.val.length = P.lensec) :
    key.encrypt ps ops b randomness c k ⦃ r => bytes r.1.val = (sealed P pk u salt).toList ∧
      bytes r.2.val = (derived P pk u salt).2.toList ⦄ := by
  refine spec_bind (split_spec same set.lensec) fun (_, _) ⟨message, salted⟩ => ?_
  step as ⟨len, len_eq⟩
  refine spec_bind (as_bytes_spec valid.hash) fun _ hashed => ?_
  step
  refine spec_bind (hash_spec (SHAKE P pk P.lensec ++ u ++ salt) (P.lenSE + P.lensec)
    (by simp only [hashed, same, Vector.toList_append, List.append_assoc]) (by scalar_tac))
    fun output both => ?_
  have count := length_of_bytes both
  rw [← append_split (SHAKE ..), ← derived] at both
  rw [sealed]
  generalize derived P pk u salt = parts at both
  obtain ⟨first, second⟩ := bytes_parts both
  step as ⟨secret, secret_eq⟩
  rw [slice_front (by omega) (by scalar_tac), len_eq, ← count] at secret_eq
  rw [← secret_eq] at second
  refine spec_bind (Slice.copy_from_slice_spec (size.trans (length_of_bytes second).symm)) ?_
  rintro _ rfl
  step as ⟨mid, middle, _⟩
  refine spec_bind (cut_spec _ _ (by omega) length) fun (_, _) ⟨front, back⟩ => ?_
  refine spec_bind (as_bytes_spec valid.encoding) fun _ encoding => ?_
  step as ⟨seed, seed_eq⟩
  rw [slice_front (by omega) (by scalar_tac)] at seed_eq
  rw [← seed_eq] at first
  refine spec_bind (encrypt_spec encoding message first front) fun _ encrypted => ?_
  refine spec_bind (Slice.copy_from_slice_spec (back.trans (length_of_bytes salted).symm)) ?_
  rintro _ rfl
  exact spec_ok.2 ⟨bytes_joined (mid := mid) encrypted salted (length.trans ciphertext_length.symm),
    second⟩

theorem encapsulate_on_spec (valid : IsEncapsulationKey P key pk)
    (length : randomness.val.length = P.lensec + P.lensalt) :
    key.encapsulate_on ps ops b randomness ⦃ r =>
      (ciphertextOf P r.1, secretOf P r.2) = encapsWith P pk randomness.val ⦄ := by
  have same := bytes_firstBytes length
  obtain ⟨u, salt, parts⟩ := exists_parts (firstBytes (P.lensec + P.lensalt) randomness.val)
  simp only [encapsWith, parts, split_append, Encaps_eq] at same ⊢
  step [EncapsulationKey.encapsulate_on] as ⟨_, _, _, length, restore⟩
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (key_encrypt_spec valid same length size) fun (c, k) ⟨first, second⟩ => ?_
  dsimp only at first second
  rw [← restore c ((length_of_bytes first).trans ciphertext_length)] at first
  rw [← back k (length_of_bytes second)] at second
  refine spec_bind (as_bytes_spec first) fun _ left =>
    spec_bind (as_bytes_spec second) fun _ right => ?_
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (hash_spec (sealed P pk u salt ++ (derived P pk u salt).2) _
    (by rw [left, right, ← Vector.toList_append]) size) fun secret hashed => spec_ok.2 ?_
  rw [← back secret (length_of_bytes hashed)] at hashed
  exact Prod.ext (firstBytes_eq first) (firstBytes_eq hashed)

end Proofs.FrodoKEM
