import Proofs.Arch.Dispatch
import Proofs.MLDSA.Expanded
import Proofs.MLDSA.Packing.Backends
import Proofs.MLDSA.Sampling.Backends

/-! # Each backend meets the contracts, and the standard's checks of an input -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa qedcrypt.arch Spec Spec.MLDSA

instance portable_serves : Serves portable.Portable.DsaBackend where
instance avx2_serves [Cpu] [HasAvx2] : Serves x86.Avx2.DsaBackend where
instance avx512_serves [Cpu] [HasAvx512Vbmi] : Serves x86.Avx512Vbmi.DsaBackend where
instance neon_serves [Cpu] [HasNeon] : Serves aarch64.Neon.DsaBackend where

theorem lengthCheck_bytes {n : Nat} {l : List U8} :
    LengthCheck (n := n) (bytes l) = if l.length = n then some (firstBytes n l) else none := by
  split
  next length =>
    rw [LengthCheck, dif_pos (by simpa using length)]
    exact congrArg _ (Vector.toList_inj.1 (bytes_firstBytes length))
  next other => exact dif_neg (by simpa using other)

variable {S : Type} {ps : params.ParameterSet S} {P : ParameterSet}

theorem strictCheck_wrong_length {l : List Byte}
    (wrong : (LengthCheck l : Option (PrivateKey P)) = none) :
    StrictPrivateKeyCheck P l = some none := by
  rw [StrictPrivateKeyCheck, wrong]
  rfl

theorem strictCheck_eq {l : List Byte} {sk : PrivateKey P} {passes : Bool}
    (fits : LengthCheck l = some sk)
    (checks : if ExtraRangeCheck P sk then ExtraConsistencyCheck P sk = some passes
      else passes = false) :
    StrictPrivateKeyCheck P l = some (if passes then some sk else none) := by
  rw [StrictPrivateKeyCheck, fits]
  generalize ExtraRangeCheck P = range, ExtraConsistencyCheck P = consistent at checks
  cases small : range sk <;> simp_all [Option.filter_some]

variable [Implements ps P]

theorem public_key_length : ps.VERIFYING_KEY_LEN.val = 32 + P.k * (32 * bitlen t₁Max) := by
  scalar_tac

theorem signature_length :
    ps.SIGNATURE_LEN.val = P.lambda / 4 + packedLength P.ℓ (P.γ₁ - 1) P.γ₁ + (P.ω + P.k) := by
  rw [Implements.σ, Nat.mul_comm (zLen P)]
  rfl

theorem private_key_length : ps.EXPANDED_KEY_LEN.val = 32 + 32 + 64 + packedLength P.ℓ P.η P.η +
    packedLength P.k P.η P.η + packedLength P.k (2 ^ (d - 1) - 1) (2 ^ (d - 1)) := by
  rw [Implements.sk]
  cases P <;> decide +kernel

end Proofs.MLDSA
