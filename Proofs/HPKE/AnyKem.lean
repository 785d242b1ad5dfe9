import Aeneas.Extracted.HPKE.Kem.Any
import Proofs.HPKE.DHKEM
import Proofs.HPKE.PostQuantum

/-! # The KEM that is chosen at run time meets the contracts of the one that it names -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kem hpke.kem.any Spec
open Spec.HPKE (KEM)
open Proofs.MLKEM (IsChecked)

/-- The standard's KEM for one that is chosen at run time. -/
def kemOf : AnyKem → KEM
  | .DhKemX25519 => .DHKEM_X25519
  | .MlKem512 => .ML_KEM .ML_KEM_512
  | .MlKem768 => .ML_KEM .ML_KEM_768
  | .MlKem1024 => .ML_KEM .ML_KEM_1024
  | .XWing => .MLKEM768_X25519

/-- `key` is of the variant `wrap`, and the key inside is `B`. -/
def Wrapped {Inner Any β : Type} (wrap : Inner → Any) (IsKey : Inner → β → Prop) (key : Any)
    (B : β) : Prop :=
  ∃ inner, key = wrap inner ∧ IsKey inner B

def IsAnyPublic : (k : AnyKem) → AnyPublicKey → Bytes (kemOf k).Npk → Prop
  | .DhKemX25519 => Wrapped .DhKemX25519 IsDHPublic
  | .MlKem512 => Wrapped .MlKem512 (IsChecked .ML_KEM_512)
  | .MlKem768 => Wrapped .MlKem768 (IsChecked .ML_KEM_768)
  | .MlKem1024 => Wrapped .MlKem1024 (IsChecked .ML_KEM_1024)
  | .XWing => Wrapped .XWing XWing.IsPublic

def IsAnyPrivate : (k : AnyKem) → AnyPrivateKey → Bytes (kemOf k).Nsk → Prop
  | .DhKemX25519 => Wrapped .DhKemX25519 IsDHPrivate
  | .MlKem512 => Wrapped .MlKem512 (IsSeeded .ML_KEM_512)
  | .MlKem768 => Wrapped .MlKem768 (IsSeeded .ML_KEM_768)
  | .MlKem1024 => Wrapped .MlKem1024 (IsSeeded .ML_KEM_1024)
  | .XWing => Wrapped .XWing XWing.IsPrivate

variable [Cpu]

/-- On keys of the variants `pub` and `priv`, the variant `any` calls the methods of `k`. -/
structure Forwards {K : Type} (any : AnyKem) (ops : Kem K) (k : K)
    (pub : ops.toOperations.PublicKey → AnyPublicKey)
    (priv : ops.toOperations.PrivateKey → AnyPrivateKey) : Prop where
  id : AnyKem.Kem.id any = ops.id k := by rfl
  encapsulation_len : AnyKem.Kem.encapsulation_len any = ops.encapsulation_len k := by rfl
  randomness_len : AnyKem.Kem.randomness_len any = ops.randomness_len k := by rfl
  public_of : ∀ key, AnyKem.Kem.toOperations.public_of (priv key) =
    (do ok (pub (← ops.toOperations.public_of key))) := by intro; rfl
  public_bytes : ∀ key, AnyKem.Kem.toOperations.public_bytes (pub key) =
    ops.toOperations.public_bytes key := by intro; rfl
  private_bytes : ∀ key, AnyKem.Kem.toOperations.private_bytes (priv key) =
    ops.toOperations.private_bytes key := by intro; rfl
  derive_key : ∀ ikm, AnyKem.Kem.toOperations.derive_key any ikm =
    (do ok (priv (← ops.toOperations.derive_key k ikm))) := by intro; rfl
  parse_private : ∀ input, AnyKem.Kem.toOperations.parse_private any input =
    (do Except.map_with (← ops.toOperations.parse_private k input) (ok <| priv ·)) := by intro; rfl
  parse_public : ∀ input, AnyKem.Kem.toOperations.parse_public any input =
    (do Except.map_with (← ops.toOperations.parse_public k input) (ok <| pub ·)) := by intro; rfl
  encap : ∀ key sender, AnyKem.Kem.toOperations.encap any (pub key) (Option.map priv sender) =
    ops.toOperations.encap k key sender := by rintro _ (_ | _) <;> rfl
  decap : ∀ key sender, AnyKem.Kem.toOperations.decap any (priv key) (Option.map pub sender) =
    ops.toOperations.decap k key sender := by rintro _ (_ | _) <;> rfl

