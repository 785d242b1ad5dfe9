import Proofs.MLDSA.Backend
import Proofs.MLDSA.Packing.Avx2
import Proofs.MLDSA.Packing.Neon
import Proofs.MLDSA.Packing.Portable
import Proofs.MLKEM.Packing.Avx2
import Proofs.MLKEM.Packing.Avx512
import Proofs.MLKEM.Packing.Neon
import Proofs.MLKEM.Packing.Portable
import Spec.MLDSA.Properties.Encoding

/-! # Each backend's packing meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA
open Proofs.MLKEM (bitOf)

variable {D : Usize} {f : poly.Poly} {W : IntPoly} {top : I32} {target : Slice U8} {a b : Nat}

/-- What Algorithms 16 and 17 have in common, bit by bit. -/
private theorem bytes_of_fields {c : Nat} {l : List U8} (value : Int → Nat)
    (length : l.length = 32 * c)
    (bits : ∀ p < 256 * c, bitOf l p = fieldBit c (fun i => value W[i]!) p) :
    bytes l = (BitsToBytes (ℓ := 32 * c)
      ((W.map fun w => IntegerToBits (value w) c).flatten.cast (by omega))).toList := by
  have same := bytes_firstBytes length
  refine same.trans (congrArg _ (bytes_ext fun p inside => ?_))
  rw [Proofs.MLKEM.bitAt_eq_bitOf same inside, bits p (by omega),
    Spec.MLKEM.bitAt_BitsToBytes _ inside, fieldBit,
    getElem!_pos W (p / c) (Nat.div_lt_of_lt_mul (by omega))]
  simp only [Vector.getElem_cast, Vector.getElem_flatten, Vector.getElem_map, IntegerToBits_eq,
    Vector.getElem_ofFn]

private theorem lt_of_bitlen {n limit : Nat} (digits : bitlen n = D.val) (narrow : D.val ≤ limit) :
    n < 2 ^ D.val ∧ 2 ^ D.val ≤ 2 ^ limit :=
  ⟨digits ▸ Nat.lt_log2_self, Nat.pow_le_pow_right Nat.two_pos narrow⟩

private theorem widths_narrow (width : D ∈ widths) : D ∈ vectorWidths ∧ D.val ≤ 20 := by
  revert D
  decide

private theorem narrow_spec :
    kernels.fields.narrow f ⦃ r => ∀ i < 256, r._0.val[i]! = f._0.val[i]!.cast 16 ⦄ := by
  step [kernels.fields.narrow] using fun n r => ∀ i < n, r._0.val[i]! = f._0.val[i]!.cast 16
  intro n _ _ before
  step* [kernels.fields.narrow]
  rw [Nat.forall_lt_succ_right]
  simp_lists [*]

