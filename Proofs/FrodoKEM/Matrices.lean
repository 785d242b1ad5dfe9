import Proofs.Bytes
import Spec.FrodoKEM.KEM
import Spec.FrodoKEM.Properties.Encoding

/-!
# The draft's matrices as tables of 16-bit words

The Rust computes modulo 2¹⁶, which q divides. Each matrix of the draft is therefore
`modq P n₁ n₂ f` or `signed n₁ n₂ f` for a table `f` of words, and each operation on matrices is one
on tables.
-/

namespace Proofs.FrodoKEM

open Aeneas Spec Spec.FrodoKEM

/-- A word for each row and column. -/
abbrev Table := Nat → Nat → BitVec 16

/-! ## Sums -/

/-- The sum of the first values of `f`, modulo 2¹⁶. -/
def total (f : Nat → BitVec 16) : Nat → BitVec 16
  | 0 => 0
  | n + 1 => total f n + f n

section Sums

variable {f g : Nat → BitVec 16} {m n : Nat}

theorem total_congr (same : ∀ j < n, f j = g j) : total f n = total g n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [total, total, ih fun j _ => same j (by omega), same n (by omega)]

theorem total_split : total f (m + n) = total f m + total (fun j => f (m + j)) n := by
  induction n with
  | zero => exact (BitVec.add_zero _).symm
  | succ n ih => rw [← Nat.add_assoc, total, total, ih, BitVec.add_assoc]

theorem total_add : total (fun j => f j + g j) n = total f n + total g n := by
  induction n with
  | zero => rfl
  | succ n ih => simp only [total, ih]; ac_rfl

theorem total_eq_zero (zero : ∀ j < n, f j = 0) : total f n = 0 := by
  induction n with
  | zero => rfl
  | succ n ih => rw [total, ih fun j _ => zero j (by omega), zero n (by omega)]; rfl

theorem total_of_padded (longer : m ≤ n) (same : ∀ j < m, f j = g j)
    (zero : ∀ j, m ≤ j → j < n → f j = 0) : total f n = total g m := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le longer
  rw [total_split, total_congr same, total_eq_zero (n := k) fun j _ => zero _ (by omega) (by omega)]
  exact BitVec.add_zero _

end Sums

/-! ## Residues -/

variable {P : ParameterSet} {n₁ n₂ n₃ : Nat} {x y : BitVec 16} {f g : Table}

theorem q_cases (P : ParameterSet) : P.D = 15 ∧ P.q = 32768 ∨ P.D = 16 ∧ P.q = 65536 := by
  unfold ParameterSet.D ParameterSet.q
  split <;> decide

private theorem q_dvd : P.q ∣ 2 ^ 16 := by unfold ParameterSet.q; split <;> decide

/-- What a word stands for. -/
def residue (P : ParameterSet) (x : BitVec 16) : Fin P.q := Fin.ofNat P.q x.toNat

theorem val_residue : (residue P x).val = x.toNat % P.q := rfl

theorem residue_add : residue P (x + y) = residue P x + residue P y := Fin.ext <| by
  simp only [Fin.val_add, val_residue, BitVec.toNat_add]
  rw [Nat.mod_mod_of_dvd _ q_dvd, Nat.add_mod]

theorem residue_mul : residue P (x * y) = residue P x * residue P y := Fin.ext <| by
  simp only [Fin.val_mul, val_residue, BitVec.toNat_mul]
  rw [Nat.mod_mod_of_dvd _ q_dvd, Nat.mul_mod]

theorem residue_sub : residue P (x - y) = residue P x - residue P y := by
  have := residue_add (P := P) (x := x - y) (y := y)
  rw [BitVec.sub_add_cancel] at this
  grind

theorem residue_total {f : Nat → BitVec 16} {n : Nat} :
    residue P (total f n) = ∑ j < n, residue P (f j) := by
  induction n with
  | zero => rfl
  | succ n ih => rw [total, residue_add, ih, sum]

/-! ## Matrices -/

/-- The matrix over ℤ_q that a table stands for. -/
def modq (P : ParameterSet) (n₁ n₂ : Nat) (f : Table) : Matrix (Fin P.q) n₁ n₂ :=
  .ofFn fun i => .ofFn fun j => residue P (f i.val j.val)

/-- A table as a matrix of signed integers. -/
def signed (n₁ n₂ : Nat) (f : Table) : Matrix Int n₁ n₂ :=
  .ofFn fun i => .ofFn fun j => (f i.val j.val).toInt

theorem getElem_modq {i j : Nat} (row : i < n₁) (column : j < n₂) :
    (modq P n₁ n₂ f)[i][j] = residue P (f i j) := by
  simp only [modq, Vector.getElem_ofFn]

theorem getElem_signed {i j : Nat} (row : i < n₁) (column : j < n₂) :
    (signed n₁ n₂ f)[i][j] = (f i j).toInt := by
  simp only [signed, Vector.getElem_ofFn]

theorem matrix_ext {α : Type} {A B : Matrix α n₁ n₂}
    (same : ∀ i (_ : i < n₁) j (_ : j < n₂), A[i][j] = B[i][j]) : A = B :=
  Vector.ext fun i row => Vector.ext (same i row)

theorem modq_congr (same : ∀ i < n₁, ∀ j < n₂, residue P (f i j) = residue P (g i j)) :
    modq P n₁ n₂ f = modq P n₁ n₂ g :=
  matrix_ext fun i row j column => by rw [getElem_modq, getElem_modq, same i row j column]

