import Aeneas.Extracted.ChaCha20.Rounds
import Proofs.AEAD.Slices
import Spec.ChaCha20Poly1305.Properties.Blocks

/-!
# The key stream as a function of position

Positions count bytes from the start of block 0. The block counter wraps, as that of the
specification does, so nothing here has a limit.
-/

namespace Proofs.ChaCha20

open Aeneas qedcrypt Spec Spec.ChaCha20Poly1305 AEAD

/-- What determines a key stream. -/
structure KeyStream where
  key : Bytes 32
  nonce : Bytes 12

namespace KeyStream

variable (K : KeyStream)

/-- The byte at position `p`. -/
@[irreducible] def get (p : Nat) : U8 :=
  ⟨(chacha20_block K.key (.ofNat (p / 64)) K.nonce)[p % 64].toBitVec⟩

/-- `l` XORed with the key stream from position `p`. -/
def mask (p : Nat) (l : List U8) : List U8 := l.mapIdx fun i x => x ^^^ K.get (p + i)

/-- As `mask`, for the first `n` bytes alone. -/
def maskTo (p n : Nat) (l : List U8) : List U8 := K.mask p (l.take n) ++ l.drop n

/-- The words that block `n` starts from. -/
def start (n : Nat) : State := initialState K.key (.ofNat n) K.nonce

/-- The next block of `state` is the one that starts at position `p`. -/
structure At (p : Nat) (state : chacha20.rounds.State) : Prop where
  whole : p % 64 = 0
  words : ∀ j (_ : j < 16), state._0.val[j]!.bv = (K.start (p / 64))[j].toBitVec

