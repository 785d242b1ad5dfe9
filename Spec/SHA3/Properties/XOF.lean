import Spec.SHA3.Incremental
import Spec.SHA3.Properties.Permutation

/-!
# SHAKE as a stream

A shorter output is a prefix of a longer one, the incremental interface reads the same stream, and
the stream of a short input holds runs of zeros without end. The last is why rejection sampling from
SHAKE returns; the argument is that of Barbosa and Schwabe (2023).
-/

namespace Spec.SHA3

open State

/-- `shake` returns the start of the stream of `mode`. -/
def Streams (shake : List Byte → (ℓ : Nat) → Bytes ℓ) (mode : Mode) : Prop :=
  ∀ M ℓ, shake M ℓ = mode.output M ℓ

theorem SHAKE128_streams : Streams OnBytes.SHAKE128 .shake128 := OnBytes.SHAKE128_eq
theorem SHAKE256_streams : Streams OnBytes.SHAKE256 .shake256 := OnBytes.SHAKE256_eq

/-- Squeezes each of the lengths in turn, and concatenates the results. -/
def Context.squeezeEach {shake : List Byte → (ℓ : Nat) → Bytes ℓ} (ctx : Context shake) :
    List Nat → List Byte
  | [] => []
  | ℓ :: lengths => (ctx.Squeeze ℓ).2.toList ++ (ctx.Squeeze ℓ).1.squeezeEach lengths

namespace Streams

variable {shake : List Byte → (ℓ : Nat) → Bytes ℓ} {mode : Mode} (streams : Streams shake mode)
include streams

theorem toList_eq (M : List Byte) (ℓ : Nat) :
    (shake M ℓ).toList = (List.range' 0 ℓ).map (mode.stream M) :=
  List.ext_getElem (by simp) (by simp [streams M])

/-- A shorter output is a prefix of a longer one. -/
theorem isPrefix (M : List Byte) {ℓ ℓ' : Nat} (shorter : ℓ ≤ ℓ') :
    (shake M ℓ).toList <+: (shake M ℓ').toList := by
  obtain ⟨more, rfl⟩ := Nat.exists_eq_add_of_le shorter
  rw [streams.toList_eq, streams.toList_eq, ← List.range'_append_1, List.map_append]
  exact List.prefix_append ..

/-- A squeeze returns the next bytes of the stream. -/
theorem Squeeze_eq (ctx : Context shake) (ℓ : Nat) :
    ctx.Squeeze ℓ = ({ ctx with squeezed := ctx.squeezed + ℓ },
      .ofFn fun i => mode.stream ctx.absorbed (ctx.squeezed + i.val)) := by
  simp only [Context.Squeeze, slice, streams ctx.absorbed, Mode.getElem_output]

theorem squeezeEach_eq (ctx : Context shake) (lengths : List Nat) :
    ctx.squeezeEach lengths =
      (List.range' ctx.squeezed lengths.sum).map (mode.stream ctx.absorbed) := by
  induction lengths generalizing ctx with
  | nil => rfl
  | cons ℓ lengths ih =>
    rw [Context.squeezeEach, ih, streams.Squeeze_eq, List.sum_cons, ← List.range'_append_1,
      List.map_append]
    exact congrArg (· ++ _) (List.ext_getElem (by simp) (by simp))

/-- FIPS 203, equation 4.6: its Algorithm 2, any absorbs and then any squeezes, is one call. -/
theorem incremental_eq (strings : List (List Byte)) (lengths : List Nat) :
    (strings.foldl Context.Absorb (.Init : Context shake)).squeezeEach lengths =
      (shake strings.flatten lengths.sum).toList := by
  have absorbs (ctx : Context shake) : strings.foldl Context.Absorb ctx =
      { ctx with absorbed := ctx.absorbed ++ strings.flatten } := by
    induction strings generalizing ctx with
    | nil => simp
    | cons string strings ih => simp [ih, Context.Absorb]
  rw [absorbs, streams.squeezeEach_eq, streams.toList_eq]
  rfl

end Streams

theorem State.permute_permutation : IsPermutation permute :=
  .of_injective (Listable.byte.vector 200) fun S T same => toBits_injective <|
    (KECCAK_p_permutation 24).injective (by rw [← toBits_permute, same, toBits_permute])

/-- The padded input comes back as a block of output, again and again. If the input is shorter than
a block, that block is zero between the suffix and the last byte. -/
theorem Mode.exists_zero_run (mode : Mode) (M : List Byte) (N : Nat) :
    ∃ k, N ≤ k ∧ ∀ i, M.length < i → i + 1 < mode.rate → mode.stream M (k * mode.rate + i) = 0 := by
  have ⟨k, late, back⟩ :=
    exists_return (Listable.byte.vector 200) permute_permutation.injective (mode.padded M) N
  refine ⟨k, late, fun i low high => ?_⟩
  have short := Mode.absorb_append_of_lt (mode := mode) (M := []) (B := M) (by simp; omega)
  rw [List.nil_append] at short
  rw [Mode.stream_eq_block k (by omega), Mode.block, back, Mode.padded, short]
  simp [getElem_xorByte, getElem_xorBytes, Nat.mod_eq_of_lt (show M.length < mode.rate by omega),
    List.getElem?_eq_none (Nat.le_of_lt low), Nat.ne_of_gt low, show i ≠ mode.rate - 1 by omega]

/-- For a sampler that reads `size` bytes at a time: beyond any point, some read is all zeros. The
first hypothesis aligns reads with blocks, and the second leaves room for one after the input. -/
theorem Mode.exists_zero_read (mode : Mode) (M : List Byte) {size : Nat}
    (aligned : size ∣ mode.rate) (room : M.length + 2 * size < mode.rate) (N : Nat) :
    ∃ t, N ≤ t ∧ ∀ j < size, mode.stream M (size * t + j) = 0 := by
  have ⟨k, late, zero⟩ := mode.exists_zero_run M N
  have ⟨reads, rate⟩ := aligned
  have size_pos := Nat.pos_of_dvd_of_pos aligned mode.rate_pos
  have reads_pos : 0 < reads := Nat.pos_of_mul_pos_left (rate ▸ mode.rate_pos)
  have division := Nat.div_add_mod M.length size
  have remainder := Nat.mod_lt M.length size_pos
  refine ⟨k * reads + (M.length / size + 1), ?_, fun j hj => ?_⟩
  · exact Nat.le_trans late (Nat.le_add_right_of_le (Nat.le_mul_of_pos_right k reads_pos))
  · rw [Nat.mul_add, Nat.mul_left_comm, ← rate, Nat.add_assoc, Nat.mul_succ]
    exact zero _ (by omega) (by omega)

end Spec.SHA3
