import Aeneas.Core.Properties.Slice
import Aeneas.Extracted.MLDSA.Encoding
import Proofs.MLDSA.Backend
import Proofs.MLDSA.Parameters
import Spec.MLDSA.Encoding

/-! # The encodings of the polynomials of keys, signatures and commitments -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec Spec.MLDSA

attribute [scalar_simps] encoding.T1_LEN encoding.T0_LEN

variable {S T : Type} {ps : params.ParameterSet S} {P : ParameterSet} {ops : backend.Fields T}
  {t : T} {f : poly.Poly} {W : IntPoly} {target : Slice U8} {source : Array U8 680#usize}

@[step] theorem pad_spec {part : Slice U8} (fits : part.val.length ≤ 680) :
    encoding.pad part source ⦃ (r, _) => (bytes r.val).take part.val.length = bytes part.val ⦄ := by
  step* [encoding.pad]
  rw [bytes, ← List.map_take, List.setSlice]
  simp [*, bytes, List.take_of_length_le (l := part.val) fits]

variable [Packs ops]

/-! ## t₁ and t₀ -/

theorem pack_t1_spec (exact : Exact f W)
    (range : ∀ i < 256, (0 : Int) ≤ W[i]! ∧ W[i]! ≤ (1023 : Int))
    (length : target.val.length = 320) :
    ops.pack_simple 10#usize t f target ⦃ r =>
      r.val.length = 320 ∧ bytes r.val = (SimpleBitPack W t₁Max).toList ⦄ := by
  refine spec_mono (Packs.pack_simple t₁Max exact (by decide) (by decide +kernel) ?_ length)
    fun r same => ⟨(length_of_bytes same).trans (by decide +kernel), same⟩
  rwa [show t₁Max = 1023 by decide +kernel]

/-- Unpacking down from zero gives −t₁. -/
theorem unpack_t1_spec (V : Bytes (32 * bitlen t₁Max))
    (starts : (bytes source.val).take 320 = V.toList) :
    ops.unpack 10#usize t source 0#i32 f ⦃ r => Exact r ((SimpleBitUnpack t₁Max V).map (-·)) ⦄ := by
  refine spec_mono (Packs.unpack t₁Max 0 V (by decide) (by decide +kernel) rfl starts)
    fun r exact i inside => ?_
  rw [exact i inside, getElem!_pos _ i inside, getElem!_pos _ i inside]
  simp only [BitUnpack, SimpleBitUnpack, Vector.getElem_map]
  exact Int.zero_sub _

theorem pack_t0_spec (exact : Exact f W)
    (range : ∀ i < 256, (-4095 : Int) ≤ W[i]! ∧ W[i]! ≤ (4096 : Int))
    (room : 416 ≤ target.val.length) :
    ops.pack 13#usize t f encoding.T0_TOP target ⦃ r => r.val.length = target.val.length ∧
      bytes r.val =
        (BitPack W (2 ^ (d - 1) - 1) (2 ^ (d - 1))).toList ++ (bytes target.val).drop 416 ⦄ :=
  Packs.pack _ _ exact (by decide) (by decide +kernel) (by decide) range room

theorem unpack_t0_spec (V : Bytes (32 * bitlen (2 ^ (d - 1) - 1 + 2 ^ (d - 1))))
    (starts : (bytes source.val).take 416 = V.toList) :
    ops.unpack 13#usize t source encoding.T0_TOP f ⦃ r =>
      Exact r (BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) V) ⦄ :=
  Packs.unpack _ _ V (by decide) (by decide +kernel) (by decide) starts

/-! ## s₁, s₂, z and w₁ -/

variable [Implements ps P]

/-- The width that `pack_s` and `unpack_s` choose is the standard's. -/
private theorem s_fields : ∃ D, (∀ {T} (ops : backend.Fields T),
    (∀ t f, encoding.pack_s ps.toParameters ops t f = ops.pack D t f ps.toParameters.ETA) ∧
    ∀ t l, encoding.unpack_s ps.toParameters ops t l = ops.unpack D t l ps.toParameters.ETA) ∧
    D ∈ widths ∧ bitlen (P.η + P.η) = D.val := by
  have η : ps.toParameters.ETA = (P.η : Int)#i32 := by
    rw [← Implements.η (ps := ps), IScalar.ofInt_val]
  unfold encoding.pack_s encoding.unpack_s
  rw [η]
  refine ⟨if P.η = 2 then 3#usize else 4#usize, fun _ => ?_, by cases P <;> decide +kernel⟩
  cases P <;> exact ⟨fun _ _ => rfl, fun _ _ => rfl⟩

/-- The width that `pack_z` and `unpack_z` choose is the standard's. -/
private theorem z_fields : ∃ D, (∀ {T} (ops : backend.Fields T),
    (∀ t f, encoding.pack_z ps.toParameters ops t f = ops.pack D t f ps.toParameters.GAMMA1) ∧
    ∀ t l, encoding.unpack_z ps.toParameters ops t l = ops.unpack D t l ps.toParameters.GAMMA1) ∧
    D ∈ widths ∧ bitlen (P.γ₁ - 1 + P.γ₁) = D.val := by
  have power : 1#i32 <<< 17#i32 = ok 131072#i32 := by decide +kernel
  have narrow : ps.toParameters.GAMMA1 = 131072#i32 ↔ (P.γ₁ : Int) = 131072 := by
    rw [IScalar.eq_iff_val_eq, Implements.γ₁]
    rfl
  refine ⟨if (P.γ₁ : Int) = 131072 then 18#usize else 20#usize, fun _ => ?_,
    by cases P <;> decide +kernel⟩
  unfold encoding.pack_z encoding.unpack_z
  simp only [power, ok_bind, narrow]
  split <;> exact ⟨fun _ _ => rfl, fun _ _ => rfl⟩

