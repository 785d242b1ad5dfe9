import Spec.Notation.Properties.Encodings
import Spec.XWing.XWing

/-!
# X-Wing's two secrets agree if those of its parts do

That ML-KEM decapsulates and that X25519 commutes are hypotheses here, each about the keys and the
random bytes of one exchange.
-/

namespace Spec

/-- The holders of `a` and `b` compute one value. -/
def X25519.Commute (a b : Bytes 32) : Prop := X25519 a (publicKey b) = X25519 b (publicKey a)

/-- The key of the seeds `d` and `z` decapsulates the ciphertext of `m` to the sender's secret. -/
def MLKEM.Total.Decapsulates (P : ParameterSet) (d z m : Bytes 32) : Prop :=
  let (ek, dk) := KeyGen_internal P d z
  let (K, c) := Encaps_internal P ek m
  Decaps P dk c = K

namespace XWing

/-- Both parts agree, for the key `sk` and the random bytes `eseed`. -/
def PartsAgree (sk : DecapsulationKey) (eseed : Bytes 64) : Prop :=
  let expanded := SHA3.OnBytes.SHAKE256 sk.toList 96
  MLKEM.Total.Decapsulates .ML_KEM_768 (slice expanded 0 32) (slice expanded 32 64)
      (slice eseed 0 32) ∧
    X25519.Commute (slice expanded 64 96) (slice eseed 32 64)

attribute [local irreducible] MLKEM.Total.KeyGen_internal MLKEM.Total.Encaps_internal
  MLKEM.Total.Decaps X25519.X25519 Combiner SHA3.OnBytes.SHAKE256

theorem Decapsulate_Encapsulate {sk : DecapsulationKey} {eseed : Bytes 64} {ss : Bytes 32}
    {ct : Ciphertext} (agree : PartsAgree sk eseed)
    (sent : EncapsulateDerand (GenerateKeyPairDerand sk).2 eseed = some (ss, ct)) :
    Decapsulate ct sk = ss := by
  have pk_parts (M : Bytes 1184) (X : Bytes 32) :
      slice (n := 1216) (M ++ X) 0 1184 = M ∧ slice (n := 1216) (M ++ X) 1184 1216 = X :=
    Prod.mk.inj (split_append M X)
  have ct_parts (M : Bytes 1088) (X : Bytes 32) :
      slice (n := 1120) (M ++ X) 0 1088 = M ∧ slice (n := 1120) (M ++ X) 1088 1120 = X :=
    Prod.mk.inj (split_append M X)
  simp only [PartsAgree, MLKEM.Total.Decapsulates, X25519.Commute, X25519.publicKey] at agree
  simp only [EncapsulateDerand, GenerateKeyPairDerand, expandDecapsulationKey, pk_parts,
    Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def, Option.some.injEq,
    Prod.mk.injEq] at sent
  obtain ⟨_, _, rfl, rfl⟩ := sent
  simp only [Decapsulate, expandDecapsulationKey, ct_parts, agree]

end XWing

end Spec