theorem signed_congr (same : ∀ i < n₁, ∀ j < n₂, f i j = g i j) : signed n₁ n₂ f = signed n₁ n₂ g :=
  matrix_ext fun i row j column => by rw [getElem_signed, getElem_signed, same i row j column]

theorem modq_add : modq P n₁ n₂ f + modq P n₁ n₂ g = modq P n₁ n₂ fun i j => f i j + g i j :=
  matrix_ext fun _ _ _ _ => by simp only [Vector.getElem_add, getElem_modq, residue_add]

theorem modq_sub : modq P n₁ n₂ f - modq P n₁ n₂ g = modq P n₁ n₂ fun i j => f i j - g i j :=
  matrix_ext fun _ _ _ _ => by simp only [Vector.getElem_sub, getElem_modq, residue_sub]

theorem modq_mul : mul (modq P n₁ n₂ f) (modq P n₂ n₃ g) =
    modq P n₁ n₃ fun i k => total (fun j => f i j * g j k) n₂ :=
  matrix_ext fun _ _ _ _ => by
    simp only [mul, Vector.getElem_ofFn, Fin.getElem_fin, getElem_modq, residue_total, residue_mul]

theorem transpose_signed : transpose (signed n₁ n₂ f) = signed n₂ n₁ fun j i => f i j :=
  matrix_ext fun _ _ _ _ => by
    simp only [transpose, Vector.getElem_ofFn, Fin.getElem_fin, getElem_signed]

theorem reduce_signed : reduce P.q (signed n₁ n₂ f) = modq P n₁ n₂ f :=
  matrix_ext fun i _ j _ => Fin.ext <| by
    simp only [reduce, Vector.getElem_map, getElem_signed, getElem_modq, val_residue, Fin.val_ofNat,
      BitVec.toInt_eq_toNat_cond]
    obtain ⟨_, q⟩ | ⟨_, q⟩ := q_cases P <;> rw [q] <;> omega

theorem all_flatten {α : Type} {C : Matrix α n₁ n₂} {p : α → Bool} :
    C.flatten.all p ↔ ∀ i (_ : i < n₁) j (_ : j < n₂), p C[i][j] := by
  rw [Vector.all_flatten]
  simp only [Vector.all_eq_true]

/-! ## Words of byte strings -/

/-- Little-endian word number `k` of some bytes. -/
def word (stream : Nat → Byte) (k : Nat) : BitVec 16 :=
  .ofNat 16 ((stream (2 * k + 1)).toNat * 256 + (stream (2 * k)).toNat)

/-- The bytes of a slice, by position. -/
def byteAt (l : List U8) (p : Nat) : Byte := byte l[p]!

variable {stream other : Nat → Byte} {k m : Nat} {l : List U8}

theorem toNat_word :
    (word stream k).toNat = (stream (2 * k + 1)).toNat * 256 + (stream (2 * k)).toNat := by
  have := (stream (2 * k + 1)).toNat_lt
  have := (stream (2 * k)).toNat_lt
  rw [word, BitVec.toNat_ofNat]
  omega

theorem word_congr (same : ∀ b < 2, stream (2 * k + b) = other (2 * m + b)) :
    word stream k = word other m := by
  rw [word, word, same 1 (by decide), show stream (2 * k) = other (2 * m) from same 0 (by decide)]

theorem getElem_words {c : Bytes (m * 2)} (same : ∀ p (_ : p < m * 2), c[p] = stream p)
    (inside : k < m) : (words c)[k] = (word stream k).toNat := by
  simp only [words, Vector.getElem_ofFn, same, toNat_word]

theorem getElem_of_bytes {B : Bytes m} (same : bytes l = B.toList) (p : Nat) (inside : p < m) :
    B[p] = byteAt l p := by
  rw [← firstBytes_eq same, getElem_firstBytes, byteAt]

theorem DecodeSigned_eq {o : Bytes (n₁ * n₂ * 2)} (same : bytes l = o.toList) :
    DecodeSigned o = signed n₁ n₂ fun i j => word (byteAt l) (n₂ * i + j) :=
  matrix_ext fun i _ j _ => by
    rw [DecodeSigned, getElem_unflatten, Vector.getElem_map, getElem_words (getElem_of_bytes same),
      getElem_signed, BitVec.toInt_eq_toNat_cond, Nat.mul_comm i]
    have := (word (byteAt l) (n₂ * i + j)).isLt
    omega

theorem bytes_eq_EncodeSigned (length : l.length = n₁ * n₂ * 2)
    (same : ∀ i < n₁, ∀ j < n₂, word (byteAt l) (n₂ * i + j) = f i j) :
    bytes l = (EncodeSigned (signed n₁ n₂ f)).toList := by
  rw [← signed_congr same, ← DecodeSigned_eq (bytes_firstBytes length), EncodeSigned_DecodeSigned]
  exact bytes_firstBytes length

theorem DecodeSigned_signed : DecodeSigned (EncodeSigned (signed n₁ n₂ f)) = signed n₁ n₂ f := by
  refine DecodeSigned_EncodeSigned fun c entry => ?_
  obtain ⟨k, inside, rfl⟩ := Vector.getElem_of_mem entry
  rw [Vector.getElem_flatten, getElem_signed]
  exact ⟨BitVec.le_toInt _, BitVec.toInt_lt⟩

end Proofs.FrodoKEM
