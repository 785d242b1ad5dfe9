import Spec.HPKE.HPKE

/-!
# What vector files cannot say

Building this file checks the specifications' errors and limits, HPKE's single-shot functions, and
the generation of SHA-512/t's initial values.
-/

namespace KAT.Errors

open Spec Spec.HPKE

#guard SHA2.IVGeneration 224 = SHA2.H₀.SHA_512_224 ∧ SHA2.IVGeneration 256 = SHA2.H₀.SHA_512_256

/-! ## Limits on lengths -/

#guard (HKDF.Expand .SHA3_224 [] [] (255 * 28)).isSome
#guard (HKDF.Expand .SHA3_224 [] [] (255 * 28 + 1)).isNone

example : GCM.SupportedText (8 * (2 ^ 36 - 32)) ∧ ¬GCM.SupportedText (8 * (2 ^ 36 - 31)) := by
  decide

open ChaCha20Poly1305 in
example : WithinKeyStream 1 P_MAX ∧ ¬WithinKeyStream 1 (P_MAX + 1) := by decide

/-! ## HPKE -/

private def raises {α : Type} (result : Except Error α) (error : Error) : Bool :=
  match result with
  | .ok _ => false
  | .error raised => raised = error

private def holds (check : Except Error Bool) : Bool := check.toOption = some true

private def filled {n : Nat} (byte : Byte) : Bytes n := .replicate n byte

private abbrev classical : Suite := ⟨.DHKEM_X25519, .SHAKE128, .ChaCha20Poly1305⟩
private abbrev postQuantum : Suite := ⟨.ML_KEM .ML_KEM_512, .HKDF_SHA256, .AES_128_GCM⟩
private abbrev hybrid : Suite := ⟨.MLKEM768_X25519, .SHAKE256, .Export_only⟩

private def context (suite : Suite) (role : Role) (seq : Nat) : Context suite role :=
  { key := filled 1, base_nonce := filled 2, seq, exporter_secret := [3] }

#guard [(0x10, 1, 1), (0x20, 0x12, 1), (0x20, 1, 0)].all fun (kem_id, kdf_id, aead_id) =>
  raises (Suite.ofIds kem_id kdf_id aead_id) .UnknownSuite

#guard raises (VerifyPSKInputs .psk [1] []) .InconsistentPSKInputs
#guard raises (VerifyPSKInputs .base [] [1]) .InconsistentPSKInputs
#guard raises (VerifyPSKInputs .auth [1] [1]) .UnneededPSKInput
#guard raises (VerifyPSKInputs .auth_psk [] []) .MissingPSKInput

-- The u-coordinate 0 has low order.
#guard raises (SetupBaseS classical (filled 0) [] (filled 1)) .ValidationError
#guard raises (SetupBaseR classical (List.replicate 32 0) (filled 1) []) .ValidationError
#guard raises (SetupAuthR classical X25519.base.toList (filled 1) [] (filled 0)) .ValidationError
#guard (hybrid.kem.Encap (filled 0) (filled 1)).isOk

#guard raises (classical.kem.DeserializePublicKey [9]) .DeserializeError
#guard raises (SetupBaseR classical [9] (filled 1) []) .DeserializeError
#guard raises (SetupBaseS postQuantum (filled 0xff) [] (filled 1)) .EncapError
#guard raises (SetupBaseS hybrid (filled 0xff) [] (filled 1)) .EncapError
#guard raises (SetupBaseR postQuantum [9] (filled 1) []) .DecapError
#guard raises (SetupBaseR hybrid [9] (filled 1) []) .DecapError
#guard raises (SetupAuthS postQuantum (filled 0) [] (filled 1) (filled 1)) .AuthUnsupported

#guard (lengthPrefixed (List.replicate 65535 0)).isOk
#guard raises (KeySchedule classical .S .base [] (List.replicate 65536 0) [] []) .InputTooLong
#guard raises ((context classical .S 0).Export [] 65536) .OutputTooLong
#guard raises ((context postQuantum .S 0).Export [] (255 * 32 + 1)) .OutputTooLong

#guard raises ((context hybrid .S 0).Seal [] []) .ExportOnly
#guard raises ((context hybrid .R 0).Open [] []) .ExportOnly

-- The whole sequence number goes into the nonce, and the last one is never used.
#guard ((context classical .S 0).ComputeNonce (2 ^ 32)) = (filled 2).set 7 3 (by decide)
#guard ((context classical .S (2 ^ 96 - 2)).Seal [] []).isOk
#guard raises ((context classical .S (2 ^ 96 - 1)).Seal [] []) .MessageLimitReachedError

#guard [classical, postQuantum].all fun suite => holds do
  let (ct, _) ← (context suite .S 5).Seal [1] [2]
  let recipient := context suite .R 5
  let (pt, next) ← recipient.Open [1] ct
  return pt = [2] && next.seq = 6 && raises (recipient.Open [0] ct) .OpenError &&
    raises (recipient.Open [1] (ct.take 15)) .OpenError && raises (next.Open [1] ct) .OpenError

#guard holds do
  let (skR, pkR) ← classical.kem.GenerateKeyPair (filled 1)
  let (enc, ct) ← Seal classical (.PSK [1] [2]) pkR [3] [4] [5] (filled 2)
  let (_, sent) ← SendExport classical .Base pkR [3] [4] 8 (filled 2)
  return (← Open classical (.PSK [1] [2]) enc.toList skR [3] [4] ct) = [5] &&
    (← ReceiveExport classical .Base enc.toList skR [3] [4] 8) = sent

end KAT.Errors
