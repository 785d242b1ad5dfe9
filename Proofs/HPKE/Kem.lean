import Aeneas.Extracted.HPKE.Kem
import Proofs.HPKE.Labeled

/-! # The contracts of `Kem`, and what a mode gives a KEM -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kem Spec
open Spec.HPKE (KEM ModeInputs VerifyPSKInputs)
open mlkem.values (SharedSecret)

/-- What `encap` must return. -/
def Sends (kem : KEM) (pkR : Bytes kem.Npk) (skS : Option (Bytes kem.Nsk)) (randomness : Slice U8)
    (r : Except error.Error SharedSecret × Encapsulation) : Prop :=
  if randomness.val.length = kem.Nrandom then
    Returns encapErrors r.1 (kem.EncapFrom pkR (firstBytes _ randomness.val) skS)
      fun secret sent => bytes secret._0.val = sent.1.toList ∧ Encloses r.2 sent.2.toList
  else r.1 = .error (randomnessError kem skS.isSome randomness)

/-- What `decap` must return. -/
def Receives (kem : KEM) (skR : Bytes kem.Nsk) (pkS : Option (Bytes kem.Npk)) (enc : Slice U8)
    (result : Except error.Error SharedSecret) : Prop :=
  Returns (decapErrors kem enc) result (kem.DecapFrom (bytes enc.val) skR pkS)
    fun secret expected => bytes secret._0.val = expected.toList

variable {K : Type}

/-- The value `k` of a type that implements `Kem` is the standard's `kem`, on the keys that
`IsPublic` and `IsPrivate` relate. -/
class Encapsulates (ops : Kem K) (k : K) (kem : outParam KEM)
    (IsPublic : outParam (ops.toOperations.PublicKey → Bytes kem.Npk → Prop))
    (IsPrivate : outParam (ops.toOperations.PrivateKey → Bytes kem.Nsk → Prop)) : Prop where
  id : ops.id k ⦃ r => r.val = kem.id ⦄
  lengths : ops.encapsulation_len k ⦃ r => r.val = kem.Nenc ⦄ ∧
    ops.randomness_len k ⦃ r => r.val = kem.Nrandom ⦄
  public_of {key sk} : IsPrivate key sk →
    ops.toOperations.public_of key ⦃ r => IsPublic r (kem.pk sk) ⦄
  public_bytes {key pk} : IsPublic key pk →
    ops.toOperations.public_bytes key ⦃ r => bytes r.val = pk.toList ⦄
  encap {key pkR sender skS randomness enc} : IsPublic key pkR → Option.Rel IsPrivate sender skS →
    (ops.toOperations.encap k key sender randomness enc).spec (Sends kem pkR skS randomness)
  decap {key skR sender pkS enc} : IsPrivate key skR → Option.Rel IsPublic sender pkS →
    (ops.toOperations.decap k key sender enc).spec (Receives kem skR pkS enc)

/-- `key` is written out as `B`. -/
abbrev Stores (ops : Kem K) (key : ops.toOperations.PrivateKey) {n : Nat} (B : Bytes n) : Prop :=
  ops.toOperations.private_bytes key ⦃ r => r.map (bytes ·.val) = some B.toList ⦄

/-- The keys of `k` are made, read and written as those of `kem` are. -/
class HasKeys (ops : Kem K) (k : K) (kem : outParam KEM)
    (IsPublic : outParam (ops.toOperations.PublicKey → Bytes kem.Npk → Prop))
    (IsPrivate : outParam (ops.toOperations.PrivateKey → Bytes kem.Nsk → Prop)) : Prop where
  derive_key ikm : ops.toOperations.derive_key k ikm ⦃ key =>
    ∃ sk, kem.DeriveKeyPair (bytes ikm.val) = .ok (sk, kem.pk sk) ∧ IsPrivate key sk ∧
      Stores ops key (kem.SerializePrivateKey sk) ⦄
  private_bytes {key sk} : IsPrivate key sk →
    ∃ B, Stores ops key B ∧ kem.SerializePrivateKey B = kem.SerializePrivateKey sk
  parse_private input : ops.toOperations.parse_private k input ⦃ result =>
    if input.val.length = kem.Nsk then
      let sk := kem.SerializePrivateKey (firstBytes _ input.val)
      ∃ key, result = .ok key ∧ IsPrivate key sk ∧ Stores ops key sk
    else result = .error (privateKeyError kem input) ⦄
  parse_public input : ops.toOperations.parse_public k input ⦃ result =>
    if input.val.length = kem.Npk then
      (∃ key, result = .ok key ∧ IsPublic key (firstBytes _ input.val)) ∨
        result = .error (.UnreducedCoefficient .EncapsulationKey) ∧
        ∀ random, kem.Encap (firstBytes _ input.val) random = .error .EncapError
    else result = .error (publicKeyError kem input) ⦄

theorem set_spec {enc : Encapsulation} {source : Slice U8} {n : Nat} {B : Bytes n}
    (same : bytes source.val = B.toList) (fits : n ≤ 1568) :
    enc.set source ⦃ r => Encloses r B.toList ⦄ := by
  have := length_of_bytes same
  step [Encapsulation.set]
  step as ⟨_, copied⟩
  subst copied
  refine spec_ok.2 (spec_mono (Array.subslice_spec (by scalar_tac)) fun _ part => ?_)
  exact part ▸ XWing.bytes_front (XWing.prefix_written same (by simpa)) (by simpa using this.symm)

theorem Encloses.length {enc : Encapsulation} {B : List Byte} (valid : Encloses enc B) :
    B.length = enc.len.val := by
  obtain ⟨_, returns, rfl⟩ := valid
  simp only [Encapsulation.as_bytes, Array.subslice, Slice.subslice] at returns
  split at returns <;> cases returns
  scalar_tac

/-- Every mode passes `VerifyPSKInputs`. -/
theorem parts_spec {Key B : Type} {IsKey : Key → B → Prop} {mode : hpke.mode.Mode Key}
    {MODE : ModeInputs B} (same : IsMode IsKey mode MODE) :
    mode.parts Key ⦃ r => byte r.1 = MODE.mode.value ∧ Option.Rel IsKey r.2.1 MODE.key ∧
      MODE.psk = bytes r.2.2.key.val ∧ MODE.psk_id = bytes r.2.2.id.val ∧
      VerifyPSKInputs MODE.mode (bytes r.2.2.key.val) (bytes r.2.2.id.val) = .ok () ⦄ := by
  have verified {psk mode} (valid : IsPsk psk) (needed : mode = .psk ∨ mode = .auth_psk) :
      VerifyPSKInputs mode (bytes psk.key.val) (bytes psk.id.val) = .ok () := by
    obtain rfl | rfl := needed <;>
      simp [VerifyPSKInputs, HPKE.default_psk, HPKE.default_psk_id, bytes, valid.1, valid.2] <;> rfl
  cases same with
  | base => exact spec_ok.2 ⟨rfl, .none, rfl, rfl, rfl⟩
  | psk valid => exact spec_ok.2 ⟨rfl, .none, rfl, rfl, verified valid (.inl rfl)⟩
  | auth key => exact spec_ok.2 ⟨rfl, .some key, rfl, rfl, rfl⟩
  | authPsk key valid => exact spec_ok.2 ⟨rfl, .some key, rfl, rfl, verified valid (.inr rfl)⟩

end Proofs.HPKE
