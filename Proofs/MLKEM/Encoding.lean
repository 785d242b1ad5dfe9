import Aeneas.Extracted.MLKEM.Kpke
import Proofs.MLKEM.Backend
import Proofs.MLKEM.Parameters

/-! # Encoding and decoding polynomials and vectors of them -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [step] Shell.arch.barrier.declassify

/-- `l` holds the polynomials of `F`. -/
def ExactEach {k : Nat} (l : List poly.Poly) (F : PolyVector k) : Prop :=
  ∀ i (_ : i < k), Exact l[i]! F[i]

variable {d m k i : Nat} {l : List U8}

/-- Writing the encoding of a vector, one element after another. -/
theorem prefix_ByteEncodeEach {F : Vector (Vector (Fin m) 256) k} {part : List U8} {lo : Nat}
    (inside : i < k)
    (before : (ByteEncodeEach d F).toList.take (32 * d * i) <+: bytes l)
    (encoded : bytes part = (ByteEncode d F[i]).toList) (next : lo = 32 * d * i)
    (fits : 32 * d * k ≤ l.length) :
    (ByteEncodeEach d F).toList.take (32 * d * (i + 1)) <+: bytes (l.setSlice lo part) := by
  have segment := toList_segments (B := ByteEncodeEach d F)
    (Nat.le_of_eq (Nat.mul_comm k (32 * d))) inside
  have := length_of_bytes encoded
  have := Nat.mul_le_mul_left (32 * d) (Nat.succ_le_of_lt inside)
  simp only [segments_ByteEncodeEach, Vector.getElem_map, List.slice, Nat.mul_succ,
    Nat.add_sub_cancel_left] at segment this ⊢
  rw [List.take_add, ← segment, ← encoded]
  exact prefix_setSlice before (by rw [List.length_take, Vector.length_toList]; omega) (by omega)

variable {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B} {source target : Slice U8}
  {vector : Slice poly.Poly} {f : poly.Poly} {D : Usize}

theorem encode_vector_spec (F : PolyVector k) (exact : ExactEach vector.val F)
    (sizes : vector.val.length = k ∧ 384 * k ≤ target.val.length) :
    kpke.encode_vector ops b vector target ⦃ r => r.val.length = target.val.length ∧
      (ByteEncodeEach 12 F).toList <+: bytes r.val ⦄ := by
  step [kpke.encode_vector] using fun i r => r.val.length = target.val.length ∧
    (ByteEncodeEach 12 F).toList.take (32 * 12 * i) <+: bytes r.val as ⟨_, length, all⟩ by simp
  · intro i _ _ ⟨_, before⟩
    have inside : i.val < k := by scalar_tac
    iterate 5 step [kpke.encode_vector]
    subst_vars
    step with pack_spec (exact _ inside) by decide
    step
    exact ⟨by scalar_tac, prefix_ByteEncodeEach inside before ‹_› (by scalar_tac) (by scalar_tac)⟩
  · exact ⟨length, by rwa [List.take_of_length_le (by simp; omega)] at all⟩

