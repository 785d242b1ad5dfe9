import Proofs.X25519.Dispatch

/-!
# X25519

Each public function of `qedcrypt::x25519` returns what RFC 7748 says, without a panic. `[Cpu]` is
any processor, so the theorems cover every backend and the choice between them. `bytes` and
`firstBytes` turn Rust's `u8`s into the standard's bytes, one for one.

The library makes a public key from a table on the Edwards curve. The theorems equate it with the
standard's ladder on the base point all the same.
-/

namespace Proofs.X25519

open Aeneas qedcrypt qedcrypt.x25519

attribute [local irreducible] Spec.X25519.X25519

/-- The invariant of a private key: it holds its own public key. -/
def Valid (key : PrivateKey) : Prop :=
  bytes key.public._0.val = (Spec.X25519.publicKey (firstBytes 32 key.bytes.val)).toList

/-! ## Public keys and secrets -/

theorem public_new (k : Array U8 32#usize) : PublicKey.new k ⦃ key => key._0 = k ⦄ := spec_ok.2 rfl

theorem public_from_bytes (k : Slice U8) : PublicKey.from_bytes k ⦃ result =>
    if k.val.length = 32 then ∃ key, result = .ok key ∧ key._0.val = k.val
    else result = .error (.WrongLength .PublicKey 32#usize k.len) ⦄ := by
  by_cases sized : k.val.length = 32 <;>
    simp [PublicKey.from_bytes, PublicKey.new, error.sized, Slice.try_into, Slice.to_array, sized]

theorem public_as_bytes (key : PublicKey) : key.as_bytes ⦃ r => r = key._0 ⦄ := spec_ok.2 rfl

theorem public_eq (a b : PublicKey) :
    PublicKey.PartialEq.eq a b ⦃ equal => equal ↔ a._0 = b._0 ⦄ := by
  step* [PublicKey.PartialEq.eq]
  split at * <;> simp_all +decide [Slice.ext_iff, Aeneas.Array.ext_iff]

theorem secret_as_bytes (secret : SharedSecret) : secret.as_bytes ⦃ r => r = secret._0 ⦄ :=
  spec_ok.2 rfl

theorem secret_eq (a b : SharedSecret) :
    SharedSecret.PartialEq.eq a b ⦃ equal => equal ↔ a._0 = b._0 ⦄ :=
  public_eq ⟨a._0⟩ ⟨b._0⟩

/-! ## Private keys -/

theorem private_as_bytes (key : PrivateKey) : key.as_bytes ⦃ r => r = key.bytes ⦄ := spec_ok.2 rfl

theorem private_clone (key : PrivateKey) : PrivateKey.Clone.clone key = ok key := rfl

/-- K_A of section 6.1. -/
theorem public_key_spec {key : PrivateKey} (valid : Valid key) : key.public_key ⦃ r =>
    bytes r._0.val = (Spec.X25519.publicKey (firstBytes 32 key.bytes.val)).toList ⦄ :=
  spec_ok.2 valid

variable [Cpu]

theorem new_spec (k : Array U8 32#usize) :
    PrivateKey.new k ⦃ key => key.bytes = k ∧ Valid key ⦄ :=
  spec_bind (x25519_base_spec k) fun _ valid => spec_ok.2 ⟨rfl, valid⟩

theorem from_bytes_spec (k : Slice U8) : PrivateKey.from_bytes k ⦃ result =>
    if k.val.length = 32 then ∃ key, result = .ok key ∧ key.bytes.val = k.val ∧ Valid key
    else result = .error (.WrongLength .PrivateKey 32#usize k.len) ⦄ := by
  by_cases sized : k.val.length = 32 <;>
    simp [PrivateKey.from_bytes, error.sized, Slice.try_into, Slice.to_array, sized]
  exact spec_bind (new_spec _) fun key ⟨same, valid⟩ => spec_ok.2 ⟨key, rfl, same ▸ rfl, valid⟩

/-! ## The function, and the exchange -/

/-- Section 5. -/
theorem x25519_spec (k u : Array U8 32#usize) : x25519.x25519 k u ⦃ r =>
    bytes r.val = (Spec.X25519.X25519 (firstBytes 32 k.val) (firstBytes 32 u.val)).toList ⦄ :=
  dispatch_spec (ladder.multiply · · · u) ladder_spec

/-- K of section 6.1, and an error exactly when it is all zeros. -/
theorem exchange_spec (key : PrivateKey) (peer : PublicKey) : key.exchange peer ⦃ result =>
    match Spec.X25519.sharedSecret (firstBytes 32 key.bytes.val) (firstBytes 32 peer._0.val) with
    | some K => ∃ secret, result = .ok secret ∧ bytes secret._0.val = K.toList
    | none => result = .error .ZeroSharedSecret ⦄ := by
  rw [Spec.X25519.sharedSecret]
  step [PrivateKey.exchange, x25519_spec] as ⟨secret, same⟩
  generalize Spec.X25519.X25519 _ _ = K at *
  step as ⟨isZero, compared⟩
  replace compared : isZero ↔ K = .replicate 32 0 := by
    rw [compared, ← Vector.toList_inj, ← same, Vector.toList_replicate]
    rfl
  by_cases zero : K = .replicate 32 0 <;> simp only [compared, zero, ↓reduceIte, spec_ok]
  exact ⟨_, rfl, same⟩

end Proofs.X25519