omit [Cpu] in
private theorem unwrap_sender {Inner Any β : Type} {wrap : Inner → Any} {IsKey : Inner → β → Prop}
    {sender B} (related : Option.Rel (Wrapped wrap IsKey) sender B) :
    ∃ inner, sender = Option.map wrap inner ∧ Option.Rel IsKey inner B := by
  obtain ⟨_, rfl, valid⟩ | _ := related
  · exact ⟨some _, rfl, .some valid⟩
  · exact ⟨none, rfl, .none⟩

section

variable {K : Type} {any : AnyKem} {ops : Kem K} {k : K} {kem : KEM}
  {pub : ops.toOperations.PublicKey → AnyPublicKey}
  {priv : ops.toOperations.PrivateKey → AnyPrivateKey}
  {IsPublic : ops.toOperations.PublicKey → Bytes kem.Npk → Prop}
  {IsPrivate : ops.toOperations.PrivateKey → Bytes kem.Nsk → Prop}

theorem Forwards.encapsulates (same : Forwards any ops k pub priv)
    (inner : Encapsulates ops k kem IsPublic IsPrivate) :
    Encapsulates AnyKem.Kem any kem (Wrapped pub IsPublic) (Wrapped priv IsPrivate) where
  id := (congrArg (Result.spec · _) same.id).mpr inner.id
  lengths := by simpa only [← same.encapsulation_len, ← same.randomness_len] using inner.lengths
  public_of := by
    rintro _ _ ⟨_, rfl, valid⟩
    rw [same.public_of]
    exact spec_bind (inner.public_of valid) fun _ valid => spec_ok.2 ⟨_, rfl, valid⟩
  public_bytes := by
    rintro _ _ ⟨_, rfl, valid⟩
    exact same.public_bytes _ ▸ inner.public_bytes valid
  encap := by
    rintro _ _ _ _ _ _ ⟨_, rfl, valid⟩ related
    obtain ⟨_, rfl, inside⟩ := unwrap_sender related
    exact same.encap .. ▸ inner.encap valid inside
  decap := by
    rintro _ _ _ _ _ ⟨_, rfl, valid⟩ related
    obtain ⟨_, rfl, inside⟩ := unwrap_sender related
    exact same.decap .. ▸ inner.decap valid inside

theorem Forwards.hasKeys (same : Forwards any ops k pub priv)
    (inner : HasKeys ops k kem IsPublic IsPrivate) :
    HasKeys AnyKem.Kem any kem (Wrapped pub IsPublic) (Wrapped priv IsPrivate) := by
  have stores {key} {B : Bytes kem.Nsk} (stored : Stores ops key B) :
      Stores AnyKem.Kem (priv key) B := by rwa [Stores, same.private_bytes]
  refine ⟨fun ikm => ?_, ?_, fun input => ?_, fun input => ?_⟩
  · rw [same.derive_key]
    exact spec_bind (inner.derive_key ikm) fun _ ⟨sk, derived, valid, stored⟩ =>
      spec_ok.2 ⟨sk, derived, ⟨_, rfl, valid⟩, stores stored⟩
  · rintro _ _ ⟨_, rfl, valid⟩
    exact (inner.private_bytes valid).imp fun _ => And.imp_left stores
  · rw [same.parse_private]
    refine spec_bind (inner.parse_private input) fun _ => ?_
    split
    · rintro ⟨_, rfl, valid, stored⟩
      exact spec_ok.2 ⟨_, rfl, ⟨_, rfl, valid⟩, stores stored⟩
    · rintro rfl
      exact spec_ok.2 rfl
  · rw [same.parse_public]
    refine spec_bind (inner.parse_public input) fun _ => ?_
    split
    · rintro (⟨_, rfl, valid⟩ | ⟨rfl, refused⟩)
      · exact spec_ok.2 (.inl ⟨_, rfl, _, rfl, valid⟩)
      · exact spec_ok.2 (.inr ⟨rfl, refused⟩)
    · rintro rfl
      exact spec_ok.2 rfl

