import Spec.FrodoKEM.Encoding
import Spec.MLKEM.Properties.Encoding
import Spec.Notation.Properties.Encodings

/-!
# FrodoKEM's encodings and their decodings

Packing and the encoding of a secret matrix are bijections. Decoding a message corrects an error in
[−q / 2ᴮ⁺¹, q / 2ᴮ⁺¹) in each entry.
-/

namespace Spec.FrodoKEM

variable (P : ParameterSet) {n₁ n₂ : Nat}

private theorem map_undo {α β : Type} {n : Nat} {f : α → β} {g : β → α} {X : Vector α n}
    (undo : ∀ x ∈ X, g (f x) = x) : (X.map f).map g = X :=
  Vector.ext fun i h => by simp [undo]

/-! ## Bits and bytes -/

theorem BytesToBits_BitsToBytes {ℓ : Nat} (b : Bits (8 * ℓ)) : BytesToBits (BitsToBytes b) = b :=
  Vector.ext fun i h => by
    rw [MLKEM.BytesToBits_eq, Vector.getElem_ofFn, MLKEM.bitAt_BitsToBytes]

theorem BitsToBytes_BytesToBits {ℓ : Nat} (B : Bytes ℓ) : BitsToBytes (BytesToBits B) = B :=
  bytes_ext fun i h => by
    rw [MLKEM.bitAt_BitsToBytes _ h, MLKEM.BytesToBits_eq, Vector.getElem_ofFn]

/-! ## Packing -/

