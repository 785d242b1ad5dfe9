import Spec.ChaCha20Poly1305.ChaCha20

/-!
# Poly1305 and AEAD_CHACHA20_POLY1305

RFC 8439 (June 2018), sections 2.5, 2.6 and 2.8.
-/

namespace Spec.ChaCha20Poly1305

/-! ## Section 2.5.1: Poly1305 -/

def clamp (r : Nat) : Nat := r &&& 0x0ffffffc0ffffffc0ffffffc0fffffff

def poly1305_mac (msg : List Byte) (key : Bytes 32) : Bytes 16 := Id.run do
  let r := LittleEndian.toNat (slice key 0 16 : Bytes 16).toList
  let r := clamp r
  let s := LittleEndian.toNat (slice key 16 32 : Bytes 16).toList
  let mut a := 0
  let p := 2 ^ 130 - 5
  for block in blocks 16 msg do
    let n := LittleEndian.toNat (block ++ [0x01])
    a := a + n
    a := (r * a) % p
  a := a + s
  return LittleEndian.bytes 16 a

/-! ## Section 2.6.1: the one-time key -/

def poly1305_key_gen (key : Bytes 32) (nonce : Bytes 12) : Bytes 32 :=
  let counter := 0
  let block := chacha20_block key counter nonce
  slice block 0 32

/-! ## Section 2.8: the AEAD

`nonce` is the pseudocode's `constant | iv`.
-/

def P_MAX : Nat := 274877906880
def A_MAX : Nat := 2 ^ 64 - 1

def pad16 (x : List Byte) : List Byte :=
  if x.length % 16 = 0 then [] else List.replicate (16 - x.length % 16) 0

def mac_data (aad ciphertext : List Byte) : List Byte :=
  aad ++ pad16 aad ++ ciphertext ++ pad16 ciphertext ++
    (LittleEndian.bytes 8 aad.length).toList ++ (LittleEndian.bytes 8 ciphertext.length).toList

/-- Section 2.8.1. The result is `none` if an input is past its limit. -/
def chacha20_aead_encrypt (aad : List Byte) (key : Bytes 32) (nonce : Bytes 12)
    (plaintext : List Byte) : Option (List Byte × Bytes 16) := do
  guard (plaintext.length ≤ P_MAX ∧ aad.length ≤ A_MAX)
  let otk := poly1305_key_gen key nonce
  let ciphertext := chacha20_encrypt key 1 nonce plaintext
  let tag := poly1305_mac (mac_data aad ciphertext) otk
  return (ciphertext, tag)

/-- Section 2.8, decryption. The result is `none` if an input is past its limit or the tags differ.
-/
def chacha20_aead_decrypt (aad : List Byte) (key : Bytes 32) (nonce : Bytes 12)
    (ciphertext : List Byte) (tag : Bytes 16) : Option (List Byte) := do
  guard (ciphertext.length ≤ P_MAX ∧ aad.length ≤ A_MAX)
  let otk := poly1305_key_gen key nonce
  let plaintext := chacha20_encrypt key 1 nonce ciphertext
  guard (poly1305_mac (mac_data aad ciphertext) otk = tag)
  return plaintext

end Spec.ChaCha20Poly1305
