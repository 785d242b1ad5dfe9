import Aeneas.Extracted.SHA2
import Proofs.Arch.Dispatch
import Proofs.SHA2.Avx2
import Proofs.SHA2.Engine
import Proofs.SHA2.Neon
import Proofs.SHA2.ShaNi

/-! # The compression functions on whichever backend the processor has -/

namespace Proofs.SHA2

open Aeneas qedcrypt qedcrypt.sha2 engine arch.x86 Spec Spec.SHA2

variable {w : Nat} {F : Family w} {BLOCK : Usize}

private theorem absorb_arrays {H : Variables w} (size : WordSize w) (block : BLOCK.val = 2 * w)
    (blocks : List (Array U8 BLOCK)) :
    F.absorb H (bytes (blocks.flatMap (·.val))) = compressed F H blocks := by
  induction blocks generalizing H with
  | nil => exact Family.absorb_nil size
  | cons _ _ ih =>
    rw [List.flatMap_cons, bytes_append, Family.absorb_block size (by scalar_tac), ih]
    rfl

/-- The loop of the portable backends, and of the one with BMI. -/
private theorem scalar_spec {ops : rounds.Word (UScalar w)} [Implements ops F] {count : Usize}
    {k : Array (UScalar w) count} {state : Array (UScalar w) 8#usize}
    {blocks : List (Array U8 BLOCK)} (known : Constants F k.val) (block : BLOCK.val = 2 * w) :
    forList blocks state (fun block state => rounds.compress ops state block.to_slice k.to_slice)
      ⦃ r => held r = compressed F (held state) blocks ⦄ :=
  each_block_spec (held · = ·) rfl fun b _ _ before =>
    before ▸ compress_spec known (b.property.trans block)

/-- A loop that appends one part of a message in each turn. -/
theorem each_part_spec {σ : Type} {parts : List (Slice U8)} {s : σ} {M : List Byte}
    {body : Slice U8 → σ → Result σ} (given : σ → List Byte → Prop) (start : given s M)
    (turn : ∀ part s M, given s M → body part s ⦃ r => given r (M ++ bytes part.val) ⦄) :
    forList parts s body ⦃ r => given r (M ++ parts.flatMap (bytes ·.val)) ⦄ := by
  induction parts generalizing s M with
  | nil => simpa [forList] using start
  | cons part _ ih =>
    rw [List.flatMap_cons, ← List.append_assoc]
    exact spec_bind (turn part s M start) fun _ => ih

variable [Cpu]

instance : Detects ShaNi.detect HasSha := ⟨detect_sha⟩

instance u32_compresses : Compresses compress.u32.Compress family256 where
  toImplements := u32_implements
  compress _ _ whole := by
    refine spec_bind (whole_chunks_spec (by decide) whole) fun (blocks, _) joined => ?_
    rw [← joined, absorb_arrays (.inl rfl) rfl]
    each_target <;> each_token
    · exact sha_ni_spec
    · exact spec_bind (Cpu.require_spec (by simp only [scalar_simps])) fun _ _ =>
        scalar_spec K256_constants rfl
    · exact scalar_spec K256_constants rfl
    · exact neon_sha256_spec
    · exact scalar_spec K256_constants rfl

instance u64_compresses : Compresses compress.u64.Compress family512 where
  toImplements := u64_implements
  compress _ _ whole := by
    refine spec_bind (whole_chunks_spec (by decide) whole) fun (blocks, _) joined => ?_
    rw [← joined, absorb_arrays (.inr rfl) rfl]
    each_target <;> each_token
    · exact avx512_spec
    · exact avx2_spec
    · exact scalar_spec K512_constants rfl
    · exact neon_sha512_spec
    · exact scalar_spec K512_constants rfl

/-! The bodies that the macro of `sha2/mod.rs` repeats for each function. -/

variable {ops : compress.Compress (UScalar w)} [Compresses ops F] {e : Engine BLOCK ops}
  {H₀ : Vector (BitVec w) 8} {M : List Byte}

omit [Cpu] in
theorem finalize_spec (length : Usize) (n : Nat) (absorbed : Absorbed F H₀ e M)
    (same : length.val = n := by rfl) (fits : 8 * n ≤ 8 * w := by decide) :
    (do let (_, r) ← Engine.finish BLOCK ops e (Array.repeat length 0#u8).to_slice
        ok ((Array.repeat length 0#u8).from_slice r)) ⦃ r => bytes r.val =
      (BigEndian.packBits (F.digest H₀ (8 * n) (BigEndian.bitsOfBytes M) fits)).toList ⦄ :=
  spec_bind (finish_spec absorbed (by simpa using same) fits) fun (_, _) digest => spec_ok.2 <| by
    rwa [Array.val_from_slice ((length_of_bytes digest).trans same.symm)]

omit [Cpu] in
theorem finalize_into_spec {T : Type} {target : Slice U8} (wrap : Engine BLOCK ops → T)
    (length : Usize) (n : Nat) (absorbed : Absorbed F H₀ e M) (room : target.val.length = n)
    (same : length.val = n := by rfl) (fits : 8 * n ≤ 8 * w := by decide) :
    (do let (e, r) ← Engine.finish BLOCK ops e (← target.subslice 0#usize length)
        ok (wrap e, target.setSlice 0#usize r)) ⦃ r => bytes r.2.val =
      (BigEndian.packBits (F.digest H₀ (8 * n) (BigEndian.bitsOfBytes M) fits)).toList ⦄ := by
  step
  refine spec_bind (finish_spec absorbed (by scalar_tac) fits) fun (_, _) digest => spec_ok.2 ?_
  rwa [Slice.val_setSlice, List.setSlice_all (by rfl) ((length_of_bytes digest).trans room.symm)]

end Proofs.SHA2
