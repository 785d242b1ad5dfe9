import Aeneas.Extracted.All
import Aeneas.Tests.Library.Outcomes

/-! Runs the extracted ML-DSA. -/

namespace Aeneas.Tests.Library

open qedcrypt qedcrypt.mldsa.params qedcrypt.mldsa.signing qedcrypt.mldsa.verifying
open qedcrypt.mldsa.values

variable [Cpu] {P : Type}

/-- The verdict on `signature`. -/
def verdict (set : ParameterSet P) (key : VerifyingKey set) (message context : Slice U8)
    (signature : Signature set) : Result (List String) :=
  showOutcome (VerifyingKey.verify set key message context signature) fun () => ok ["valid"]

/-- The key's public part and its expanded form, its deterministic signature, and the verdict. -/
def signWith (set : ParameterSet P) (message context : Slice U8) (key : SigningKey set) :
    Result (List String) :=
  showOutcome (SigningKey.sign_deterministic set key message context) fun signature => do
    let pk ← SigningKey.verifying_key set key
    let sk ← ExpandedKey.as_bytes set (← SigningKey.to_expanded set key)
    let bytes := [← VerifyingKey.as_bytes set pk, sk, ← Signature.as_bytes set signature]
    ok (bytes.map (showBytes ·.val) ++ (← verdict set pk message context signature))

/-- `seed` and `expanded` read a private key and sign with it. `verify` reads a public key. -/
def runDsa (set : ParameterSet P) : String → List (Slice U8) → Result (List String)
  | "seed", [key, message, context] =>
    showOutcome (SigningKey.from_seed_slice set key) (signWith set message context)
  | "expanded", [key, message, context] =>
    showOutcome (SigningKey.from_expanded set key) (signWith set message context)
  | "verify", [key, message, context, signature] =>
    showOutcome (Signature.from_bytes set signature) fun signature =>
    showOutcome (VerifyingKey.from_bytes set key) (verdict set · message context signature)
  | _, _ => ok ["malformed request"]

def runSignatures : List String → Answer
  | "ML-DSA-44" :: name :: words => runDsa MlDsa44.ParameterSet name <$> words.mapM readBytes
  | "ML-DSA-65" :: name :: words => runDsa MlDsa65.ParameterSet name <$> words.mapM readBytes
  | "ML-DSA-87" :: name :: words => runDsa MlDsa87.ParameterSet name <$> words.mapM readBytes
  | _ => none

end Aeneas.Tests.Library
