import Spec.MLKEM.Properties.Schemes

/-!
# ML-KEM for the standards that call it

Algorithms 16, 17 and 21 of FIPS 203 (13 August 2024) always return, as `Properties/Schemes.lean`
proves. These are their results, out of `Option`.
-/

namespace Spec.MLKEM.Total

variable (P : ParameterSet)

def KeyGen_internal (d z : Bytes 32) : EncapsulationKey P × DecapsulationKey P :=
  (MLKEM.KeyGen_internal P d z).get (by rw [KeyGen_internal_eq, Option.isSome_some])

def Encaps_internal (ek : EncapsulationKey P) (m : Bytes 32) : Bytes 32 × Ciphertext P :=
  (MLKEM.Encaps_internal P ek m).get (by rw [Encaps_internal_eq, Option.isSome_some])

def Decaps (dk : DecapsulationKey P) (c : Ciphertext P) : Bytes 32 :=
  (MLKEM.Decaps P dk c).get (by rw [MLKEM.Decaps, Decaps_internal_eq, Option.isSome_some])

end Spec.MLKEM.Total
