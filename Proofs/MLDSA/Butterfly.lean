import Proofs.MLDSA.Twiddles
import Proofs.MLKEM.Butterfly

/-!
# The butterflies of both transforms, with their bounds

As in ML-KEM, a lane is described by a *stage*, the number of layers done, and a *position* in the
standard's array. A butterfly on two positions that meet takes them to the next stage.
-/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa.kernels Spec.MLDSA
open Spec.Algebra (butterflies getElem_butterflies splitLayer mergeLayer splitLayers mergeLayers)
open MLKEM (meets)

/-- The number of blocks in layer `t`. -/
def blocks (invert : Bool) (t : Nat) : Nat := bif invert then 2 ^ (7 - t) else 2 ^ t

/-- The standard's array after `t` layers. -/
def stage (invert : Bool) (F : Poly) : Nat → Poly
  | 0 => F
  | t + 1 => (bif invert then mergeLayer else splitLayer) zetas (blocks invert t) (stage invert F t)

/-- The bound on the coefficients at stage `t`. -/
def stageSize (invert : Bool) (t : Nat) : Nat :=
  bif invert then q * 2 ^ t else 2 ^ 22 + 8454144 * t

/-- `x` is the coefficient at position `p` and stage `t` of the transform of `F`. In NTT⁻¹ it is
divided by 2³², as `dot` leaves it. -/
def Has (invert : Bool) (F : Poly) (t p : Nat) (x : I32) : Prop :=
  Stands (stageSize invert t) x ((stage invert F t)[p]! * bif invert then 8265825 else 1)

