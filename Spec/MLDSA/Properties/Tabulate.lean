import Spec.MLDSA.Properties.Encoding
import Spec.Notation.Properties.Encodings

/-! # Vectors, their norms and their encodings, given entry by entry -/

namespace Spec.MLDSA

variable {α β γ : Type} {k n : Nat}

/-- The vector of the first `k` values of `f`. -/
def tabulate (k : Nat) (f : Nat → α) : Vector α k := .ofFn fun i => f i.val

theorem getElem_tabulate {f : Nat → α} {i : Nat} (inside : i < k) : (tabulate k f)[i] = f i :=
  Vector.getElem_ofFn inside

theorem getElem!_tabulate [Inhabited α] {f : Nat → α} {i : Nat} (inside : i < k) :
    (tabulate k f)[i]! = f i := by
  rw [getElem!_pos _ i inside, getElem_tabulate]

theorem tabulate_getElem! [Inhabited α] (v : Vector α k) : tabulate k (fun i => v[i]!) = v :=
  Vector.ext fun i inside => by rw [getElem_tabulate, getElem!_pos v i inside]

theorem tabulate_inj {f g : Nat → α} : tabulate k f = tabulate k g ↔ ∀ i < k, f i = g i := by
  simp only [Vector.ext_iff, getElem_tabulate]

theorem map_tabulate (g : α → β) (f : Nat → α) :
    (tabulate k f).map g = tabulate k fun i => g (f i) :=
  Vector.ext fun _ _ => by simp only [Vector.getElem_map, getElem_tabulate]

theorem zipWith_tabulate (g : α → β → γ) (a : Nat → α) (b : Nat → β) :
    .zipWith g (tabulate k a) (tabulate k b) = tabulate k fun i => g (a i) (b i) :=
  Vector.ext fun _ _ => by simp only [Vector.getElem_zipWith, getElem_tabulate]

theorem tabulate_add (a b : Nat → Poly) :
    tabulate k a + tabulate k b = tabulate k fun i => a i + b i :=
  Vector.ext fun _ _ => by rw [Vector.getElem_add]; simp only [getElem_tabulate]

theorem tabulate_sub (a b : Nat → Poly) :
    tabulate k a - tabulate k b = tabulate k fun i => a i - b i :=
  Vector.ext fun _ _ => by rw [Vector.getElem_sub]; simp only [getElem_tabulate]

theorem tabulate_neg (a : Nat → Poly) : -tabulate k a = tabulate k fun i => -a i :=
  Vector.ext fun _ _ => by rw [Vector.getElem_neg]; simp only [getElem_tabulate]

theorem coefficient_map [Inhabited α] [Inhabited β] {g : α → β} {v : Vector α n} {j : Nat}
    (inside : j < n) : (v.map g)[j]! = g v[j]! := by
  rw [getElem!_pos _ j inside, getElem!_pos v j inside, Vector.getElem_map]

theorem coefficient_zipWith [Inhabited α] [Inhabited β] [Inhabited γ] {g : α → β → γ}
    {v : Vector α n} {w : Vector β n} {j : Nat} (inside : j < n) :
    (Vector.zipWith g v w)[j]! = g v[j]! w[j]! := by
  rw [getElem!_pos _ j inside, getElem!_pos v j inside, getElem!_pos w j inside,
    Vector.getElem_zipWith]

theorem coefficient_add {a b : Poly} {j : Nat} (inside : j < 256) :
    (a + b)[j]! = a[j]! + b[j]! := by
  simp only [getElem!_pos, inside, Vector.getElem_add]

theorem coefficient_sub {a b : Poly} {j : Nat} (inside : j < 256) :
    (a - b)[j]! = a[j]! - b[j]! := by
  simp only [getElem!_pos, inside, Vector.getElem_sub]

/-! ## Norms -/

/-- ‖w‖∞ < bound. -/
def Below (bound : Nat) (w : IntPoly) : Prop := ∀ j < 256, w[j]!.natAbs < bound

instance {bound : Nat} {w : IntPoly} : Decidable (Below bound w) := Nat.decidableBallLT ..

theorem Below.mono {a b : Nat} {w : IntPoly} (below : Below a w) (larger : a ≤ b) : Below b w :=
  fun j inside => Nat.lt_of_lt_of_le (below j inside) larger

