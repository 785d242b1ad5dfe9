import Spec.FrodoKEM.Sampling

/-!
# The FrodoKEM key-encapsulation mechanism

draft-longa-cfrg-frodokem-03 (22 June 2026), "FrodoKEM". The random values are arguments, so
KeyGenInternal is also KeyGen. The draft checks nothing of a key or a ciphertext but its length.
-/

namespace Spec.FrodoKEM

variable (P : ParameterSet)

/-- seedA ‖ b. -/
abbrev PublicKey := Bytes (lenA + packedLength P P.n nHat)

/-- s ‖ seedA ‖ b ‖ Sᵀ ‖ pkh. -/
abbrev SecretKey :=
  Bytes (P.lensec + (lenA + packedLength P P.n nHat) + nHat * P.n * 2 + P.lensec)

/-- c₁ ‖ c₂ ‖ salt. -/
abbrev Ciphertext := Bytes (packedLength P nHat P.n + packedLength P nHat nHat + P.lensalt)

def KeyGenInternal (s : Bytes P.lensec) (seedSE : Bytes P.lenSE) (z : Bytes lenA) :
    PublicKey P × SecretKey P :=
  let seedA := SHAKE P z lenA
  let A := Gen P seedA
  let (rS, rE) := split (randomStrings P 0x5F seedSE (nHat * P.n + P.n * nHat))
  let ST := SampleMatrix P nHat P.n rS
  let E := SampleMatrix P P.n nHat rE
  let B := mul A (reduce P.q (transpose ST)) + reduce P.q E
  let b := Pack P B
  let pkh := SHAKE P (seedA ++ b) P.lensec
  let pk := seedA ++ b
  let sk := s ++ pk ++ EncodeSigned ST ++ pkh
  (pk, sk)

/-- The steps that encapsulation and decapsulation share, from the pseudorandom bit string on. They
give B′ and C in the one, and B″ and C′ in the other. -/
def encrypt (pk : PublicKey P) (u : Bytes P.lensec) (seedSE : Bytes P.lenSE) :
    Matrix (Fin P.q) nHat P.n × Matrix (Fin P.q) nHat nHat :=
  let (seedA, b) := split pk
  let (r, rE'') := split (randomStrings P 0x96 seedSE (nHat * P.n + nHat * P.n + nHat * nHat))
  let (rS', rE') := split r
  let S' := reduce P.q (SampleMatrix P nHat P.n rS')
  let E' := reduce P.q (SampleMatrix P nHat P.n rE')
  let A := Gen P seedA
  let B' := mul S' A + E'
  let E'' := reduce P.q (SampleMatrix P nHat nHat rE'')
  let B := Unpack P P.n nHat b
  let V := mul S' B + E''
  let C := V + Encode P u
  (B', C)

def Encaps (pk : PublicKey P) (u : Bytes P.lensec) (salt : Bytes P.lensalt) :
    Ciphertext P × Bytes P.lensec :=
  let pkh := SHAKE P pk P.lensec
  let (seedSE, k) := split (SHAKE P (pkh ++ u ++ salt) (P.lenSE + P.lensec))
  let (B', C) := encrypt P pk u seedSE
  let c₁ := Pack P B'
  let c₂ := Pack P C
  let ss := SHAKE P (c₁ ++ c₂ ++ salt ++ k) P.lensec
  (c₁ ++ c₂ ++ salt, ss)

def Decaps (c : Ciphertext P) (sk : SecretKey P) : Bytes P.lensec :=
  let (c, salt) := split c
  let (c₁, c₂) := split c
  let (sk, pkh) := split sk
  let (sk, ST) := split sk
  let (s, pk) := split sk
  let S := reduce P.q (transpose (DecodeSigned ST))
  let B' := Unpack P nHat P.n c₁
  let C := Unpack P nHat nHat c₂
  let M := C - mul B' S
  let u' := Decode P M
  let (seedSE', k') := split (SHAKE P (pkh ++ u' ++ salt) (P.lenSE + P.lensec))
  let (B'', C') := encrypt P pk u' seedSE'
  let kHat := if B' = B'' ∧ C = C' then k' else s
  SHAKE P (c₁ ++ c₂ ++ salt ++ kHat) P.lensec

/-! ## Our checks on a secret key -/

/-- **Our extra check, not in the draft**: the entries of S are in [−d, d]. -/
def ExtraRangeCheck (sk : SecretKey P) : Bool :=
  let (_, ST) := split (split sk).1
  (DecodeSigned ST).flatten.all (·.natAbs ≤ P.d)

/-- **Our extra check, not in the draft**: pkh is the hash of the public key. -/
def ExtraHashCheck (sk : SecretKey P) : Bool :=
  let (sk, pkh) := split sk
  let (_, pk) := split (split sk).1
  pkh = SHAKE P pk P.lensec

/-- **Our extra check, not in the draft**: the entries of B − AS are in [−d, d], modulo q. -/
def ExtraConsistencyCheck (sk : SecretKey P) : Bool :=
  let (sk, ST) := split (split sk).1
  let (seedA, b) := split (split sk).2
  let E := Unpack P P.n nHat b - mul (Gen P seedA) (reduce P.q (transpose (DecodeSigned ST)))
  E.flatten.all fun e => e.val ≤ P.d ∨ P.q - e.val ≤ P.d

/-- All three of our extra checks. -/
def StrictSecretKeyCheck (sk : SecretKey P) : Bool :=
  ExtraRangeCheck P sk ∧ ExtraHashCheck P sk ∧ ExtraConsistencyCheck P sk

end Spec.FrodoKEM