variable {K} {p q n m i lo hi : Nat} {l l' : List U8} {state : chacha20.rounds.State}

theorem At.cast (h : K.At p state) (same : p = q := by scalar_tac) : K.At q state := same ▸ h

theorem start_add {j : Nat} (inside : j < 16) : (K.start (n + i))[j].toBitVec =
    if j = 12 then (K.start n)[j].toBitVec + .ofNat 32 i else (K.start n)[j].toBitVec := by
  simp only [start, getElem_initialState]
  split
  · exact BitVec.ofNat_add ..
  · rfl

@[scalar_simps] theorem length_mask : (K.mask p l).length = l.length := List.length_mapIdx

@[scalar_simps] theorem length_maskTo : (K.maskTo p n l).length = l.length := by
  rw [maskTo]; scalar_tac

@[simp_lists_simps] theorem getElem!_mask (inside : i < l.length) :
    (K.mask p l)[i]! = l[i]! ^^^ K.get (p + i) := by
  simp [mask, inside]

theorem eq_mask (length : l'.length = l.length)
    (same : ∀ i < l.length, l'[i]! = l[i]! ^^^ K.get (p + i)) : l' = K.mask p l :=
  List.ext_getElem_default (by rw [length, length_mask]) fun i inside => by
    rw [same i (length ▸ inside), getElem!_mask (length ▸ inside)]

theorem mask_append : K.mask p (l ++ l') = K.mask p l ++ K.mask (p + l.length) l' := by
  simp only [mask, List.mapIdx_append, Nat.add_assoc, Nat.add_comm _ l.length]
  simp only [Nat.add_left_comm]

theorem mask_slice : (K.mask p l).slice lo hi = K.mask (p + lo) (l.slice lo hi) :=
  eq_mask (by scalar_tac) (by simp_lists [Nat.add_assoc])

theorem mask_mask : K.mask p (K.mask p l) = l :=
  (eq_mask length_mask.symm (by
    simp_lists [UScalar.eq_iff_bv_eq, UScalar.bv_xor, BitVec.xor_assoc, BitVec.xor_self,
      BitVec.xor_zero])).symm

theorem getElem!_mask_zeros (inside : i < n) :
    (K.mask p (.replicate n 0#u8))[i]! = K.get (p + i) := by
  simp_lists [UScalar.eq_iff_bv_eq, UScalar.bv_xor, UScalar.bv_ofNat, BitVec.zero_xor]

theorem getElem!_maskTo (inside : i < l.length) :
    (K.maskTo p n l)[i]! = if i < n then l[i]! ^^^ K.get (p + i) else l[i]! := by
  split <;> simp_lists [maskTo, Nat.min_eq_left, Nat.add_sub_cancel']

theorem maskTo_all (all : l.length ≤ n) : K.maskTo p n l = K.mask p l := by
  simp_lists [maskTo]

theorem slice_maskTo_after (after : n ≤ lo) : (K.maskTo p n l).slice lo hi = l.slice lo hi :=
  List.ext_getElem_default (by scalar_tac) (by simp_lists [getElem!_maskTo])

theorem slice_maskTo_before (before : hi ≤ n) :
    (K.maskTo p n l).slice lo hi = (K.mask p l).slice lo hi :=
  List.ext_getElem_default (by scalar_tac) (by simp_lists [getElem!_maskTo])

/-- Masking the next part. -/
theorem setSlice_maskTo (ordered : n ≤ m) :
    (K.maskTo p n l).setSlice n (K.mask (p + n) (l.slice n m)) = K.maskTo p m l := by
  rw [← mask_slice]
  refine List.ext_getElem_default (by scalar_tac) fun i inside => ?_
  simp only [scalar_simps] at inside
  by_cases i < n
  · simp_lists [getElem!_maskTo]
  by_cases i < m <;> simp_lists [getElem!_maskTo, Nat.add_sub_cancel']

theorem bytes_mask {counter : UInt32} (position : p = 64 * counter.toNat) :
    bytes (K.mask p l) = chacha20_encrypt K.key counter K.nonce (bytes l) := by
  rw [chacha20_encrypt_eq]
  refine List.ext_getElem (by simp [length_mask]) fun i _ _ => ?_
  simp only [bytes, mask, List.getElem_map, List.getElem_mapIdx, byte_xor, get, position,
    Nat.mul_add_mod, Nat.mul_add_div (show 0 < 64 by decide), UInt32.ofNat_add, UInt32.ofNat_toNat]
  rfl

end KeyStream

private theorem word_eq {n j : Nat} {source : List U8} {chunks : List (Array U8 4#usize)}
    {tail : List U8} (cut : chunks.flatMap (·.val) ++ tail = source)
    (short : tail.length < 4) (length : source.length = n * 4) (inside : j < n) :
    (UScalar.from_le_bytes 32 chunks[j]!).bv = (words n (firstBytes _ source))[j].toBitVec := by
  obtain rfl : tail = [] := List.eq_nil_of_length_eq_zero (by scalar_tac)
  rw [List.append_nil] at cut
  rw [words, Vector.getElem_map, toList_segments _ inside, ← bytes_firstBytes length,
    ← bytes_slice, toNat_bytes, UScalar.from_le_bytes, val_block (by scalar_tac), cut]
  rfl

/-- The key stream of Rust's key and nonce. -/
def streamOf (key : Array U8 32#usize) (nonce : Array U8 12#usize) : KeyStream :=
  ⟨firstBytes 32 key.val, firstBytes 12 nonce.val⟩

@[step] theorem new_spec {key : Array U8 32#usize} {nonce : Array U8 12#usize} {counter : U32} :
    chacha20.rounds.State.new key nonce counter ⦃ state =>
      (streamOf key nonce).At (64 * counter.val) state ⦄ := by
  step [chacha20.rounds.State.new] as ⟨keys, _, keyCut, keyShort⟩
  step as ⟨nonces, _, nonceCut, nonceShort⟩
  step
  step as ⟨_, copied⟩
  subst copied
  let S := (streamOf key nonce).start counter.val
  let upTo (n : Nat) (s : chacha20.rounds.State) := ∀ j (_ : j < 16),
    s._0.val[j]!.bv = if j < n then S[j].toBitVec else counter.bv
  have write {n : Nat} {s : chacha20.rounds.State} {i : Usize} {x : U32} (before : upTo n s)
      (next : i.val = n) (inside : n < 16) (word : x.bv = S[n].toBitVec) :
      upTo (n + 1) ⟨s._0.set i x⟩ := fun j _ => by
    keep_only before next word
    obtain _ | rfl | _ := Nat.lt_trichotomy j n <;> simp_lists [word, before j ‹_›]
  have word (j : Nat) (inside : j < 16) : S[j] = _ := getElem_initialState _ _ _ inside
  step using fun i => upTo (4 + i) as ⟨_, keyed⟩
  · intro j _
    have constant : ∀ j (_ : j < 4),
      chacha20.rounds.CONSTANTS.val[j]!.bv = constants[j].toBitVec := by decide
    by_cases low : j < 4
    · rw [word j ‹_›, if_pos low, if_neg (by omega), dif_pos low, ← constant]
      simp_lists
    · simp_lists
  · intro i _ ⟨_, (_ : i.val < 8)⟩ before
    step* [chacha20.rounds.State.new]
    subst_vars
    refine write (n := 4 + i.val) before ‹_› (by omega) ?_
    rw [word, if_neg (by omega), dif_neg (by omega), dif_pos (by omega)]
    simpa only [Nat.add_sub_cancel_left] using
      word_eq (n := 8) (j := i.val) keyCut keyShort key.property (by omega)
  step using fun i => upTo (13 + i) as ⟨_, all⟩
  · intro j inside
    rw [keyed j inside]
    by_cases same : j = 12
    · simp [word, same, UScalar.val, -UScalar.toNat_bv]
    · simp only [show j < 13 + 0 ↔ j < 4 + 8 by omega]
  · intro i _ ⟨_, (_ : i.val < 3)⟩ before
    step* [chacha20.rounds.State.new]
    subst_vars
    refine write (n := 13 + i.val) before ‹_› (by omega) ?_
    rw [word, if_neg (by omega), dif_neg (by omega), dif_neg (by omega)]
    simpa only [Nat.add_sub_cancel_left] using
      word_eq (n := 3) (j := i.val) nonceCut nonceShort nonce.property (by omega)
  refine ⟨by omega, fun j inside => ?_⟩
  rw [all j inside, if_pos inside, Nat.mul_div_cancel_left _ (by decide)]

end Proofs.ChaCha20
