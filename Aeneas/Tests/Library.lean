import Aeneas.Tests.Library.FrodoKEM
import Aeneas.Tests.Library.PublicKey
import Aeneas.Tests.Library.Signatures
import Aeneas.Tests.Library.Symmetric

/-! Runs the extracted library's public functions, on the processor that a request names first. -/

namespace Aeneas.Tests.Library

open qedcrypt qedcrypt.sha2 qedcrypt.sha3 qedcrypt.mlkem.params qedcrypt.mlkem.values
open qedcrypt.mlkem.decapsulation qedcrypt.mlkem.encapsulation

/-- Processors with just the features that a backend asks for. -/
def processor (name : String) : Option Cpu :=
  let bmi : List Feature := [.bmi1, .bmi2]
  let avx2 := bmi ++ [.sse2, .avx, .avx2, .popcnt]
  let avx512 := avx2 ++ [.avx512f, .avx512vl, .avx512bw, .avx512vbmi, .avx512vbmi2, .avx512ifma]
  let aesni : List Feature := [.sse2, .ssse3, .sse4_1, .aes, .pclmulqdq]
  let vaes := aesni ++ [.vaes, .vpclmulqdq]
  let x86 := [("portable", []), ("bmi", bmi), ("avx2", avx2), ("avx512", avx512),
    ("aesni", .sha :: aesni), ("vaes256", avx2 ++ vaes), ("vaes512", .sha :: avx512 ++ vaes)]
  let aarch64 : List (String × List Feature) := [("neon", [.neon]),
    ("neon-aes", [.neon, .aes, .sha2]), ("neon-sha3", [.neon, .aes, .sha2, .sha3])]
  let on (target : Target) (features : List Feature) : Cpu := ⟨target, features.contains⟩
  (x86.lookup name).map (on .x86_64) <|> (aarch64.lookup name).map (on .aarch64)

def x86Backend [Cpu] : Result (List String) := do
  if (← arch.x86.Vaes512.detect).isSome then ok ["vaes512"]
  else if (← arch.x86.Vaes256.detect).isSome then ok ["vaes256"]
  else if (← arch.x86.AesNi.detect).isSome then ok ["aesni"]
  else if (← arch.x86.Avx512Vbmi.detect).isSome then ok ["avx512"]
  else if (← arch.x86.Avx2.detect).isSome then ok ["avx2"]
  else if (← arch.x86.Bmi.detect).isSome then ok ["bmi"]
  else ok ["portable"]

def aarch64Backend [Cpu] : Result (List String) := do
  let sha2 ← arch.aarch64.NeonSha2.detect
  if (← arch.aarch64.NeonAesSha3.detect).isSome then ok ["neon-sha3"]
  else if (← arch.aarch64.NeonAes.detect).isSome && sha2.isSome then ok ["neon-aes"]
  else if (← arch.aarch64.Neon.detect).isSome then ok ["neon"]
  else ok ["portable"]

/-- The widest token that the library's dispatch finds. -/
def backend [Cpu] : Result (List String) :=
  match Cpu.target with
  | .x86_64 => x86Backend
  | .aarch64 => aarch64Backend

section Hashes

variable {H R : Type} {n : Usize}

/-- `digest INPUT` hashes in one call, and `pieces INPUT…` incrementally. -/
def runHash (digest : Slice U8 → Result (Array U8 n)) (new : Result H)
    (update : H → Slice U8 → Result H) (finalize : H → Result (Array U8 n)) : List String → Answer
  | ["digest", input] => do
    let input ← readBytes input
    some do ok [showBytes (← digest input).val]
  | "pieces" :: pieces => do
    let pieces ← pieces.mapM readBytes
    some do ok [showBytes (← finalize (← pieces.foldlM update (← new))).val]
  | _ => none

/-- `digest INPUT OUTPUT` fills a buffer in one call, and `pieces INPUT… / OUTPUT…` in turn. -/
def runShake (digest : Slice U8 → Slice U8 → Result (Slice U8)) (new : Result H)
    (update : H → Slice U8 → Result H) (finalize : H → Result R)
    (read : R → Slice U8 → Result (R × Slice U8)) : List String → Answer
  | ["digest", input, output] => do
    let (input, output) := (← readBytes input, ← readBytes output)
    some do ok [showBytes (← digest input output).val]
  | "pieces" :: words => do
    let inputs ← (words.takeWhile (· ≠ "/")).mapM readBytes
    let outputs ← (words.drop (inputs.length + 1)).mapM readBytes
    some do
      let reader ← finalize (← inputs.foldlM update (← new))
      let (outputs, _) ← forListMut outputs reader fun output reader => do
        ok (← read reader output).swap
      ok (outputs.map (showBytes ·.val))
  | _ => none

end Hashes

section MLKEM

variable {P : Type}

