import Spec.AES.Properties.Rounds
import Spec.FrodoKEM.Primitives

/-!
# The matrix product and AES, fast

Code that is compiled with this file imported reduces each entry of a product once, and expands the
AES key once for many blocks.
-/

namespace Spec.FrodoKEM

variable {q n n₁ n₂ n₃ : Nat}

/-- `total` plus the integer products of the first `k` entries of `u` and `v`. -/
def dotFrom (u v : Vector (Fin q) n) : (k : Nat) → k ≤ n → (total : Nat) → Nat
  | 0, _, total => total
  | k + 1, h, total => dotFrom u v k (Nat.le_of_succ_le h) (u[k].val * v[k].val + total)

theorem dotFrom_mod [NeZero q] (u v : Vector (Fin q) n) (k : Nat) (h : k ≤ n) (total : Nat) :
    dotFrom u v k h total % q = ((∑ j < k, u[j] * v[j] : Fin q).val + total) % q := by
  induction k generalizing total with
  | zero => simp [dotFrom, sum]
  | succ k ih =>
    rw [dotFrom, ih, sum, Fin.val_add, Fin.val_mul, Nat.add_mod_mod, Nat.mod_add_mod, Nat.add_assoc]

def mul.fast [NeZero q] (A : Matrix (Fin q) n₁ n₂) (B : Matrix (Fin q) n₂ n₃) :
    Matrix (Fin q) n₁ n₃ :=
  let columns := transpose B
  A.map fun row => columns.map fun column => Fin.ofNat q (dotFrom row column n₂ (Nat.le_refl _) 0)

@[csimp] theorem mul_eq_fast : @mul = @mul.fast := by
  funext q n₁ n₂ n₃ _ A B
  refine Vector.ext fun i hi => Vector.ext fun k hk => Fin.ext ?_
  simp only [mul, mul.fast, transpose, Vector.getElem_map, Vector.getElem_ofFn, Fin.val_ofNat,
    dotFrom_mod, Fin.getElem_fin, Nat.add_zero, Nat.mod_eq_of_lt (Fin.isLt _)]

def AES128Each.fast {m : Nat} (k : Bytes 16) (blocks : Vector (Bytes 16) m) : Vector (Bytes 16) m :=
  let w := AES.KeyExpansion .AES_128 k
  blocks.map fun a => AES.Cipher.byColumns a AES.Variant.AES_128.Nr w

@[csimp] theorem AES128Each_eq_fast : @AES128Each = @AES128Each.fast := by
  funext m k blocks
  simp only [AES128Each, AES128Each.fast, AES.AES, AES.Cipher.byColumns_eq]

end Spec.FrodoKEM