theorem pack_s_spec (exact : Exact f W) (small : Small P.η W) (room : sLen P ≤ target.val.length) :
    encoding.pack_s ps.toParameters ops t f target ⦃ r => r.val.length = target.val.length ∧
      bytes r.val = (BitPack W P.η P.η).toList ++ (bytes target.val).drop (sLen P) ⦄ := by
  obtain ⟨D, same, width, digits⟩ := s_fields (ps := ps)
  rw [show sLen P = 32 * D.val from congrArg _ digits] at room ⊢
  rw [(same ops).1]
  exact Packs.pack _ _ exact width digits Implements.η
    (fun i inside => by have := small i inside; omega) room

theorem unpack_s_spec (V : Bytes (32 * bitlen (P.η + P.η)))
    (starts : (bytes source.val).take (sLen P) = V.toList) :
    encoding.unpack_s ps.toParameters ops t source f ⦃ r => Exact r (BitUnpack P.η P.η V) ⦄ := by
  obtain ⟨D, same, width, digits⟩ := s_fields (ps := ps)
  rw [(same ops).2]
  exact Packs.unpack _ _ V width digits Implements.η (digits ▸ starts)

theorem pack_z_spec (exact : Exact f W) (small : Small (P.γ₁ - 1) W)
    (room : zLen P ≤ target.val.length) :
    encoding.pack_z ps.toParameters ops t f target ⦃ r => r.val.length = target.val.length ∧
      bytes r.val = (BitPack W (P.γ₁ - 1) P.γ₁).toList ++ (bytes target.val).drop (zLen P) ⦄ := by
  obtain ⟨D, same, width, digits⟩ := z_fields (ps := ps)
  rw [show zLen P = 32 * D.val from congrArg _ digits] at room ⊢
  rw [(same ops).1]
  exact Packs.pack _ _ exact width digits Implements.γ₁
    (fun i inside => by have := small i inside; omega) room

theorem unpack_z_spec (V : Bytes (32 * bitlen (P.γ₁ - 1 + P.γ₁)))
    (starts : (bytes source.val).take (zLen P) = V.toList) :
    encoding.unpack_z ps.toParameters ops t source f ⦃ r =>
      Exact r (BitUnpack (P.γ₁ - 1) P.γ₁ V) ⦄ := by
  obtain ⟨D, same, width, digits⟩ := z_fields (ps := ps)
  rw [(same ops).2]
  exact Packs.unpack _ _ V width digits Implements.γ₁ (digits ▸ starts)

theorem pack_w1_spec {i : Usize} {encoded : Array U8 1024#usize} (exact : Exact f W)
    (range : ∀ j < 256, (0 : Int) ≤ W[j]! ∧ W[j]! ≤ (w₁Max P : Int)) (inside : i.val < P.k) :
    encoding.pack_w1 ps.toParameters ops t f i encoded ⦃ r =>
      (bytes r.val).take (w1Len P * (i.val + 1)) =
        (bytes encoded.val).take (w1Len P * i.val) ++ (SimpleBitPack W (w₁Max P)).toList ⦄ := by
  have ⟨room, digits⟩ : w1Len P * P.k ≤ 1024 ∧
      bitlen (w₁Max P) = if (P.γ₂ : Int) = 95232 then 6 else 4 := by cases P <;> decide +kernel
  have size : w1Len P = 32 * bitlen (w₁Max P) := rfl
  have fits : w1Len P * (i.val + 1) ≤ 1024 := Nat.le_trans (Nat.mul_le_mul_left _ inside) room
  have next := Nat.mul_add_one (w1Len P) i.val
  step [encoding.pack_w1] as ⟨start, first⟩
  step as ⟨_, number⟩
  step as ⟨stop, last⟩ by rw [number]; scalar_tac
  rw [number] at last
  step as ⟨part, _⟩
  have length : part.val.length = w1Len P := by scalar_tac
  have finish (D : Usize) (width : D ∈ [4#usize, 6#usize, 10#usize])
      (digits : bitlen (w₁Max P) = D.val) :
      (do ok (encoded.setSlice start (← ops.pack_simple D t f part))) ⦃ r =>
        (bytes r.val).take (w1Len P * (i.val + 1)) =
          (bytes encoded.val).take (w1Len P * i.val) ++ (SimpleBitPack W (w₁Max P)).toList ⦄ := by
    refine spec_bind (Packs.pack_simple _ exact width digits range (by omega)) fun r same => ?_
    have written := (length_of_bytes same).trans size.symm
    have before : ((bytes encoded.val).take (w1Len P * i.val)).length = start.val := by scalar_tac
    have whole := prefix_setSlice (l' := r.val) (List.take_prefix ..) before.symm (by scalar_tac)
    rw [spec_ok, ← same, List.prefix_iff_eq_take.1 whole, List.length_append, before, length_bytes,
      written, first, next, Aeneas.Array.val_setSlice, first]
  have narrow : ps.toParameters.GAMMA2 = params.NARROW_GAMMA2 ↔ (P.γ₂ : Int) = 95232 := by
    rw [IScalar.eq_iff_val_eq, Implements.γ₂]
    rfl
  refine spec_ite (fun h => finish _ (by decide) ?_) fun h => finish _ (by decide) ?_
  · exact digits.trans (if_pos (narrow.1 h))
  · exact digits.trans (if_neg (mt narrow.2 h))

end Proofs.MLDSA
