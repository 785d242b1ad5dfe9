import Spec.HPKE.Properties.Agreement

/-!
# HPKE's four modes as one, its sequence numbers, and how its AEADs can fail

A mode matters only through its byte, its PSK and whether it has a sender's key.
-/

namespace Spec.HPKE

/-! ## Modes -/

namespace ModeInputs

variable {Key : Type}

def mode : ModeInputs Key → Mode
  | Base => .base
  | PSK .. => .psk
  | Auth _ => .auth
  | AuthPSK .. => .auth_psk

def key : ModeInputs Key → Option Key
  | Base | PSK .. => none
  | Auth key | AuthPSK _ _ key => some key

def psk : ModeInputs Key → List Byte
  | Base | Auth _ => default_psk
  | PSK psk _ | AuthPSK psk _ _ => psk

def psk_id : ModeInputs Key → List Byte
  | Base | Auth _ => default_psk_id
  | PSK _ psk_id | AuthPSK _ psk_id _ => psk_id

end ModeInputs

/-- `Encap`, or `AuthEncap` if the sender has a key. -/
def KEM.EncapFrom (kem : KEM) (pkR : Bytes kem.Npk) (random : Bytes kem.Nrandom) :
    Option (Bytes kem.Nsk) → Except Error (Bytes kem.Nsecret × Bytes kem.Nenc)
  | none => kem.Encap pkR random
  | some skS => kem.AuthEncap pkR skS random

/-- `Decap`, or `AuthDecap` if the sender has a key. -/
def KEM.DecapFrom (kem : KEM) (enc : List Byte) (skR : Bytes kem.Nsk) :
    Option (Bytes kem.Npk) → Except Error (Bytes kem.Nsecret)
  | none => kem.Decap enc skR
  | some pkS => kem.AuthDecap enc skR pkS

variable {suite : Suite}

theorem SetupS_eq {MODE pkR info random} : SetupS suite MODE pkR info random = (do
    let sent ← suite.kem.EncapFrom pkR random MODE.key
    return (sent.2, ← KeySchedule suite .S MODE.mode sent.1.toList info MODE.psk MODE.psk_id)) := by
  cases MODE <;> rfl

theorem SetupR_eq {MODE enc skR info} : SetupR suite MODE enc skR info = (do
    let secret ← suite.kem.DecapFrom enc skR MODE.key
    KeySchedule suite .R MODE.mode secret.toList info MODE.psk MODE.psk_id) := by
  cases MODE <;> rfl

/-! ## Sequence numbers -/

theorem KeySchedule_seq {role mode secret info psk psk_id} {ctx : Context suite role}
    (made : KeySchedule suite role mode secret info psk psk_id = .ok ctx) : ctx.seq = 0 := by
  unfold KeySchedule at made
  cases form : suite.kdf <;>
  · simp only [form, bind_eq_ok, pure_eq_ok] at made
    obtain ⟨_, _, _, _, rfl⟩ := made
    rfl

theorem SetupS_seq {MODE pkR info random sent}
    (made : SetupS suite MODE pkR info random = .ok sent) : sent.2.seq = 0 := by
  simp only [SetupS_eq, bind_eq_ok, pure_eq_ok] at made
  obtain ⟨_, _, _, scheduled, rfl⟩ := made
  exact KeySchedule_seq scheduled

theorem SetupR_seq {MODE enc skR info ctx} (made : SetupR suite MODE enc skR info = .ok ctx) :
    ctx.seq = 0 :=
  have ⟨_, _, scheduled⟩ := bind_eq_ok.1 (SetupR_eq ▸ made)
  KeySchedule_seq scheduled

theorem Context.Seal_counts {ctx : Context suite .S} {aad pt result}
    (sealed : ctx.Seal aad pt = .ok result) : result.2 = { ctx with seq := ctx.seq + 1 } := by
  simp only [Seal, bind_eq_ok, pure_eq_ok] at sealed
  obtain ⟨_, _, _, counted, rfl⟩ := sealed
  unfold IncrementSeq at counted
  split at counted <;> cases counted
  rfl