end

open mlkem.params

theorem to_dhkem : Forwards .DhKemX25519 dhkem.DhKemX25519.Kem {} .DhKemX25519 .DhKemX25519 where
theorem to_mlkem512 : Forwards .MlKem512 MlKem512.Kem {} .MlKem512 .MlKem512 where
theorem to_mlkem768 : Forwards .MlKem768 MlKem768.Kem {} .MlKem768 .MlKem768 where
theorem to_mlkem1024 : Forwards .MlKem1024 MlKem1024.Kem {} .MlKem1024 .MlKem1024 where
theorem to_hybrid : Forwards .XWing xwing.XWing.Kem {} .XWing .XWing where

instance any_kem : {k : AnyKem} →
    Encapsulates AnyKem.Kem k (kemOf k) (IsAnyPublic k) (IsAnyPrivate k)
  | .DhKemX25519 => to_dhkem.encapsulates dhkem_x25519
  | .MlKem512 => to_mlkem512.encapsulates mlkem512
  | .MlKem768 => to_mlkem768.encapsulates mlkem768
  | .MlKem1024 => to_mlkem1024.encapsulates mlkem1024
  | .XWing => to_hybrid.encapsulates hybrid

instance any_keys : {k : AnyKem} → HasKeys AnyKem.Kem k (kemOf k) (IsAnyPublic k) (IsAnyPrivate k)
  | .DhKemX25519 => to_dhkem.hasKeys dhkem_keys
  | .MlKem512 => to_mlkem512.hasKeys mlkem512_keys
  | .MlKem768 => to_mlkem768.hasKeys mlkem768_keys
  | .MlKem1024 => to_mlkem1024.hasKeys mlkem1024_keys
  | .XWing => to_hybrid.hasKeys hybrid_keys

/-! ## Keys of another KEM -/

variable {k other : AnyKem}

abbrev wrongKem (k other : AnyKem) : error.Error := .WrongKem (kemOf k).id#u16 (kemOf other).id#u16

omit [Cpu] in
private theorem check_kem_eq (differs : other ≠ k) :
    k.check_kem other = ok (.error (wrongKem k other)) := by
  cases k <;> cases other <;> first | exact absurd rfl differs | rfl

theorem encap_wrong_kem {key : AnyPublicKey} {sender : Option AnyPrivateKey} {randomness enc}
    (differs : other ≠ k)
    (stranger : key.kem = ok other ∨ key.kem = ok k ∧ ∃ s, sender = some s ∧ s.kem = ok other) :
    AnyKem.Operations.encap k key sender randomness enc = ok (.error (wrongKem k other), enc) := by
  obtain first | ⟨first, s, rfl, second⟩ := stranger
  · simp only [AnyKem.Operations.encap, first, check_kem_eq differs, ok_bind]
  · cases key <;> cases first <;> cases s <;> cases second <;>
      first | exact absurd rfl differs | rfl

theorem decap_wrong_kem {key : AnyPrivateKey} {sender : Option AnyPublicKey} {enc}
    (differs : other ≠ k)
    (stranger : key.kem = ok other ∨ key.kem = ok k ∧ ∃ s, sender = some s ∧ s.kem = ok other) :
    AnyKem.Operations.decap k key sender enc = ok (.error (wrongKem k other)) := by
  obtain first | ⟨first, s, rfl, second⟩ := stranger
  · simp only [AnyKem.Operations.decap, first, check_kem_eq differs, ok_bind]
  · cases key <;> cases first <;> cases s <;> cases second <;>
      first | exact absurd rfl differs | rfl

end Proofs.HPKE
