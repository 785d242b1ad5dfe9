import KAT.Case
import Spec.HKDF.HKDF

/-!
# The operations of SHA-2, HMAC and HKDF
-/

namespace KAT.SHA2

open Spec
open Spec.HMAC (Hash)

private def sha2 : List (String × Hash) := [
  ("SHA-224", .SHA_224), ("SHA-256", .SHA_256), ("SHA-384", .SHA_384), ("SHA-512", .SHA_512),
  ("SHA-512/224", .SHA_512_224), ("SHA-512/256", .SHA_512_256)]

private def hashes : List (String × Hash) := sha2 ++ [
  ("SHA3-224", .SHA3_224), ("SHA3-256", .SHA3_256), ("SHA3-384", .SHA3_384),
  ("SHA3-512", .SHA3_512)]

def hash : Operation := fun case => do
  let hash ← case.parameterSet sha2
  return .answers [("md", (hash.H (← case.bytes "msg")).toList)]

def hmac : Operation := fun case => do
  let hash ← case.parameterSet hashes
  let (key, msg, tag) := (← case.bytes "key", ← case.bytes "msg", ← case.bytes "tag")
  if h : 0 < tag.length ∧ tag.length ≤ hash.L then
    if (HMAC.truncated hash tag.length h.2 key msg).toList ≠ tag then
      return .rejected "the comparison of `tag`"
    return .answers []
  else
    return .rejected "the check of `tag`'s length"

def hkdf : Operation := fun case => do
  let hash ← case.parameterSet hashes
  let PRK := (HKDF.Extract hash (some (← case.bytes "salt")) (← case.bytes "ikm")).toList
  let some OKM := HKDF.Expand hash PRK (← case.bytes "info") (← case.number "out_len")
    | return .rejected "the limit on `out_len`"
  return .answers ((if case.has "prk" then [("prk", PRK)] else []) ++ [("okm", OKM.toList)])

end KAT.SHA2