theorem Within.coefficient {low high : Int} {w : IntPoly} (within : Within low high w) :
    ∀ j < 256, low ≤ w[j]! ∧ w[j]! ≤ high :=
  fun j inside => getElem!_pos w j inside ▸ within j inside

theorem Within.below {low high : Int} {bound : Nat} {w : IntPoly} (within : Within low high w)
    (room : -bound < low ∧ high < bound) : Below bound w := fun j inside => by
  have := within.coefficient j inside
  omega

theorem Below.within {bound : Nat} {w : IntPoly} (below : Below (bound + 1) w) :
    Within (-bound) bound w := fun j inside => by
  have := below j inside
  rw [getElem!_pos w j inside] at this
  omega

theorem norm_tabulate_lt {f : Nat → IntPoly} {bound : Nat} (positive : 0 < bound) :
    norm (tabulate k f) < bound ↔ ∀ i < k, Below bound (f i) := by
  have greatest (l : List Nat) (a : Nat) : l.foldl max a < bound ↔ ∀ x ∈ a :: l, x < bound := by
    induction l generalizing a with
    | nil => simp
    | cons b l ih => simp [ih, Nat.max_lt, and_assoc]
  have listed {n} (v : Vector Nat n) : v.foldl max 0 = v.toList.foldl max 0 :=
    (Array.foldl_toList max).symm
  rw [norm, listed, greatest, List.forall_mem_cons, and_iff_right positive]
  simp only [Vector.mem_toList_iff, Vector.forall_mem_map, Vector.forall_mem_flatten]
  have entries {α : Type} {n} (p : α → Prop) (v : Vector α n) :
      (∀ x ∈ v, p x) ↔ ∀ i (_ : i < n), p v[i] :=
    (Vector.forall_getElem (xs := v)).symm
  simp only [entries, getElem_tabulate]
  exact forall_congr' fun i => forall_congr' fun _ => forall_congr' fun j =>
    forall_congr' fun inside => by rw [getElem!_pos (f i) j inside]

/-! ## Concatenation -/

/-- The first `count` of the strings `E`, one after another. -/
def chained (E : Nat → Bytes n) : (count : Nat) → List Byte
  | 0 => []
  | count + 1 => chained E count ++ (E count).toList

variable {E : Nat → Bytes n}

theorem length_chained : (chained E k).length = n * k := by
  induction k with
  | zero => rfl
  | succ k ih => rw [chained, List.length_append, ih, Vector.length_toList, Nat.mul_succ]

theorem chained_add (m : Nat) :
    chained E (k + m) = chained E k ++ chained (fun i => E (k + i)) m := by
  induction m with
  | zero => exact (List.append_nil _).symm
  | succ m ih => rw [← Nat.add_assoc, chained, ih, chained, List.append_assoc]

theorem toList_flatten_tabulate : (tabulate k E).flatten.toList = chained E k := by
  have listed : (tabulate k E).toList = (List.range k).map E :=
    List.ext_getElem (by simp) (by simp [getElem_tabulate])
  have flat {m} (v : Vector (Bytes n) m) : v.flatten.toList = v.toList.flatMap (·.toList) := by
    simp [Vector.flatten, Vector.toList, List.flatMap_def, Function.comp_def]
  rw [flat, listed]
  clear listed
  induction k with
  | zero => rfl
  | succ k ih => simp [List.range_succ, ih, chained]

theorem exists_append {m : Nat} (Z : Vector α (m + n)) :
    ∃ (X : Vector α m) (Y : Vector α n), Z = X ++ Y :=
  ⟨_, _, (append_split Z).symm⟩

theorem exists_flatten (Z : Bytes (k * n)) : ∃ E : Nat → Bytes n, Z = (tabulate k E).flatten :=
  ⟨fun i => (unflatten Z)[i]!, by rw [tabulate_getElem!, flatten_unflatten]⟩

/-! ## Keys and signatures -/

variable (P : ParameterSet)

theorem pkDecode_chained {pk : PublicKey P} {ρ : Bytes 32} {T : Nat → Bytes (32 * bitlen t₁Max)}
    (parts : pk.toList = ρ.toList ++ chained T P.k) :
    pkDecode P pk = (ρ, tabulate P.k fun i => SimpleBitUnpack t₁Max (T i)) := by
  rw [← toList_flatten_tabulate, ← Vector.toList_append, Vector.toList_inj] at parts
  simp only [parts, pkDecode, split_append, unflatten_flatten, map_tabulate]

