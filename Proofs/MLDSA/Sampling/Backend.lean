import Aeneas.Extracted.MLDSA.Backend
import Proofs.MLDSA.Poly
import Proofs.SHA3.State
import Spec.MLDSA.Properties.Sampling

/-! # The contract of a backend's hashing and rejection, against which the samplers are proved -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA
open Spec.SHA3 (gathered)

/-- The bytes of a state, as a stream. -/
def bytesIn (block : keccak.State) (j : Nat) : Byte := byte block._0.val[j]!

/-- `f` starts with the first 256 of `values`, or with all of them, and `count` says how many. -/
def Filled (values : List Zq) (f : poly.Poly) (count : Nat) : Prop :=
  count = min values.length 256 ∧ ∀ i < count, f._0.val[i]!.val = (values[i]!.val : Int)

/-- `out` starts with `values`, of which there are `count`. -/
def Listed (values : List Nat) (out : Array I16 544#usize) (count : Nat) : Prop :=
  count = values.length ∧ ∀ i < count, out.val[i]!.val = (values[i]! : Int)

/-- The methods of `ops` that reject and centre return what their documentation says. -/
class Accepts {T : Type} (ops : backend.Fields T) : Prop where
  accept_uniform {t block f values} {count : Usize} (before : Filled values f count.val) :
    ops.accept_uniform t block f count ⦃ (count, r) =>
      Filled (values ++ gathered (uniformAt (bytesIn block)) 56) r count.val ⦄
  accept_small {t block out values} {bound : I16} {count : Usize} (b : Nat)
      (before : Listed values out count.val) (sizes : bound.val = b ∧ b < 16 ∧ count.val < 256) :
    ops.accept_small t block bound out count ⦃ (count, r) =>
      Listed (values ++ gathered (halvesBelow b (bytesIn block)) 136) r count.val ⦄
  center_small {t accepted f} {eta : I32} (η : Nat) (same : eta.val = η) :
    ops.center_small t eta accepted f ⦃ r => ∀ i < 256, ∀ (b : Nat) z,
      accepted.val[i]!.val = (b : Int) → CoeffFromHalfByte η b = some z → r._0.val[i]!.val = z ⦄

/-- The tokens of `ops` hash and reject as their documentation says. -/
class Samples {B : Type} (ops : backend.DsaBackend B) : Prop where
  [permutes : SHA3.PermutesBatch ops.Keccak_Keccak]
  [accepts : Accepts ops.Fields_Fields]
  states : 1 ≤ ops.STATES.val ∧ ops.STATES.val ≤ 8
  keccak {b} : ops.keccak b ⦃ _ => True ⦄
  fields {b} : ops.fields b ⦃ _ => True ⦄

attribute [instance] Samples.permutes Samples.accepts

attribute [step] Samples.keccak Samples.fields

end Proofs.MLDSA