variable {invert : Bool} {F : Poly} {t node p p' : Nat} {x a b a' b' : I32}

theorem has_forward_start (stands : Stands (2 ^ 22) x F[p]!) : Has false F 0 p x := by
  rwa [Has, cond_false, Fin.mul_one]

theorem has_inverse_start (stands : Stands q x (F[p]! * 8265825)) : Has true F 0 p x := stands

theorem has_forward_end (has : Has false F 8 p x) : Stands (9 * q) x (NTT F)[p]! := by
  have same (t) : stage false F t = splitLayers zetas t F := by
    induction t with
    | zero => rfl
    | succ t ih => rw [stage, ih]; rfl
  rw [Has, cond_false, Fin.mul_one, same, ← NTT_eq] at has
  exact has.mono (by decide)

private theorem getElem!_NTTInv (inside : p < 256) :
    (NTTInv F)[p]! = 8347681 * (stage true F 8)[p]! := by
  have same : stage true F 8 = mergeLayers zetas 8 F := by
    simp only [stage, mergeLayers, blocks, cond_true, Nat.reduceSub]
  rw [same, NTTInv_eq, getElem!_pos (cont := Poly) _ p inside,
    getElem!_pos (cont := Poly) _ p inside, Vector.getElem_map]

/-! ## One layer of the standard -/

private theorem layer_of_meets (last : t < 8) (h : meets (128 / blocks invert t) node p p') :
    ∃ block < blocks invert t, node = blocks invert t + block ∧ p < 256 ∧ p' < 256 ∧
      ∀ butterfly (F : Poly), let G := butterflies butterfly (128 / blocks invert t) F
        G[p]! = (butterfly block F[p]! F[p']!).1 ∧ G[p']! = (butterfly block F[p]! F[p']!).2 := by
  obtain ⟨count, whole⟩ := (by decide : ∀ invert, ∀ t < 8,
    128 / (128 / blocks invert t) = blocks invert t ∧
      2 * (128 / blocks invert t) * blocks invert t = 256) invert t last
  generalize 128 / blocks invert t = len at *
  simp only [meets, Bool.and'_eq_and, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq, Nat.add_eq,
    count] at h
  obtain ⟨low, rfl, inside, rfl⟩ := h
  replace inside : p + len < 256 := Nat.lt_succ_of_le inside
  have := Nat.div_add_mod p (2 * len)
  change p % (2 * len) < len at low
  have first : p < 256 := by omega
  refine ⟨p / (2 * len), Nat.div_lt_of_lt_mul (by rwa [whole]), rfl, first, inside,
    fun butterfly F => ?_⟩
  simp only [getElem!_pos (cont := Poly), first, inside]
  exact getElem_butterflies butterfly F (by omega) (by omega) inside

private theorem forward_stage (last : t < 8) (h : meets (128 / blocks false t) node p p') :
    let S := stage false F t
    (stage false F (t + 1))[p]! = S[p]! + S[p']! * zetas node ∧
      (stage false F (t + 1))[p']! = S[p]! - S[p']! * zetas node := by
  obtain ⟨_, _, rfl, _, _, layer⟩ := layer_of_meets last h
  simp only [stage, cond_false, splitLayer, layer, Fin.mul_comm, and_self]

/-- The code multiplies `a - b` by the inverse of the node's root. The standard multiplies `b - a`
by the root of the mirror node, which is its negative. -/
private theorem inverse_stage (last : t < 8) (h : meets (128 / blocks true t) node p p') :
    let S := stage true F t
    (stage true F (t + 1))[p]! = S[p]! + S[p']! ∧
      (stage true F (t + 1))[p']! = (S[p]! - S[p']!) * 731434 ^ BitRev₈ node := by
  have mirror : ∀ t < 8, ∀ block < blocks true t, (1753 ^ BitRev₈ (2 * blocks true t - 1 - block) +
      731434 ^ BitRev₈ (blocks true t + block)) % q = 0 := by
    simp only [BitRev₈_eq]
    decide +kernel
  obtain ⟨block, inside, rfl, _, _, layer⟩ := layer_of_meets last h
  have opposite :
      zetas (2 * blocks true t - 1 - block) + 731434 ^ BitRev₈ (blocks true t + block) = 0 := by
    rw [zetas, Fin.ext_iff, Fin.val_add, val_pow, val_pow, ← Nat.add_mod]
    exact mirror t last block inside
  simp only [stage, cond_true, mergeLayer, layer, true_and]
  generalize zetas _ = u, (731434 : Zq) ^ (_ : Nat) = v, (stage true F t)[p]! = x,
    (stage true F t)[p']! = y at opposite
  keep_only opposite
  grind

/-! ## One butterfly of the code -/

/-- The butterfly of `node` takes `a` and `b` to `a'` and `b'`. -/
def Butterfly : (invert : Bool) → (node : Nat) → (a b a' b' : I32) → Prop
  | true, node, a, b, a', b' =>
    a' = a.wrapping_add b ∧ Scaled (a.wrapping_sub b) (inverseZetas node) b'
  | false, node, a, b, a', b' =>
    ∃ t, Scaled b (zetas node) t ∧ a' = a.wrapping_add t ∧ b' = a.wrapping_sub t

private theorem Scaled.stands {m n : Nat} {y z : Zq} (scaled : Scaled a z b) (stands : Stands m a y)
    (fits : 1024 * q + m ≤ 1024 * n) : Stands n b (y * z) :=
  ⟨stands.1 ▸ scaled.1, by have := scaled.2; have := stands.2; omega⟩

/-- The layers that `Butterfly.has` covers: the last of NTT⁻¹ also scales. -/
def plainLayers (invert : Bool) : Nat := bif invert then 7 else 8

theorem Butterfly.has (butterfly : Butterfly invert node a b a' b') (plain : t < plainLayers invert)
    (meet : meets (128 / blocks invert t) node p p') (left : Has invert F t p a)
    (right : Has invert F t p' b) : Has invert F (t + 1) p a' ∧ Has invert F (t + 1) p' b' := by
  cases invert
  · obtain ⟨_, scaled, rfl, rfl⟩ := butterfly
    change t < 8 at plain
    simp only [Has, cond_false, Fin.mul_one, forward_stage plain meet] at left right ⊢
    obtain ⟨next, fits, small⟩ := (by decide : ∀ t < 8, let m := stageSize false t
      stageSize false (t + 1) = m + 8454144 ∧ 1024 * q + m ≤ 1024 * 8454144 ∧ m + 8454144 < 2 ^ 31)
      t plain
    rw [next]
    exact ⟨left.add (scaled.stands right fits) small, left.sub (scaled.stands right fits) small⟩
  obtain ⟨rfl, scaled⟩ := butterfly
  obtain ⟨next, fits, small, _⟩ := (by decide : ∀ t < 7,
    let m := stageSize true t + stageSize true t
    stageSize true (t + 1) = m ∧ 1024 * q + m ≤ 1024 * m ∧ m < 2 ^ 31 ∧ 2 ≤ blocks true t) t plain
  have last : t < 8 := Nat.lt_succ_of_lt plain
  obtain ⟨_, _, below, _⟩ := layer_of_meets last meet
  rw [inverseZetas, if_neg (by omega), if_neg (by omega)] at scaled
  have swap (x y z c : Zq) : (x - y) * z * c = (x * c - y * c) * z := by keep_only; grind
  simp only [Has, cond_true, inverse_stage last meet, next] at left right ⊢
  rw [swap, Lean.Grind.Semiring.right_distrib]
  exact ⟨left.add right small, scaled.stands (left.sub right small) fits⟩

/-- The last layer of NTT⁻¹, whose difference is scaled with the twiddle, and whose sum after it. -/
theorem Butterfly.last {scaled low high : I32} (butterfly : Butterfly true 1 a b a' b')
    (inside : p < 128) (left : Has true F 7 p a) (right : Has true F 7 (p + 128) b)
    (scales : Scaled a' (inverseZetas 0) scaled) (first : Centers scaled low)
    (second : Centers b' high) :
    low.val = centered (NTTInv F)[p]! ∧ high.val = centered (NTTInv F)[p + 128]! := by
  have meet := (by decide +kernel : ∀ p < 128, meets (128 / blocks true 7) 1 p (p + 128)) p inside
  have ⟨sum, difference⟩ := inverse_stage (F := F) (by decide) meet
  obtain ⟨rfl, twiddled⟩ := butterfly
  rw [first scales, second twiddled, (left.add right (by decide)).1, (left.sub right (by decide)).1,
    getElem!_NTTInv (by omega), getElem!_NTTInv (by omega), sum, difference]
  simp only [inverseZetas, cond_true, scalar_simps]
  generalize (731434 : Zq) ^ (_ : Nat) = z, (stage true F 7)[p]! = x,
    (stage true F 7)[p + 128]! = y
  keep_only
  constructor <;> refine congrArg centered ?_ <;> grind

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64}
  [vector : I32Vector ops lane wide] {token : ops.Token}

/-- The `n` nodes from `node` on take turns, lane by lane. -/
def Butterflies (ops : I32Lanes V) (lane : V → Nat → I32) (invert : Bool) (n node : Nat)
    (a b a' b' : V) : Prop :=
  ∀ k < ops.LANES.val,
    Butterfly invert (node + k % n) (lane a k) (lane b k) (lane a' k) (lane b' k)

include vector in
@[step] theorem butterfly_spec {n node : Usize} {a b : V}
    (power : n.val = 1 ∨ n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16)
    (fits : n.val ≤ ops.LANES.val ∧ node.val + n.val ≤ 256) :
    ntt.butterfly invert n ops token a b node ⦃ (a', b') =>
      Butterflies ops lane invert n.val node.val a b a' b' ⦄ := by
  cases invert
  · step [ntt.butterfly]
    step
    step as ⟨_, scaled⟩
    step*
    exact fun k inside => ⟨_, scaled k inside, by simp only [*, and_self]⟩
  · step [ntt.butterfly]
    step as ⟨_, sum⟩
    step as ⟨_, difference⟩
    step
    step as ⟨_, scaled⟩
    exact spec_ok.2 fun k inside => ⟨sum k inside, difference k inside ▸ scaled k inside⟩

end Proofs.MLDSA.Arithmetic