theorem decode_vector_spec (S : Bytes (384 * k)) (same : bytes source.val = S.toList)
    (length : vector.val.length = k) :
    kpke.decode_vector ops b source vector ⦃ (reduced, r) => r.val.length = k ∧
      (reduced ↔ ∀ p < 256 * k, field 12 S p < q) ∧
        (reduced → ExactEach r.val (ByteDecodeEach 12 S)) ⦄ := by
  have := length_of_bytes same
  step [kpke.decode_vector] using fun n (r, excess) => r.val.length = k ∧
    (excess.val[0]! = 0#u8 ↔ ∀ i < n, ∀ j < 256, field 12 S (256 * i + j) < q) ∧
    ∀ i < n, ∀ j < 256, r.val[i]!._0.val[j]!.val = field 12 S (256 * i + j)
    as ⟨r, _, size, zero, fields⟩ by simp [length]
  · intro i (_, _) _ ⟨_, zero, before⟩
    have inside : i.val < k := by scalar_tac
    iterate 5 step [kpke.decode_vector]
    step [unpack_spec] using (segments S k (32 * 12) (by omega))[i.val] as ⟨_, fields⟩ by decide
    · simp only [*, bytes_slice]
      exact (toList_segments _ inside).symm
    replace fields (j) (h : j < 256) :=
      (fields j h).trans (congrArg _ (field_segments (d := 12) S _ inside h))
    step* by simp_lists [*]; omega
    simp only [Nat.forall_lt_succ_right (n := i.val)]
    simp_lists [*, UScalar.or_eq_zero_iff]
    exact and_congr_right fun _ => forall₂_congr fun _ _ => by omega
  · step*
    simp only [length] at zero fields
    have all : (∀ i < k, ∀ j < 256, field 12 S (256 * i + j) < q) ↔ ∀ p < 256 * k,
      field 12 S p < q :=
      ⟨fun h p _ => Nat.div_add_mod p 256 ▸ h _ (by omega) _ (by omega), fun h i _ j _ =>
        h _ (by omega)⟩
    subst_vars
    simp_lists
    rw [zero]
    refine ⟨by omega, all, fun small i row j column => ?_⟩
    rw [fields i row j column, getElem_ByteDecodeEach (d := 12), Fin.val_ofNat,
      Nat.mod_eq_of_lt (small i row j column)]

/-- The widths to which ML-KEM compresses. -/
abbrev Compresses (d : Nat) : Prop := d = 1 ∨ d = 4 ∨ d = 5 ∨ d = 10 ∨ d = 11

private theorem Compresses.cases (allowed : Compresses D.val) :
    D = 1#usize ∨ D = 4#usize ∨ D = 5#usize ∨ D = 10#usize ∨ D = 11#usize := by
  unfold Compresses at allowed
  scalar_tac

theorem compress_encode_spec {size : Nat} {F : Poly} (d : Nat) (holds : Holds size f F)
    (sizes : D.val = d ∧ target.val.length = 32 * d) (allowed : Compresses d) :
    kpke.compress_encode ops b D f target ⦃ (_, r) =>
      bytes r.val = (ByteEncode d (F.map (Compress d))).toList ⦄ := by
  obtain ⟨rfl, _⟩ := sizes
  have ⟨same, _, _⟩ :
    kpke.compress_encode ops b D f target = kpke.compress_encode.with_width D ops b f target ∧
      D ∈ widths ∧ D.val ≤ 11 := by
    obtain rfl | rfl | rfl | rfl | rfl := allowed.cases <;> exact ⟨rfl, by decide⟩
  rw [same]
  clear same
  step* [kpke.compress_encode.with_width, pack_spec]

theorem decode_decompress_spec (d : Nat) (S : Bytes (32 * d)) (same : bytes source.val = S.toList)
    (width : D.val = d) (allowed : Compresses d) :
    kpke.decode_decompress ops b D source f ⦃ r =>
      Holds 3328 r ((ByteDecode d S).map (Decompress d)) ⦄ := by
  subst width
  have ⟨one, member, bounds⟩ : kpke.decode_decompress ops b D source f =
      kpke.decode_decompress.with_width D ops b source f ∧ D ∈ widths ∧ 1 ≤ D.val ∧ D.val ≤ 11 := by
    obtain rfl | rfl | rfl | rfl | rfl := allowed.cases <;> exact ⟨rfl, by decide⟩
  rw [one]
  refine spec_bind (unpack_spec S same member) fun _ fields =>
    spec_mono (Kernels.decompress (fun i inside => ?_) bounds) fun _ => Exact.holds
  rw [fields i inside, getElem_ByteDecode, Fin.val_ofNat, Nat.mod_eq_of_lt (field_lt ..)]

end Proofs.MLKEM