/-- `SimpleBitPack` is ML-KEM's `ByteEncode`. -/
private theorem simple_bit_pack {pack unpack accept} (packs : Proofs.MLKEM.Packs pack unpack accept)
    (exact : Exact f W) (width : D ∈ [4#usize, 6#usize, 10#usize]) (digits : bitlen b = D.val)
    (range : ∀ i < 256, (0 : Int) ≤ W[i]! ∧ W[i]! ≤ (b : Int))
    (length : target.val.length = 32 * D.val) :
    (do pack D (← kernels.fields.narrow f) target) ⦃ r =>
      bytes r.val = (SimpleBitPack W b).toList ⦄ := by
  have ⟨known, narrow⟩ : D ∈ Proofs.MLKEM.widths ∧ D.val ≤ 10 := by
    keep_only width
    revert D
    decide
  have ⟨_, _⟩ := lt_of_bitlen digits narrow
  refine spec_bind narrow_spec fun short narrowed => ?_
  have values (i : Nat) (inside : i < 256) : short._0.val[i]!.bv.toNat = W[i]!.toNat := by
    have := range i inside
    rw [narrowed i inside]
    exact IScalar.val_hcast.trans (by rw [exact i inside, Int.emod_eq_of_lt this.1 (by omega)])
  refine spec_mono (packs.pack D short target known (fun i inside => ?_) length)
    fun r ⟨length, packed⟩ => bytes_of_fields Int.toNat (digits ▸ length) fun p inside => ?_
  · have := range i inside
    rw [values i inside]
    omega
  · rw [digits] at inside ⊢
    rw [bitOf, packed (p / 8) (by omega) (p % 8) (by omega), Nat.div_add_mod, fieldBit,
      ← values _ (Nat.div_lt_of_lt_mul (by omega))]
    rfl

private theorem bit_pack (exact : Exact f W) (width : D ∈ widths) (digits : bitlen (a + b) = D.val)
    (same : top.val = b) (range : ∀ i < 256, -(a : Int) ≤ W[i]! ∧ W[i]! ≤ (b : Int))
    (room : 32 * D.val ≤ target.val.length) :
    kernels.fields.pack D f top target ⦃ r => r.val.length = target.val.length ∧
      bytes r.val = (BitPack W a b).toList ++ (bytes target.val).drop (32 * D.val) ⦄ := by
  have narrow := (widths_narrow width).2
  have ⟨_, _⟩ := lt_of_bitlen digits narrow
  refine spec_mono (pack_fields_spec (value := fun i => (b - W[i]! : Int).toNat) narrow
    (fun i inside => ?_) room) fun r ⟨l, parts, length, bits⟩ => ⟨by scalar_tac, ?_⟩
  · have := range i inside
    rw [IScalar.val_hcast, IScalar.val_wrapping_sub, Int.bmod_emod, same, exact i inside]
    dsimp only
    omega
  · rw [parts, bytes_append]
    rw [← digits] at length bits
    exact congr (congrArg _ (bytes_of_fields (fun w => (b - w : Int).toNat) length bits))
      List.map_drop

private theorem bit_unpack {l : List U8} (V : Bytes (32 * bitlen (a + b))) (width : D ∈ widths)
    (digits : bitlen (a + b) = D.val) (same : top.val = b)
    (starts : (bytes l).take (32 * D.val) = V.toList)
    (unpacked : Unpacked D.val l top 256 f._0.val) : Exact f (BitUnpack a b V) := fun i inside => by
  have ⟨_, _⟩ := lt_of_bitlen digits (widths_narrow width).2
  have := bitsAt_lt (d := D.val) (l := l) (start := D.val * i)
  rw [unpacked i inside, same, Int.bmod_eq_of_le (by omega) (by omega), getElem!_pos _ i inside]
  simp only [BitUnpack, Vector.getElem_map]
  rw [bytes, ← List.map_take, ← digits] at starts
  rw [← digits, ← eq_bitsAt (BitsToInteger_lt (segments (BytesToBits V) 256 _ (by omega))[i])]
  intro j low
  have := segment_lt inside low
  rw [BitsToInteger_eq, testBit_sum_bits, dif_pos low, getElem_segments]
  simp only [Spec.MLKEM.BytesToBits_eq, Vector.getElem_ofFn]
  rw [Proofs.MLKEM.bitAt_eq_bitOf starts (by omega), bitOf, List.getElem!_take (by omega),
    Nat.mul_comm i, bitOf]

instance portable_packs : Packs arch.portable.Portable.Fields where
  pack_simple _ := simple_bit_pack Proofs.MLKEM.portable_packs
  pack _ _ := bit_pack
  unpack _ _ V width digits same starts :=
    spec_mono (portable_unpack_spec (token := ‹_›) (widths_narrow width).2) fun _ =>
      bit_unpack V width digits same starts

private theorem with_features [Cpu] {α : Type} {features} {m : Result α} {Q : α → Prop}
    (h : m.spec Q) (present : features.all Cpu.has := by simp only [scalar_simps, Bool.and_self]) :
    (do Cpu.require features; m).spec Q :=
  spec_bind (Cpu.require_spec present) fun _ _ => h

instance avx2_packs [Cpu] [HasAvx2] : Packs arch.x86.Avx2.Fields where
  pack_simple _ exact width digits range length :=
    with_features (simple_bit_pack Proofs.MLKEM.avx2_packs exact width digits range length)
  pack _ _ exact width digits same range room :=
    with_features (bit_pack exact width digits same range room)
  unpack _ _ V width digits same starts := with_features <|
    spec_mono (avx2_unpack_spec (widths_narrow width).1 (widths_narrow width).2) fun _ =>
      bit_unpack V width digits same starts

instance avx512_packs [Cpu] [HasAvx512Vbmi] : Packs arch.x86.Avx512Vbmi.Fields where
  pack_simple _ exact width digits range length :=
    with_features (simple_bit_pack Proofs.MLKEM.avx512_packs exact width digits range length)
  pack _ _ exact width digits same range room :=
    with_features (bit_pack exact width digits same range room)
  unpack _ _ V width digits same starts := with_features <|
    spec_mono (avx2_unpack_spec (token := ⟨()⟩) (widths_narrow width).1 (widths_narrow width).2)
      fun _ => bit_unpack V width digits same starts

instance neon_packs [Cpu] [HasNeon] : Packs arch.aarch64.Neon.Fields where
  pack_simple _ exact width digits range length :=
    with_features (simple_bit_pack Proofs.MLKEM.neon_packs exact width digits range length)
  pack _ _ exact width digits same range room :=
    with_features (bit_pack exact width digits same range room)
  unpack _ _ V width digits same starts := with_features <|
    spec_mono (neon_unpack_spec (widths_narrow width).1 (widths_narrow width).2) fun _ =>
      bit_unpack V width digits same starts

end Proofs.MLDSA
