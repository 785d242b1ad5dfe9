import Aeneas.Extracted.All
import Aeneas.Tests.Library.Outcomes

/-! Runs the extracted X25519, and HPKE with a suite that is chosen at run time. -/

namespace Aeneas.Tests.Library

open qedcrypt qedcrypt.hpke qedcrypt.hpke.suite qedcrypt.hpke.context
open qedcrypt.hpke.kem.any qedcrypt.hpke.kdf qedcrypt.hpke.aead

variable [Cpu]

/-- Goes on with the base mode if `psk` is empty, and with the pre-shared key if not. -/
def withMode {Key : Type} (psk id : Slice U8) (next : mode.Mode Key → Result (List String)) :
    Result (List String) :=
  if psk.val.isEmpty then next .Base else showOutcome (mode.Psk.new psk id) (next ∘ .Psk)

/-- `seal` sets up a sender, seals `buffer` twice and exports as many bytes. `open` derives a key
and opens one message. `info` is also the associated data, and the context of the export. -/
def runHpke (suite : Suite AnyKem AnyKdf AnyAead) : String → List (Slice U8) → Result (List String)
  | "seal", [psk, id, info, key, randomness, buffer] =>
    showOutcome (Suite.public_key_from_bytes AnyKem.Kem AnyKdf.Kdf AnyAead.Aead suite key) fun key =>
    withMode psk id fun mode =>
    showOutcome (Suite.setup_sender_deterministic _ _ _ suite key info mode randomness)
      fun (enc, (sender : Sender AnyKdf.Kdf AnyAead.Aead)) => do
        let (_, sender, first) ← Sender.seal_in_place _ _ sender info buffer
        let (_, sender, second) ← Sender.seal_in_place _ _ sender info buffer
        let (_, exported) ← Sender.export _ _ sender info buffer
        ok ([← kem.Encapsulation.as_bytes enc, first, second, exported].map (showBytes ·.val))
  | "open", [psk, id, info, ikm, enc, buffer] =>
    withMode psk id fun mode => do
      let key ← Suite.derive_key AnyKem.Kem AnyKdf.Kdf AnyAead.Aead suite ikm
      let (outcome, _) ←
        Suite.open AnyKem.Kem AnyKdf.Kdf AnyAead.Aead suite key enc info mode info buffer
      showOutcome (ok outcome) (ok [showBytes ·.val])
  | _, _ => ok ["malformed request"]

def runPublicKey : List String → Answer
  | "x25519" :: words => do
    let [key, peer] ← words.mapM fun word => do (← readBytes word).to_array 32#usize | none
    some do
      let key ← x25519.PrivateKey.new key
      let own ← x25519.PublicKey.as_bytes (← x25519.PrivateKey.public_key key)
      showOutcome (x25519.PrivateKey.exchange key (← x25519.PublicKey.new peer)) fun secret => do
        ok [showBytes own.val, showBytes (← x25519.SharedSecret.as_bytes secret).val]
  | "hpke" :: kem :: kdf :: aead :: operation :: words => do
    let suite := Suite.from_ids (← kem.toNat?)#u16 (← kdf.toNat?)#u16 (← aead.toNat?)#u16
    let arguments ← words.mapM readBytes
    some (showOutcome suite (runHpke · operation arguments))
  | _ => none

end Aeneas.Tests.Library