/-! ## AEADs -/

namespace AEAD

/-- An AEAD with a nonce can succeed, or raise `failure`. One with none only exports. -/
def Allows (aead : AEAD) (failure : Error) : Except Error (List Byte) → Prop
  | .ok _ => aead.Nn = 12
  | .error E => E = if aead.Nn = 12 then failure else .ExportOnly

/-- What the four AEADs have in common. -/
structure Regular (aead : AEAD) : Prop where
  sizes : aead.Nk ≤ 32 ∧ (aead.Nn = 12 ∨ aead.Nn = 0)
  Seal key nonce aad pt : aead.Allows .MessageLimitReachedError (aead.Seal key nonce aad pt)
  Open key nonce aad ct : aead.Allows .OpenError (aead.Open key nonce aad ct)
  short key nonce aad ct : ct.length < 16 →
    aead.Open key nonce aad ct = .error (if aead.Nn = 12 then .OpenError else .ExportOnly)

theorem splitTag_short {ct : List Byte} (short : ct.length < 16) :
    splitTag ct = .error .OpenError :=
  dif_neg (by omega)

private theorem allows_seal {α : Type} {aead : AEAD} (nonce : aead.Nn = 12) {failure : Error}
    (sealed : Option α) (join : α → List Byte) :
    aead.Allows failure (orRaise failure sealed >>= fun x => pure (join x)) := by
  cases sealed
  · exact (if_pos nonce).symm
  · exact nonce

private theorem allows_open {aead : AEAD} (nonce : aead.Nn = 12) (ct : List Byte)
    (decrypt : List Byte × Bytes 16 → Option (List Byte)) :
    aead.Allows .OpenError (splitTag ct >>= fun x => orRaise .OpenError (decrypt x)) := by
  unfold splitTag
  split
  · rw [pure_bind]
    cases decrypt _
    · exact (if_pos nonce).symm
    · exact nonce
  · exact (if_pos nonce).symm

theorem AES_GCM_regular (id : Nat) (V : AES.Variant) : (AES_GCM id V).Regular where
  sizes := ⟨show 4 * V.Nk ≤ 32 by cases V <;> decide, .inl rfl⟩
  Seal _ _ _ _ := allows_seal rfl _ fun (x : List Byte × List Byte) => x.1 ++ x.2
  Open key nonce aad ct :=
    allows_open rfl ct fun x => GCM.OnBytes.GCM_AD V key 16 nonce.toList x.1 aad x.2.toList
  short _ _ _ _ short := by simp only [AES_GCM, splitTag_short short]; rfl

theorem ChaCha20Poly1305_regular : ChaCha20Poly1305.Regular where
  sizes := by decide
  Seal _ _ _ _ := allows_seal rfl _ fun (x : List Byte × Bytes 16) => x.1 ++ x.2.toList
  Open key nonce aad ct :=
    allows_open rfl ct fun x => Spec.ChaCha20Poly1305.chacha20_aead_decrypt aad key nonce x.1 x.2
  short _ _ _ _ short := by simp only [ChaCha20Poly1305, splitTag_short short]; rfl

open Spec.ChaCha20Poly1305 in
theorem lengths_of_encrypt {aad key nonce pt C T}
    (sealed : chacha20_aead_encrypt aad key nonce pt = some (C, T)) :
    C.length = pt.length ∧ pt.length ≤ P_MAX := by
  simp only [chacha20_aead_encrypt, Option.bind_eq_bind, Option.bind_eq_some_iff,
    Option.pure_def, Option.some.injEq, Prod.mk.injEq] at sealed
  obtain ⟨_, within, rfl, -⟩ := sealed
  exact ⟨by simp, (Option.ite_none_right_eq_some.1 within).1.1⟩

theorem Export_only_regular : Export_only.Regular :=
  ⟨by decide, fun _ _ _ _ => rfl, fun _ _ _ _ => rfl, fun _ _ _ _ _ => rfl⟩

end AEAD

end Spec.HPKE
