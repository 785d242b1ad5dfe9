import KAT.Case
import Spec.ChaCha20Poly1305.AEAD
import Spec.GCM.GCM

/-!
# The operations of AES, AES-GCM, ChaCha20 and Poly1305

A valid case must hold in both directions. An invalid case of an AEAD must fail to decrypt.
-/

namespace KAT.Ciphers

open Spec Spec.ChaCha20Poly1305

private def variants : List (String × AES.Variant) :=
  [("AES-128", .AES_128), ("AES-192", .AES_192), ("AES-256", .AES_256)]

private def wrongLength : Outcome := .rejected "the check of the inputs' lengths"

/-- `cipher` on each block of `text`. -/
private def eachBlock (cipher : Bytes 16 → Bytes 16) (text : List Byte) : List Byte :=
  (segments ⟨text.toArray, rfl⟩ (text.length / 16) 16 (Nat.div_mul_le_self ..)).toList.flatMap
    fun block => (cipher block).toList

def aes : Operation := fun case => do
  let V ← case.parameterSet variants
  let (pt, ct) := (← case.bytes "pt", ← case.bytes "ct")
  let some key ← case.sized "key" (4 * V.Nk) | return wrongLength
  if pt.isEmpty ∨ pt.length % 16 ≠ 0 then return wrongLength
  let dw := AES.KeyExpansionEIC V key
  return .answers [
    ("ct", eachBlock (AES.AES V · key) pt),
    ("pt", eachBlock (AES.InvAES V · key) ct),
    ("pt", eachBlock (AES.EqInvCipher · V.Nr dw) ct)]

/-- An AEAD's outcome, given its decryption of the case and its way to encrypt. -/
private def aead (decrypted : Option (List Byte))
    (encrypt : List Byte → Option (List Byte × List Byte)) : Except String Outcome := do
  let some pt := decrypted | return .rejected "authenticated decryption"
  let some (ct, tag) := encrypt pt | throw "the specification decrypts what it will not encrypt"
  return .answers [("pt", pt), ("ct", ct), ("tag", tag)]

def aesGcm : Operation := fun case => do
  let V ← case.parameterSet variants
  let (IV, A) := (← case.bytes "iv", ← case.bytes "aad")
  let (C, T) := (← case.bytes "ct", ← case.bytes "tag")
  let some K ← case.sized "key" (4 * V.Nk) | return wrongLength
  aead (GCM.OnBytes.GCM_AD V K T.length IV C A T) (GCM.OnBytes.GCM_AE V K T.length IV · A)

def chacha20 : Operation := fun case => do
  case.parameterSet [("ChaCha20", ())]
  let (counter, pt) := (← case.number "counter", ← case.bytes "pt")
  let (some key, some nonce) := (← case.sized "key" 32, ← case.sized "iv" 12) | return wrongLength
  unless counter < 2 ^ 32 ∧ WithinKeyStream (.ofNat counter) pt.length do
    return .rejected "the limit on the counter"
  return .answers [("ct", chacha20_encrypt key (.ofNat counter) nonce pt)]

def poly1305 : Operation := fun case => do
  case.parameterSet [("Poly1305", ())]
  let some key ← case.sized "key" 32 | return wrongLength
  return .answers [("tag", (poly1305_mac (← case.bytes "msg") key).toList)]

def chacha20Poly1305 : Operation := fun case => do
  case.parameterSet [("ChaCha20-Poly1305", ())]
  let (aad, ct) := (← case.bytes "aad", ← case.bytes "ct")
  let (some key, some nonce, some tag) :=
    (← case.sized "key" 32, ← case.sized "iv" 12, ← case.sized "tag" 16) | return wrongLength
  aead (chacha20_aead_decrypt aad key nonce ct tag) fun pt =>
    (chacha20_aead_encrypt aad key nonce pt).map fun (ct, tag) => (ct, tag.toList)

end KAT.Ciphers
