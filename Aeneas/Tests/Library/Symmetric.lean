import Aeneas.Extracted.All
import Aeneas.Tests.Library.Outcomes

/-! Runs the extracted HMAC, HKDF, AES, ChaCha20, Poly1305 and AEADs. -/

namespace Aeneas.Tests.Library

open qedcrypt qedcrypt.aes qedcrypt.aes_gcm qedcrypt.chacha20poly1305

variable {H K N : Type}

/-- `hmac KEY MESSAGE` makes a tag, and verifies it for the message and for the key.
`hkdf SALT IKM INFO OUTPUT` fills a buffer. -/
def runKeyedHash (function : hash.Hash H) : String → List (Slice U8) → Answer
  | "hmac", [key, message] => some do
    let tag ← function.Digest_Buffer.as_slice (← hmac.Hmac.mac function key message)
    let verdicts ← [message, key].mapM fun text => do
      let state ← hmac.Hmac.update function (← hmac.Hmac.new function key) text
      showOutcome (hmac.Hmac.verify function state tag) fun () => ok ["verified"]
    ok (showBytes tag.val :: verdicts.flatten)
  | "hkdf", [salt, ikm, info, output] => some do
    showWritten (hkdf.Hkdf.expand function (← hkdf.Hkdf.new function salt ikm) info output)
  | _, _ => none

/-- `KEY BLOCKS` enciphers the blocks, and also deciphers them. -/
def runAes (new : Slice U8 → Result (Except error.Error K))
    (encrypt decrypt : K → Slice (Array U8 16#usize) → Result (Slice (Array U8 16#usize))) :
    List String → Answer
  | [key, bytes] => do
    let (key, bytes) := (← readBytes key, ← readBytes bytes)
    some <| showOutcome (new key) fun aes => do
      let (blocks, _) ← Slice.as_chunks 16#usize bytes
      [encrypt, decrypt].mapM fun cipher => do
        ok (showBytes ((← cipher aes blocks).val.flatMap (·.val)))
  | _ => none

/-- `seal` or `open`, then `KEY NONCE AAD BUFFER`, gives the outcome and then the buffer. -/
def runAead (new : Slice U8 → Result (Except error.Error K)) (readNonce : Slice U8 → Option N)
    (encrypt : K → N → Slice U8 → Slice U8 → Result (Except error.Error Unit × Slice U8))
    (decrypt : K → N → Slice U8 → Slice U8 → Result (Except error.Error (Slice U8) × Slice U8)) :
    List String → Answer
  | operation :: words => do
    let [key, nonce, aad, buffer] ← words.mapM readBytes | none
    let nonce ← readNonce nonce
    some <| showOutcome (new key) fun key => do
      if operation = "seal" then
        let (outcome, buffer) ← encrypt key nonce aad buffer
        ok ((← showOutcome (ok outcome) fun () => ok ["sealed"]) ++ [showBytes buffer.val])
      else
        let (outcome, buffer) ← decrypt key nonce aad buffer
        ok ((← showOutcome (ok outcome) (ok [showBytes ·.val])) ++ [showBytes buffer.val])
  | [] => none

def runSymmetric [Cpu] : List String → Answer
  | "Aes128" :: rest => runAes Aes128.from_slice Aes128.encrypt_blocks Aes128.decrypt_blocks rest
  | "Aes192" :: rest => runAes Aes192.from_slice Aes192.encrypt_blocks Aes192.decrypt_blocks rest
  | "Aes256" :: rest => runAes Aes256.from_slice Aes256.encrypt_blocks Aes256.decrypt_blocks rest
  | "Aes128Gcm" :: rest =>
    runAead Aes128Gcm.from_slice some Aes128Gcm.seal_in_place Aes128Gcm.open_in_place rest
  | "Aes192Gcm" :: rest =>
    runAead Aes192Gcm.from_slice some Aes192Gcm.seal_in_place Aes192Gcm.open_in_place rest
  | "Aes256Gcm" :: rest =>
    runAead Aes256Gcm.from_slice some Aes256Gcm.seal_in_place Aes256Gcm.open_in_place rest
  | "ChaCha20Poly1305" :: rest =>
    runAead ChaCha20Poly1305.from_slice (·.to_array 12#usize) ChaCha20Poly1305.seal_in_place
      ChaCha20Poly1305.open_in_place rest
  | "poly1305" :: words => do
    let [key, message] ← words.mapM readBytes | none
    let key ← key.to_array 32#usize
    some do ok [showBytes (← poly1305.mac key message).val]
  | "chacha20" :: counter :: words => do
    let [key, nonce, text] ← words.mapM readBytes | none
    let (key, nonce) := (← key.to_array 32#usize, ← nonce.to_array 12#usize)
    some (showWritten (chacha20.apply_keystream key nonce (← counter.toNat?)#u32 text))
  | operation :: name :: words => do
    let arguments ← words.mapM readBytes
    if name = "SHA-256" then runKeyedHash sha2.Sha256.Hash operation arguments
    else if name = "SHA-384" then runKeyedHash sha2.Sha384.Hash operation arguments
    else if name = "SHA3-224" then runKeyedHash sha3.Sha3_224.Hash operation arguments
    else none
  | _ => none

end Aeneas.Tests.Library