/-- The key's seed, its public part and its expanded form. -/
def showKey [Cpu] (set : ParameterSet P) (key : DecapsulationKey set) : Result (List String) := do
  let seed ← DecapsulationKey.seed set key
  let ek ← EncapsulationKey.as_bytes set (← DecapsulationKey.encapsulation_key set key)
  let dk ← ExpandedKey.as_bytes set (← DecapsulationKey.to_expanded set key)
  ok [seed.elim "none" (showBytes ·.val), showBytes ek.val, showBytes dk.val]

/-- Makes a key, encapsulates, and decapsulates the ciphertext and then each of `others`. -/
def exchange [Cpu] (set : ParameterSet P) (seed : Array U8 64#usize) (m : Array U8 32#usize)
    (others : List (Slice U8)) : Result (List String) := do
  let key ← DecapsulationKey.from_seed set seed
  let ek ← DecapsulationKey.encapsulation_key set key
  let (ciphertext, sent) ← EncapsulationKey.encapsulate_deterministic set ek m
  let ciphertext ← Ciphertext.as_bytes set ciphertext
  let outcomes ← (ciphertext :: others).mapM fun bytes =>
    showOutcome (Ciphertext.from_bytes set bytes) fun ciphertext => do
      let received ← DecapsulationKey.decapsulate set key ciphertext
      let equal ← SharedSecret.PartialEq.eq sent received
      ok [showBytes (← SharedSecret.as_bytes received).val, toString equal]
  let sent ← SharedSecret.as_bytes sent
  ok ((← showKey set key) ++ [showBytes ciphertext.val, showBytes sent.val] ++ outcomes.flatten)

def runKem [Cpu] (set : ParameterSet P) : List String → Answer
  | "exchange" :: seed :: m :: others => do
    let (seed, m) := (← (← readBytes seed).to_array 64#usize, ← (← readBytes m).to_array 32#usize)
    some (exchange set seed m (← others.mapM readBytes))
  | ["seed", bytes] => do
    some (showOutcome (DecapsulationKey.from_seed_slice set (← readBytes bytes)) (showKey set))
  | ["expanded", bytes] => do
    some (showOutcome (DecapsulationKey.from_expanded set (← readBytes bytes)) (showKey set))
  | ["public", bytes] => do
    some <| showOutcome (EncapsulationKey.from_bytes set (← readBytes bytes)) fun key => do
      let m := Array.repeat 32#usize 0#u8
      let (ciphertext, _) ← EncapsulationKey.encapsulate_deterministic set key m
      ok [showBytes (← Ciphertext.as_bytes set ciphertext).val]
  | ["ciphertext", bytes] => do
    some <| showOutcome (Ciphertext.from_bytes set (← readBytes bytes)) fun ciphertext => do
      ok [showBytes (← Ciphertext.as_bytes set ciphertext).val]
  | _ => none

end MLKEM

def run [Cpu] : List String → Answer
  | ["backend"] => some backend
  | "sha224" :: rest => runHash Sha224.digest Sha224.new Sha224.update Sha224.finalize rest
  | "sha256" :: rest => runHash Sha256.digest Sha256.new Sha256.update Sha256.finalize rest
  | "sha384" :: rest => runHash Sha384.digest Sha384.new Sha384.update Sha384.finalize rest
  | "sha512" :: rest => runHash Sha512.digest Sha512.new Sha512.update Sha512.finalize rest
  | "sha512/224" :: rest =>
    runHash Sha512_224.digest Sha512_224.new Sha512_224.update Sha512_224.finalize rest
  | "sha512/256" :: rest =>
    runHash Sha512_256.digest Sha512_256.new Sha512_256.update Sha512_256.finalize rest
  | "sha3-224" :: rest =>
    runHash Sha3_224.digest Sha3_224.new Sha3_224.update Sha3_224.finalize rest
  | "sha3-256" :: rest =>
    runHash Sha3_256.digest Sha3_256.new Sha3_256.update Sha3_256.finalize rest
  | "sha3-384" :: rest =>
    runHash Sha3_384.digest Sha3_384.new Sha3_384.update Sha3_384.finalize rest
  | "sha3-512" :: rest =>
    runHash Sha3_512.digest Sha3_512.new Sha3_512.update Sha3_512.finalize rest
  | "shake128" :: rest =>
    runShake Shake128.digest Shake128.new Shake128.update Shake128.finalize Shake128Reader.read rest
  | "shake256" :: rest =>
    runShake Shake256.digest Shake256.new Shake256.update Shake256.finalize Shake256Reader.read rest
  | "ML-KEM-512" :: rest => runKem MlKem512.ParameterSet rest
  | "ML-KEM-768" :: rest => runKem MlKem768.ParameterSet rest
  | "ML-KEM-1024" :: rest => runKem MlKem1024.ParameterSet rest
  | request =>
    runSymmetric request <|> runPublicKey request <|> runSignatures request <|> runFrodoKem request

def answer : List String → Answer
  | name :: request => do @run (← processor name) request
  | [] => none

end Aeneas.Tests.Library

def main (args : List String) : IO Unit := Aeneas.Tests.serve Aeneas.Tests.Library.answer args
