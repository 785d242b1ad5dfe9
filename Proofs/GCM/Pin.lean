import Aeneas.Extracted.GCM.Vector.Stitched
import Proofs.GCM.Lanes

/-! # `pin` is for the compiler alone, and changes no block -/

namespace Proofs.GCM

open Aeneas qedcrypt.aes_gcm.vector qedcrypt.arch lanes x86.blocks Proofs.AES Spec.GCM

/-- `pin` keeps each block `lane v j` of the vector `v`. -/
class Pins {V : Type} (ops : BlockLanes V) (lane : outParam (V → Nat → Block)) : Prop where
  pin (v) : ops.pin v ⦃ r => ∀ j < ops.LANES.val, lane r j = lane v j ⦄

theorem pin_spec {V : Type} [Inhabited V] {ops : BlockLanes V} {lane} [Pins ops lane]
    {N : Usize} {stream : Array V N} : stitched.pin N ops stream ⦃ r =>
      ∀ i < N.val, ∀ j < ops.LANES.val, lane r.val[i]! j = lane stream.val[i]! j ⦄ := by
  refine Array.forRange_set_spec
    (fun i x => ∀ j < ops.LANES.val, lane x j = lane stream.val[i]! j) fun i s _ untouched => ?_
  step* [stitched.pin, Pins.pin]
  exact ⟨_, ‹_›, by simp_all⟩

variable [Cpu]

instance [HasAes] : Pins Block1.BlockLanes fun v i => v._0.lane 128 i := ⟨block1_lanes.settle⟩

instance [HasVaes256] : Pins Block2.BlockLanes fun v i => v._0.lane 128 i := ⟨block2_lanes.settle⟩

instance [HasVaes512] : Pins Block4.BlockLanes fun v i => v._0.lane 128 i := ⟨block4_lanes.settle⟩

instance : Pins aarch64.block.Block.BlockLanes fun v _ => held v :=
  ⟨fun _ => spec_ok.2 fun _ _ => rfl⟩

end Proofs.GCM