theorem Unpack_Pack (C : Matrix (Fin P.q) n₁ n₂) (whole : 8 ∣ n₁ * n₂) :
    Unpack P n₁ n₂ (Pack P C whole) whole = C := by
  have bytes {n} (X : Bits (8 * n)) :
      ((BigEndian.packBits X).map fun byte => BigEndian.bits 8 byte.toNat).flatten =
        X.cast (Nat.mul_comm ..) := by
    rw [BigEndian.packBits, map_undo]
    · exact Vector.ext fun i h => by simp [Nat.div_add_mod']
    · exact fun X _ => BigEndian.bits_byte_int X
  simp only [Unpack, Pack, bytes, Vector.cast_cast, Vector.cast_rfl, unflatten_flatten]
  rw [map_undo, unflatten_flatten]
  intro c _
  rw [BigEndian.int_bits, ← P.q_eq, Nat.mod_eq_of_lt c.isLt, Fin.ofNat_val_eq_self]

theorem Pack_Unpack (o : Bytes (packedLength P n₁ n₂)) (whole : 8 ∣ n₁ * n₂) :
    Pack P (Unpack P n₁ n₂ o whole) whole = o := by
  simp only [Unpack, Pack, flatten_unflatten]
  rw [map_undo, flatten_unflatten, Vector.cast_cast]
  · refine Vector.ext fun i h => Eq.trans ?_ (BigEndian.byte_int_bits o[i])
    rw [BigEndian.packBits, Vector.getElem_map]
    congr 3
    refine Vector.ext fun j hj => ?_
    simp only [getElem_segments, Vector.getElem_cast, Vector.getElem_flatten, segment_div hj,
      segment_mod hj, Vector.getElem_map]
  · intro bits _
    rw [Fin.val_ofNat, Nat.mod_eq_of_lt (P.q_eq ▸ BigEndian.int_lt bits), BigEndian.bits_int]

/-! ## The secret matrix -/

theorem words_eq {m : Nat} (c : Bytes (m * 2)) :
    words c = (unflatten c).map fun pair => LittleEndian.toNat pair.toList := by
  refine Vector.ext fun j h => ?_
  simp +arith [words, unflatten, segments, Vector.toList_ofFn, List.ofFn_succ, LittleEndian.toNat]

/-- A matrix of signed 16-bit integers is decoded as itself. -/
theorem DecodeSigned_EncodeSigned {ST : Matrix Int n₁ n₂}
    (small : ∀ c ∈ ST.flatten, -2 ^ 15 ≤ c ∧ c < 2 ^ 15) :
    DecodeSigned (EncodeSigned ST) = ST := by
  rw [DecodeSigned, EncodeSigned, words_eq, unflatten_flatten, Vector.map_map (as := ST.flatten),
    map_undo, unflatten_flatten]
  intro c entry
  have := small c entry
  simp only [Function.comp, LittleEndian.toNat_bytes]
  omega

theorem EncodeSigned_DecodeSigned (o : Bytes (n₁ * n₂ * 2)) :
    EncodeSigned (DecodeSigned o) = o := by
  rw [DecodeSigned, EncodeSigned, words_eq, flatten_unflatten, Vector.map_map (as := unflatten o),
    map_undo, flatten_unflatten]
  intro pair _
  have := LittleEndian.toNat_lt pair
  refine Eq.trans (congrArg _ ?_) (LittleEndian.bytes_toNat pair)
  simp only [Function.comp]
  omega

/-! ## Messages -/

/-- q / 2ᴮ⁺¹: half the distance between two encoded values. -/
def ParameterSet.tolerance : Nat := P.q / 2 ^ (P.B + 1)

/-- Every entry of `N` is in [−q / 2ᴮ⁺¹, q / 2ᴮ⁺¹). -/
def Tolerable (N : Matrix Int nHat nHat) : Prop :=
  ∀ i k : Fin nHat, -(P.tolerance : Int) ≤ N[i][k] ∧ N[i][k] < P.tolerance

instance (N : Matrix Int nHat nHat) : Decidable (Tolerable P N) := by
  unfold Tolerable
  infer_instance

/-- For an error `e` in [−q / 2, q / 2), dc(ec(k) + e) = k exactly when `e` is within the bound. -/
theorem dc_ec_add_iff {k : Nat} (fits : k < 2 ^ P.B) {e : Int}
    (centred : -P.q ≤ 2 * e ∧ 2 * e < P.q) :
    dc P (ec P k + Fin.ofNat P.q (e % P.q).toNat) = k ↔
      -(P.tolerance : Int) ≤ e ∧ e < P.tolerance := by
  simp only [dc, ec, round, Fin.val_add, Fin.val_ofNat, ParameterSet.tolerance]
  obtain ⟨size, _, _⟩ := P
  cases size <;> simp only [ParameterSet.q, ParameterSet.B] at * <;> omega

theorem dc_ec_add {k : Nat} (fits : k < 2 ^ P.B) {e : Int}
    (small : -(P.tolerance : Int) ≤ e ∧ e < P.tolerance) :
    dc P (ec P k + Fin.ofNat P.q (e % P.q).toNat) = k := by
  have : 2 * P.tolerance ≤ P.q := by
    rw [ParameterSet.tolerance, Nat.pow_succ, ← Nat.div_div_eq_div_mul]
    exact Nat.le_trans (Nat.mul_div_le ..) (Nat.div_le_self ..)
  exact (dc_ec_add_iff P fits (by omega)).mpr small

/-- Decoding removes a tolerable error. -/
theorem Decode_Encode_add (u : Bytes P.lensec) {N : Matrix Int nHat nHat} (small : Tolerable P N) :
    Decode P (Encode P u + reduce P.q N) = u := by
  suffices bits : ((Encode P u + reduce P.q N).flatten.map fun c =>
      (.ofFn fun k => (dc P c).testBit k : Bits P.B)) =
      unflatten ((BytesToBits u).cast P.lensec_eq) by
    simp only [Decode, bits, flatten_unflatten, Vector.cast_cast, Vector.cast_rfl,
      BitsToBytes_BytesToBits]
  refine Vector.ext fun i hi => Vector.ext fun k hk => ?_
  have entry := small ⟨i / nHat, by omega⟩ ⟨i % nHat, by omega⟩
  simp only [Fin.getElem_fin] at entry
  simp only [Vector.getElem_map, Vector.getElem_ofFn, Vector.getElem_flatten, Vector.getElem_add,
    Encode, reduce]
  rw [getElem_unflatten, Vector.getElem_map, dc_ec_add P (sum_bits_lt ..) entry, testBit_sum_bits,
    dif_pos hk]
  simp only [Nat.div_add_mod']

theorem Decode_Encode (u : Bytes P.lensec) : Decode P (Encode P u) = u := by
  have positive : 0 < P.tolerance := by
    obtain ⟨size, prg, ephemeral⟩ := P
    cases size <;> cases prg <;> cases ephemeral <;> decide +kernel
  have unchanged (C : Matrix (Fin P.q) nHat nHat) : C + reduce P.q 0 = C :=
    Vector.ext fun i _ => Vector.ext fun k _ => by
      simp only [reduce, Vector.getElem_add, Vector.getElem_map, Vector.getElem_zero]
      exact Fin.add_zero _
  rw [← unchanged (Encode P u), Decode_Encode_add P u fun i k => by simpa using positive]

end Spec.FrodoKEM
