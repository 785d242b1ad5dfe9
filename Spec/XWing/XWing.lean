import Spec.MLKEM.Total
import Spec.X25519.X25519

/-!
# X-Wing

draft-connolly-cfrg-xwing-kem-10 (2 March 2026), sections 5.1 to 5.5.

The random bytes are arguments, so `GenerateKeyPair` and `Encapsulate` are their derandomized forms.
X25519 is called bare: an all-zero `ss_X` is no error. `Spec/HPKE/` has X-Wing's use in HPKE.
-/

namespace Spec.XWing

open SHA3.OnBytes (SHA3_256 SHAKE256)
open X25519 (X25519)

/-! Section 5.1. -/

abbrev DecapsulationKey := Bytes 32
abbrev EncapsulationKey := Bytes 1216
abbrev Ciphertext := Bytes 1120

/-- Section 5.2. -/
def expandDecapsulationKey (sk : DecapsulationKey) :
    Bytes 2400 × Bytes 32 × Bytes 1184 × Bytes 32 :=
  let expanded := SHAKE256 sk.toList 96
  let (pk_M, sk_M) :=
    MLKEM.Total.KeyGen_internal .ML_KEM_768 (slice expanded 0 32) (slice expanded 32 64)
  let sk_X := slice expanded 64 96
  let pk_X := X25519 sk_X X25519.base
  (sk_M, sk_X, pk_M, pk_X)

/-- Section 5.2.1. -/
def GenerateKeyPairDerand (sk : Bytes 32) : DecapsulationKey × EncapsulationKey :=
  let (_sk_M, _sk_X, pk_M, pk_X) := expandDecapsulationKey sk
  (sk, pk_M ++ pk_X)

/-- Section 5.3. -/
def XWingLabel : List Byte := ascii "\\./" ++ ascii "/^\\"

/-- Section 5.3. -/
def Combiner (ss_M ss_X ct_X pk_X : Bytes 32) : Bytes 32 :=
  SHA3_256 (ss_M.toList ++ ss_X.toList ++ ct_X.toList ++ pk_X.toList ++ XWingLabel)

/-- Section 5.4.1. The result is `none` if `pk_M` fails the check of FIPS 203, section 7.2. -/
def EncapsulateDerand (pk : EncapsulationKey) (eseed : Bytes 64) :
    Option (Bytes 32 × Ciphertext) := do
  let pk_M : Bytes 1184 := slice pk 0 1184
  let pk_X := slice pk 1184 1216
  let ek_X := slice eseed 32 64
  let ct_X := X25519 ek_X X25519.base
  let ss_X := X25519 ek_X pk_X
  guard (MLKEM.ModulusCheck .ML_KEM_768 pk_M)
  let (ss_M, (ct_M : Bytes 1088)) := MLKEM.Total.Encaps_internal .ML_KEM_768 pk_M (slice eseed 0 32)
  let ss := Combiner ss_M ss_X ct_X pk_X
  let ct := ct_M ++ ct_X
  return (ss, ct)

/-- Section 5.5. -/
def Decapsulate (ct : Ciphertext) (sk : DecapsulationKey) : Bytes 32 :=
  let (sk_M, sk_X, _pk_M, pk_X) := expandDecapsulationKey sk
  let ct_M : Bytes 1088 := slice ct 0 1088
  let ct_X := slice ct 1088 1120
  let ss_M := MLKEM.Total.Decaps .ML_KEM_768 sk_M ct_M
  let ss_X := X25519 sk_X ct_X
  Combiner ss_M ss_X ct_X pk_X

end Spec.XWing
