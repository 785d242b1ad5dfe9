import Spec.HPKE.HPKE
import Spec.HPKE.Properties.Primitives

/-!
# HPKE's two contexts agree

If the KEM's two secrets agree, the recipient sets up the sender's context, in every mode. It then
opens the sender's messages in order, and exports the same secrets.
-/

namespace Spec.HPKE

variable {suite : Suite}

/-- The recipient's context with the same key, base nonce, sequence number and exporter secret. -/
def Context.recipient (ctx : Context suite .S) : Context suite .R := { ctx with }

/-- The recipient's inputs: the same PSK, and the sender's public key. -/
def ModeInputs.recipient : ModeInputs suite.PrivateKey → ModeInputs suite.PublicKey
  | .Base => .Base
  | .PSK psk psk_id => .PSK psk psk_id
  | .Auth skS => .Auth (suite.kem.pk skS)
  | .AuthPSK psk psk_id skS => .AuthPSK psk psk_id (suite.kem.pk skS)

/-- The two secrets agree in the form of the KEM that this mode uses. -/
def ModeInputs.SecretsAgree (skR : suite.PrivateKey) (random : suite.Random) :
    ModeInputs suite.PrivateKey → Prop
  | .Base | .PSK .. => suite.kem.Agrees skR random
  | .Auth skS | .AuthPSK _ _ skS => suite.kem.AuthAgrees skR skS random

/-! ## Setting up -/

theorem KeySchedule_recipient {mode : Mode} {secret info psk psk_id : List Byte}
    {ctx : Context suite .S} (sender : KeySchedule suite .S mode secret info psk psk_id = .ok ctx) :
    KeySchedule suite .R mode secret info psk psk_id = .ok ctx.recipient := by
  unfold KeySchedule at sender ⊢
  cases form : suite.kdf <;>
  · simp only [form, bind_eq_ok, pure_eq_ok] at sender ⊢
    obtain ⟨_, verified, _, combined, rfl⟩ := sender
    exact ⟨_, verified, _, combined, rfl⟩

variable {MODE : ModeInputs suite.PrivateKey} {skR : suite.PrivateKey} {random : suite.Random}
  {enc : suite.Enc} {ctx next : Context suite .S} {info aad pt ct : List Byte}

theorem SetupR_SetupS (agree : MODE.SecretsAgree skR random)
    (sender : SetupS suite MODE (suite.kem.pk skR) info random = .ok (enc, ctx)) :
    SetupR suite MODE.recipient enc.toList skR info = .ok ctx.recipient := by
  cases MODE <;>
  · obtain ⟨⟨secret, _⟩, encapsulated, rest⟩ := bind_eq_ok.mp sender
    obtain ⟨_, scheduled, same⟩ := bind_eq_ok.mp rest
    cases same
    exact bind_eq_ok.mpr ⟨secret, agree _ _ encapsulated, KeySchedule_recipient scheduled⟩

/-! ## Using the contexts -/

namespace Context

/-- The recipient opens the sender's message, and the contexts agree again. -/
theorem Open_Seal (listed : suite.aead ∈ AEAD.all) (sealed : ctx.Seal aad pt = .ok (ct, next)) :
    ctx.recipient.Open aad ct = .ok (pt, next.recipient) := by
  simp only [Seal, Open, bind_eq_ok, pure_eq_ok, Prod.mk.injEq] at sealed ⊢
  obtain ⟨ct, sealed, next, counted, rfl, rfl⟩ := sealed
  refine ⟨pt, AEAD.all_correct _ listed _ _ _ _ _ sealed, _, ?_, rfl, rfl⟩
  simp only [IncrementSeq, recipient] at counted ⊢
  split at counted <;> cases counted
  rw [if_neg ‹_›]
  rfl

theorem Export_recipient (exporter_context : List Byte) (L : Nat) :
    ctx.recipient.Export exporter_context L = ctx.Export exporter_context L := rfl

/-- No two sequence numbers that `IncrementSeq` allows have the same nonce. -/
theorem ComputeNonce_inj {role : Role} (ctx : Context suite role) {i j : Nat}
    (hi : i < 2 ^ (8 * suite.aead.Nn)) (hj : j < 2 ^ (8 * suite.aead.Nn))
    (same : ctx.ComputeNonce i = ctx.ComputeNonce j) : i = j := by
  have bytes : BigEndian.bytes suite.aead.Nn i = BigEndian.bytes suite.aead.Nn j :=
    Vector.ext fun k h => by simpa [ComputeNonce, xorEach] using congrArg (·[k]) same
  rw [← int_I2OSP hi, I2OSP, bytes, ← I2OSP, int_I2OSP hj]

end Context

/-! ## The single-shot APIs -/

theorem Open_Seal (listed : suite.aead ∈ AEAD.all) (agree : MODE.SecretsAgree skR random)
    (sealed : Seal suite MODE (suite.kem.pk skR) info aad pt random = .ok (enc, ct)) :
    Open suite MODE.recipient enc.toList skR info aad ct = .ok pt := by
  simp only [Seal, bind_eq_ok, pure_eq_ok, Prod.mk.injEq] at sealed
  obtain ⟨⟨enc, ctx⟩, sender, ⟨ct, next⟩, sealed, rfl, rfl⟩ := sealed
  rw [Open, SetupR_SetupS agree sender, ok_bind, Context.Open_Seal listed sealed]
  rfl

theorem ReceiveExport_SendExport {exporter_context : List Byte} {L : Nat} {exported : Bytes L}
    (agree : MODE.SecretsAgree skR random)
    (sent : SendExport suite MODE (suite.kem.pk skR) info exporter_context L random =
      .ok (enc, exported)) :
    ReceiveExport suite MODE.recipient enc.toList skR info exporter_context L = .ok exported := by
  simp only [SendExport, bind_eq_ok, pure_eq_ok, Prod.mk.injEq] at sent
  obtain ⟨⟨enc, ctx⟩, sender, exported, derived, rfl, rfl⟩ := sent
  rw [ReceiveExport, SetupR_SetupS agree sender, ok_bind, Context.Export_recipient, derived]

end Spec.HPKE