theorem exists_public_parts (pk : PublicKey P) :
    ∃ (ρ : Bytes 32) (T : Nat → Bytes (32 * bitlen t₁Max)),
      pk.toList = ρ.toList ++ chained T P.k := by
  obtain ⟨ρ, Z, rfl⟩ := exists_append pk
  obtain ⟨T, rfl⟩ := exists_flatten Z
  exact ⟨ρ, T, by rw [Vector.toList_append, toList_flatten_tabulate]⟩

theorem exists_signature_parts (σ : Signature P) :
    ∃ (cTilde : Bytes (P.lambda / 4)) (Z : Nat → Bytes (32 * bitlen (P.γ₁ - 1 + P.γ₁)))
      (y : Bytes (P.ω + P.k)), σ.toList = cTilde.toList ++ (chained Z P.ℓ ++ y.toList) ∧
      sigDecode P σ = (cTilde, tabulate P.ℓ fun j => BitUnpack (P.γ₁ - 1) P.γ₁ (Z j),
        HintBitUnpack P.ω y) := by
  obtain ⟨σ, y, rfl⟩ := exists_append σ
  obtain ⟨cTilde, x, rfl⟩ := exists_append σ
  obtain ⟨Z, rfl⟩ := exists_flatten x
  refine ⟨cTilde, Z, y, ?_, ?_⟩
  · simp only [Vector.toList_append, toList_flatten_tabulate, List.append_assoc]
  · simp only [sigDecode, split_append, unflatten_flatten, map_tabulate]

theorem toList_sigEncode (cTilde : Bytes (P.lambda / 4)) (z : Nat → IntPoly) (h : Hint P.k) :
    (sigEncode P cTilde (tabulate P.ℓ z) h).toList = cTilde.toList ++
      (chained (fun j => BitPack (z j) (P.γ₁ - 1) P.γ₁) P.ℓ ++ (HintBitPack P.ω h).toList) := by
  simp only [sigEncode, Vector.toList_append, map_tabulate, toList_flatten_tabulate,
    List.append_assoc]

/-- The parts of a private key, where `s` is s₁ followed by s₂. -/
def partsOf (ρ K : Bytes 32) (tr : Bytes 64) (s t₀ : Nat → IntPoly) : PrivateParts P :=
  { ρ, K, tr, s₁ := tabulate P.ℓ s, s₂ := tabulate P.k fun i => s (P.ℓ + i), t₀ := tabulate P.k t₀ }

theorem toList_skEncode (ρ K : Bytes 32) (tr : Bytes 64) (s t₀ : Nat → IntPoly) :
    (skEncode P (partsOf P ρ K tr s t₀)).toList = ρ.toList ++ K.toList ++ tr.toList ++
      (chained (fun j => BitPack (s j) P.η P.η) (P.ℓ + P.k) ++
        chained (fun i => BitPack (t₀ i) (2 ^ (d - 1) - 1) (2 ^ (d - 1))) P.k) := by
  simp only [skEncode, partsOf, Vector.toList_append, map_tabulate, toList_flatten_tabulate,
    chained_add, List.append_assoc]

/-- Every polynomial of a decoded key comes from `BitUnpack`. -/
theorem exists_private_parts (sk : PrivateKey P) : ∃ ρ K tr, ∃ (S : Nat → _) (T : Nat → _),
    skDecode P sk = partsOf P ρ K tr (fun j => BitUnpack P.η P.η (S j))
      fun i => BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i) := by
  obtain ⟨sk, w, rfl⟩ := exists_append sk
  obtain ⟨sk, z, rfl⟩ := exists_append sk
  obtain ⟨sk, y, rfl⟩ := exists_append sk
  obtain ⟨T, rfl⟩ := exists_flatten w
  obtain ⟨Z, rfl⟩ := exists_flatten z
  obtain ⟨Y, rfl⟩ := exists_flatten y
  refine ⟨slice sk 0 32, slice sk 32 64, slice sk 64 128,
    fun j => if j < P.ℓ then Y j else Z (j - P.ℓ), T, ?_⟩
  simp only [skDecode, partsOf, split_append, unflatten_flatten, map_tabulate,
    PrivateParts.mk.injEq, tabulate_inj, true_and, and_true]
  exact ⟨fun i inside => by rw [if_pos inside],
    fun i _ => by rw [if_neg (by omega), Nat.add_sub_cancel_left]⟩

end Spec.MLDSA
