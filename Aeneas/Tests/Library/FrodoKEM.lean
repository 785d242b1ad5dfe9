import Aeneas.Extracted.All
import Aeneas.Tests.Library.Outcomes

/-! Runs the extracted FrodoKEM. -/

namespace Aeneas.Tests.Library

open qedcrypt qedcrypt.frodokem.params qedcrypt.frodokem.values
open qedcrypt.frodokem.decapsulation qedcrypt.frodokem.encapsulation

variable [Cpu] {P : Type}

/-- `decaps` derives a key, exports it and decapsulates. `encaps` reads a public key and
encapsulates. `expanded` imports a private key and exports it again. -/
def runFrodo (set : ParameterSet P) : String → List (Slice U8) → Result (List String)
  | "decaps", [seed, ciphertext] =>
    showOutcome (Ciphertext.from_bytes set ciphertext) fun ciphertext =>
    showOutcome (DecapsulationKey.from_seed_slice set seed) fun key => do
      let secret ← SharedSecret.as_bytes set (← DecapsulationKey.decapsulate set key ciphertext)
      let expanded ← ExpandedKey.as_bytes set (← DecapsulationKey.to_expanded set key)
      ok ([expanded, ← set.SecretBytes_Buffer.as_slice secret].map (showBytes ·.val))
  | "encaps", [key, randomness] =>
    showOutcome (EncapsulationKey.from_bytes set key) fun key =>
    showOutcome (EncapsulationKey.encapsulate_deterministic_slice set key randomness)
      fun (ciphertext, secret) => do
        let secret ← set.SecretBytes_Buffer.as_slice (← SharedSecret.as_bytes set secret)
        ok ([← Ciphertext.as_bytes set ciphertext, secret].map (showBytes ·.val))
  | "expanded", [key] =>
    showOutcome (DecapsulationKey.from_expanded set key) fun key => do
      ok [showBytes (← ExpandedKey.as_bytes set (← DecapsulationKey.to_expanded set key)).val]
  | _, _ => ok ["malformed request"]

def runFrodoKem : List String → Answer
  | "FrodoKEM-640-AES" :: name :: words =>
    runFrodo FrodoKem640Aes.ParameterSet name <$> words.mapM readBytes
  | "eFrodoKEM-640-SHAKE" :: name :: words =>
    runFrodo EphemeralFrodoKem640Shake.ParameterSet name <$> words.mapM readBytes
  | _ => none

end Aeneas.Tests.Library
