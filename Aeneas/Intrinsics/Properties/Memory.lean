import Aeneas.Intrinsics.Memory
import Aeneas.Intrinsics.Properties.Lanes
import Aeneas.Std.Properties.Result

/-! # The lanes that a load gives, and the elements that a store leaves -/

namespace Aeneas

variable {α : Type} {w n m i : Nat}

@[simp] theorem Word.toBits_unsigned (x : UScalar w) : Word.toBits x = x.bv := rfl
@[simp] theorem Word.toBits_signed (x : IScalar w) : Word.toBits x = x.bv := rfl
@[simp] theorem Word.ofBits_unsigned (x : BitVec w) : (Word.ofBits x : UScalar w) = ⟨x⟩ := rfl
@[simp] theorem Word.ofBits_signed (x : BitVec w) : (Word.ofBits x : IScalar w) = ⟨x⟩ := rfl

namespace Memory

variable [Word α w] {selected : Nat → Bool} {mem : Slice α} {a : BitVec n} {mask : BitVec m}

@[simp] theorem length_write : (write selected mem a).val.length = mem.val.length :=
  List.length_mapIdx

private theorem shiftRight_eq_zero {length : Nat} (h : ∀ i, mask.getLsbD i → i < length) :
    mask >>> length = 0 :=
  BitVec.eq_of_getLsbD_eq fun i _ => by
    have outside : ¬ mask.getLsbD (length + i) := fun set => by have := h _ set; omega
    simpa only [BitVec.getLsbD_ushiftRight, BitVec.ofNat_eq_ofNat, BitVec.getLsbD_zero,
      Bool.not_eq_true] using outside

variable [Inhabited α]

theorem lane_read (h : i < n / w) (inside : selected i → i < mem.val.length) :
    (read selected mem : BitVec n).lane w i =
      if selected i then Word.toBits mem.val[i]! else 0 := by
  rw [read, BitVec.lane_ofLanes h]
  split
  next chosen => simp [inside chosen]
  next => rfl

theorem getElem!_write (h : i < mem.val.length) :
    (write selected mem a).val[i]! =
      if selected i then Word.ofBits (a.lane w i) else mem.val[i]! := by
  simp [write, h]

@[step] theorem load_spec (whole : n % w = 0) (fits : n / w ≤ mem.val.length) :
    load n mem ⦃ r => ∀ i < n / w, r.lane w i = Word.toBits mem.val[i]! ⦄ := by
  rw [load, if_pos ⟨Nat.dvd_of_mod_eq_zero whole, fits⟩, spec_ok]
  exact fun i h => lane_read h fun _ => by omega

@[step] theorem store_spec (whole : n % w = 0) (fits : n / w ≤ mem.val.length) :
    store mem a ⦃ r => r.val.length = mem.val.length ∧ ∀ i < mem.val.length,
      r.val[i]! = if i < n / w then Word.ofBits (a.lane w i) else mem.val[i]! ⦄ := by
  rw [store, if_pos ⟨Nat.dvd_of_mod_eq_zero whole, fits⟩, spec_ok]
  exact ⟨length_write, fun i h => by simp only [getElem!_write h, decide_eq_true_eq]⟩

@[step] theorem maskedLoad_spec (fits : ∀ i, mask.getLsbD i → i < mem.val.length) :
    (maskedLoad mask mem : Result (BitVec n)) ⦃ r => ∀ i < n / w,
      r.lane w i = if mask.getLsbD i then Word.toBits mem.val[i]! else 0 ⦄ := by
  rw [maskedLoad, if_pos (shiftRight_eq_zero fits), spec_ok]
  exact fun i h => lane_read h (fits i)

@[step] theorem maskedStore_spec (fits : ∀ i, mask.getLsbD i → i < mem.val.length) :
    maskedStore mask mem a ⦃ r => r.val.length = mem.val.length ∧ ∀ i < mem.val.length,
      r.val[i]! = if mask.getLsbD i then Word.ofBits (a.lane w i) else mem.val[i]! ⦄ := by
  rw [maskedStore, if_pos (shiftRight_eq_zero fits), spec_ok]
  exact ⟨length_write, fun _ => getElem!_write⟩

end Memory

end Aeneas
