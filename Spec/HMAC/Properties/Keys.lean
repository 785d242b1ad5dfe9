import Spec.HMAC.HMAC

/-! # HMAC's key as a block, and its tag as a list -/

namespace Spec.HMAC

variable (hash : Hash)

/-- The key, hashed if it is longer than a block. -/
def shortKey (K : List Byte) : List Byte := if K.length > hash.B then (hash.H K).toList else K

/-- The key, filled to a block with zeros, with `pad` added to each byte. -/
def keyBlock (K : List Byte) (pad : Byte) : List Byte :=
  (shortKey hash K ++ List.replicate (hash.B - (shortKey hash K).length) 0).map (· ^^^ pad)

variable {hash} {K text : List Byte}

theorem length_shortKey : (shortKey hash K).length ≤ hash.B := by
  unfold shortKey
  split
  · simpa using hash.output_fits_block.2
  · omega

theorem HMAC_eq : HMAC hash K text =
    hash.H (keyBlock hash K 0x5C ++ (hash.H (keyBlock hash K 0x36 ++ text)).toList) := by
  have each (pad : Byte) : keyBlock hash K pad = List.zipWith (· ^^^ ·)
      (shortKey hash K ++ List.replicate (hash.B - (shortKey hash K).length) 0)
      (List.replicate hash.B pad) := by
    have := @length_shortKey hash K
    refine List.ext_getElem (by simp [keyBlock]; omega) fun _ _ _ => ?_
    simp only [keyBlock, List.getElem_map, List.getElem_zipWith, List.getElem_replicate]
  rw [each, each]
  rfl

theorem toList_truncated {t : Nat} (fits : t ≤ hash.L) :
    (truncated hash t fits K text).toList = (HMAC hash K text).toList.take t :=
  List.ext_getElem (by simp; omega) (by simp [truncated, slice])

/-- A key of zeros that fits a block is the empty key. -/
theorem HMAC_zeros {n : Nat} (short : n ≤ hash.B) :
    HMAC hash (List.replicate n 0) text = HMAC hash [] text := by
  simp [HMAC_eq, keyBlock, shortKey, Nat.not_lt.2 short, Nat.add_sub_cancel' short]

end Spec.HMAC
