import Aeneas.Extracted.AEAD
import Proofs.Bytes
import Spec.GCM.Properties.Inverse

/-!
# What each call of AES-GCM must return

The public theorems are stated with these. An outcome is a result and the buffer's last contents.
The standard says whether a call succeeds, and with which bytes; the errors are the library's. `t`
is the length of a tag, in bytes.
-/

namespace Proofs.GCM

open Aeneas qedcrypt error Spec.GCM Spec.GCM.OnBytes

/-- The error for lengths that the standard does not support: the first that is wrong. -/
def lengthError (nonce aad text : Nat) : error.Error :=
  if nonce = 0 then .TooShort .Nonce 1#usize nonce#usize
  else if 2 ^ 61 ≤ nonce then .TooLong .Nonce (2 ^ 61 - 1)#u64 nonce#usize
  else if 2 ^ 61 ≤ aad then .TooLong .AssociatedData (2 ^ 61 - 1)#u64 aad#usize
  else .TooLong .Message (2 ^ 36 - 32)#u64 text#usize

/-- The error where Algorithm 5 fails. -/
def openError (t nonce aad text tag : Nat) : error.Error :=
  if ¬(SupportedIV (8 * nonce) ∧ SupportedAAD (8 * aad) ∧ SupportedText (8 * text)) then
    lengthError nonce aad text
  else if tag ≠ t then .WrongLength .Tag t#usize tag#usize
  else .AuthenticationFailed

variable (V : Spec.AES.Variant) (K : Spec.AES.Key V) (t : Nat) (nonce aad : List U8)

def SealsDetached (message : List U8) (outcome : Except error.Error aead.Tag × Slice U8) : Prop :=
  match GCM_AE V K t (bytes nonce) (bytes message) (bytes aad) with
  | some (C, T) => bytes outcome.2.val = C ∧
    ∃ tag, outcome.1 = .ok tag ∧ tag.as_bytes ⦃ r => bytes r.val = T ⦄
  | none => outcome.2.val = message ∧
    outcome.1 = .error (lengthError nonce.length aad.length message.length)

def OpensDetached (message tag : List U8) (outcome : Except error.Error Unit × Slice U8) : Prop :=
  match GCM_AD V K t (bytes nonce) (bytes message) (bytes aad) (bytes tag) with
  | some P => bytes outcome.2.val = P ∧ outcome.1 = .ok ()
  | none => outcome.2.val = message ∧
    outcome.1 = .error (openError t nonce.length aad.length message.length tag.length)

/-- The last `t` bytes of `buffer` are room for the tag. -/
def SealsInPlace (buffer : List U8) (outcome : Except error.Error Unit × Slice U8) : Prop :=
  if buffer.length < t then
    outcome.2.val = buffer ∧ outcome.1 = .error (.TooShort .Buffer t#usize buffer.length#usize)
  else
    let n := buffer.length - t
    match GCM_AE V K t (bytes nonce) (bytes (buffer.take n)) (bytes aad) with
    | some (C, T) => bytes outcome.2.val = C ++ T ∧ outcome.1 = .ok ()
    | none => outcome.2.val = buffer ∧ outcome.1 = .error (lengthError nonce.length aad.length n)

/-- The last `t` bytes of `buffer` are the tag. -/
def OpensInPlace (buffer : List U8) (outcome : Except error.Error (Slice U8) × Slice U8) : Prop :=
  if buffer.length < t then
    outcome.2.val = buffer ∧ outcome.1 = .error (.TooShort .Ciphertext t#usize buffer.length#usize)
  else
    let n := buffer.length - t
    match GCM_AD V K t (bytes nonce) (bytes (buffer.take n)) (bytes aad) (bytes (buffer.drop n))
      with
    | some P => ∃ plain, outcome.1 = .ok plain ∧ bytes plain.val = P ∧
      outcome.2.val = plain.val ++ buffer.drop n
    | none => outcome.2.val = buffer ∧ outcome.1 = .error (openError t nonce.length aad.length n t)

end Proofs.GCM
