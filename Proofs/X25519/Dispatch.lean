import Aeneas.Extracted.X25519
import Proofs.Arch.Dispatch
import Proofs.X25519.Avx2.Curve
import Proofs.X25519.Ifma.Curve
import Proofs.X25519.Multiply
import Proofs.X25519.Portable

/-! # Each backend meets the contract, and one of them is chosen -/

namespace Proofs.X25519

open Aeneas qedcrypt qedcrypt.x25519 arch.portable arch.x86

attribute [local irreducible] Spec.X25519.climb multiples

private theorem encode_quotient_spec {x z : field.Element} :
    Portable.X25519.encode_quotient .mk x z ⦃ r => bytes r.val =
      (Spec.X25519.encodeUCoordinate (element x * Spec.X25519.inverse (element z))).toList ⦄ := by
  step [Portable.X25519.encode_quotient] as ⟨_, inverted⟩
  step as ⟨_, product⟩
  exact encode_spec (inverted ▸ product)

theorem portable_computes : Computes Portable.X25519 .mk :=
  ⟨portable_climbs .mk, portable_adds_multiples .mk, encode_quotient_spec⟩

variable [Cpu]

theorem avx2_computes [HasAvx2] (token : Avx2) : Computes Avx2.X25519 token where
  climb _ _ _ tight := by step [Avx2.X25519]; exact avx2_climbs token _ _ _ tight
  add_multiples _ small := by step [Avx2.X25519]; exact avx2_adds_multiples token _ small
  encode_quotient := by step [Avx2.X25519]; exact encode_quotient_spec

theorem ifma_computes [HasIfma] (token : Ifma) : Computes Ifma.X25519 token where
  climb _ _ _ tight := by step [Ifma.X25519]; exact ifma_climbs token _ _ _ tight
  add_multiples _ small := by step [Ifma.X25519]; exact ifma_adds_multiples token _ small
  encode_quotient := by step [Ifma.X25519]; exact encode_quotient_spec

/-- The body that both multiplications share, with `multiply` for the one that it calls. -/
theorem dispatch_spec {k : Array U8 32#usize} {post : Array U8 32#usize → Prop}
    (multiply : {B : Type} → backend.X25519 B → B → Array U8 32#usize → Result (Array U8 32#usize))
    (each : ∀ {B} {ops : backend.X25519 B} {token scalar}, Computes ops token →
      bytes scalar.val = (Spec.X25519.clamp (firstBytes 32 k.val)).toList →
      multiply ops token scalar ⦃ r => post r ⦄) :
    (do let scalar ← clamp k
        let finish (result : Array U8 32#usize) := do
          let _ ← storage.wipe (storage.array.Zero 32#usize storage.u8.Zero) scalar
          ok result
        match Cpu.target with
        | .x86_64 =>
          let ifma ← Ifma.detect
          finish (← (do
            match ifma with
            | some token => multiply Ifma.X25519 token scalar
            | _ => match ← Avx2.detect with
              | some token => multiply Avx2.X25519 token scalar
              | _ => multiply Portable.X25519 .mk scalar : Result _))
        | .aarch64 => finish (← multiply Portable.X25519 .mk scalar)) ⦃ r => post r ⦄ := by
  step [clamp_spec] as ⟨_, clamped⟩
  each_target
  · rw [← bind_assoc]
    refine spec_bind (P := post) ?_ fun _ _ => by step*
    each_token
    · exact each (ifma_computes _) clamped
    · exact each (avx2_computes _) clamped
    · exact each portable_computes clamped
  · exact spec_bind (each portable_computes clamped) fun _ _ => by step*

theorem x25519_base_spec (k : Array U8 32#usize) : x25519_base k ⦃ r =>
    bytes r.val = (Spec.X25519.publicKey (firstBytes 32 k.val)).toList ⦄ :=
  dispatch_spec fixed_base.multiply fixed_base_spec

end Proofs.X25519
