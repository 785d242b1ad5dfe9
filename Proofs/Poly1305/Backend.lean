import Aeneas.Extracted.Poly1305.Backend.X86
import Proofs.Poly1305.Vector

/-! # The contract of the trait `Poly1305`, and that each backend meets it -/

namespace Proofs.Poly1305

open Aeneas qedcrypt poly1305 arch.portable arch.x86 arch.lanes AEAD

/-- `ops` absorbs whole blocks. They fit in memory, as any slice of Rust does. -/
class Absorbs {B : Type} (ops : backend.Poly1305 B) : Prop where
  absorb {key : Spec.Bytes 32} {M : List U8} {token : B} {state : scalar.State}
    {blocks : Slice (Array U8 16#usize)} (absorbed : Absorbed key M state)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    ops.absorb token state blocks ⦃ after => Absorbed key (M ++ blocks.val.flatMap (·.val)) after ⦄

attribute [step] Absorbs.absorb

variable {key : Spec.Bytes 32} {M : List U8} {state : scalar.State}

theorem each_block_spec {blocks : List (Array U8 16#usize)} (absorbed : Absorbed key M state) :
    forList blocks state (fun block state => state.absorb block 1#u64) ⦃ after =>
      Absorbed key (M ++ blocks.flatMap (·.val)) after ⦄ := by
  induction blocks generalizing M state with
  | nil => simpa [forList] using absorbed
  | cons block blocks ih =>
    rw [List.flatMap_cons, ← List.append_assoc]
    exact spec_bind (absorb_block_spec absorbed) fun _ => ih

instance portable_absorbs : Absorbs Portable.Poly1305 where
  absorb absorbed _ := each_block_spec absorbed

instance neon_absorbs : Absorbs arch.aarch64.Neon.Poly1305 where
  absorb absorbed _ := each_block_spec absorbed

/-- The body that the macro repeats for each vector backend. -/
private theorem vector_backend_spec {V : Type} [Inhabited V] (ops : LimbLanes V)
    {lane : Nat → V → Nat} [limbs : LimbVector ops lane] {token : ops.Token}
    {blocks : Slice (Array U8 16#usize)} (absorbed : Absorbed key M state)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    (do let (state, rest) ← (do
          if blocks.len ≥ backend.x86.MIN_BLOCKS then
            let extra ← blocks.len % ops.LANES
            let whole ← blocks.len - extra
            let rows ← blocks.subslice 0#usize whole
            let state ← vector.absorb ops token state (← rows.as_flattened)
            ok (state, ← blocks.subslice whole blocks.len)
          else ok (state, blocks) : Result (scalar.State × Slice (Array U8 16#usize)))
        Portable.Poly1305.absorb .mk state rest) ⦃ after =>
      Absorbed key (M ++ blocks.val.flatMap (·.val)) after ⦄ := by
  have known := limbs.width
  rw [backend.x86.MIN_BLOCKS]
  step
  · step as ⟨extra, remainder⟩
    have : extra.val < 8 ∧ 16 * (blocks.val.length - extra.val) % (16 * ops.LANES.val) = 0 := by
      obtain width | width := known <;> rw [width] at remainder ⊢ <;> omega
    clear remainder known
    step as ⟨whole, _, _⟩
    step as ⟨_, first⟩
    step as ⟨rows, flat⟩
    have length : rows.val.length = 16 * (blocks.val.length - extra.val) := by scalar_tac
    step with absorb_vector_spec absorbed as ⟨_, most⟩ by rw [length]; exact this.2
    step as ⟨_, rest⟩
    refine spec_ok.2 (spec_mono (each_block_spec most) fun _ all => ?_)
    rwa [flat, first, Slice.iter, rest, List.append_assoc, ← List.flatMap_append,
      slice_append_slice (by omega), List.slice_all rfl (Nat.le_refl _)] at all
  · exact spec_ok.2 (each_block_spec absorbed)

variable [Cpu]

instance avx2_absorbs [HasAvx2] : Absorbs Avx2.Poly1305 where
  absorb absorbed fits := by
    step [Avx2.Poly1305]
    exact vector_backend_spec words.U64x4.LimbLanes absorbed fits

instance avx512_absorbs [HasAvx512] : Absorbs Avx512.Poly1305 where
  absorb absorbed fits := by
    step [Avx512.Poly1305]
    exact vector_backend_spec words.U64x8.LimbLanes absorbed fits

end Proofs.Poly1305
