import Aeneas.Extracted.MLKEM.Kernels.Ntt
import Proofs.MLKEM.Twiddles
import Spec.MLKEM.Properties.NTT

/-!
# The butterflies of both transforms, with their bounds

A lane is described by a *stage*, the number of layers done, and a *position* in the standard's
array. A butterfly on two positions that meet takes them to the next stage.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem.kernels Spec.MLKEM

/-- The standard's `len` in layer `t`. -/
def distance (invert : Bool) (t : Nat) : Nat := bif invert then 2 * 2 ^ t else 128 / 2 ^ t

/-- The standard's array after `t` layers. -/
def stage (invert : Bool) (F : Poly) : Nat → Poly
  | 0 => F
  | t + 1 => (bif invert then inverseLayer else forwardLayer) (distance invert t) (stage invert F t)

/-- The bound on the coefficients at stage `t`. -/
def stageSize (invert : Bool) (t : Nat) : Nat :=
  bif invert then if t < 3 then 2700 * 2 ^ t else 1833 * 2 ^ (t - 3) else 3328 + 2496 * t

/-- The code divides by 128 after the third layer, and the standard after the last. -/
def stageFactor (invert : Bool) (t : Nat) : Zq := if invert ∧ 3 ≤ t then 3303 else 1

/-- `x` is the coefficient at position `p` and stage `t` of the transform of `F`. -/
def Has (invert : Bool) (F : Poly) (t p : Nat) (x : I16) : Prop :=
  Stands (stageSize invert t) x ((stage invert F t)[p]! * stageFactor invert t)

/-- The layer of distance `len` pairs `p` with `p'`, in `node` of the tree. -/
noncomputable def meets (len node p p' : Nat) : Bool :=
  ((p.mod (2 * len)).succ.ble len).and' <| (p'.beq (p.add len)).and' <| (p'.ble 255).and' <|
    node.beq ((128 / len).add (p.div (2 * len)))

variable {F : Poly} {t node p p' : Nat} {x : I16}

theorem has_start {invert : Bool} (stands : Stands (stageSize invert 0) x F[p]!) :
    Has invert F 0 p x := by
  simpa [Has, stage, stageFactor, Fin.mul_one] using stands

theorem has_forward_end (has : Has false F 7 p x) : Stands 20800 x (NTT F)[p]! := by
  simpa [Has, stage, stageFactor, stageSize, distance, NTT_eq, Fin.mul_one] using has

theorem has_inverse_end (inside : p < 256) (has : Has true F 7 p x) :
    Stands 29328 x (NTTInv F)[p]! := by
  simpa [Has, stage, stageFactor, stageSize, distance, NTTInv_eq, inside] using has

private theorem layer_of_meets {len : Nat} (butterfly : Nat → Zq → Zq → Zq × Zq)
    (h : meets len node p p') :
    node = 128 / len + p / (2 * len) ∧ p < 256 ∧
      (layer butterfly len F)[p]! = (butterfly (p / (2 * len)) F[p]! F[p']!).1 ∧
      (layer butterfly len F)[p']! = (butterfly (p / (2 * len)) F[p]! F[p']!).2 := by
  simp only [meets, Bool.and'_eq_and, Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq, Nat.add_eq] at h
  obtain ⟨low, rfl, inside, rfl⟩ := h
  replace inside := Nat.lt_succ_of_le inside
  have := Nat.div_add_mod p (2 * len)
  change p % (2 * len) < len at low
  have first : p < 256 := by omega
  simp only [getElem!_pos (cont := Poly), first, inside, true_and]
  exact ⟨rfl, getElem_layer butterfly F (by omega) (by omega) inside⟩

private theorem forward_stage (h : meets (distance false t) node p p') :
    let S := stage false F t
    (stage false F (t + 1))[p]! = S[p]! + S[p']! * ζ ^ BitRev₇ node ∧
      (stage false F (t + 1))[p']! = S[p]! - S[p']! * ζ ^ BitRev₇ node := by
  simp only [stage, cond_false, forwardLayer, (layer_of_meets _ h).2.2,
    ← (layer_of_meets (F := F) (fun _ a b => (a, b)) h).1, Fin.mul_comm, and_self]

/-- The code multiplies `a - b` by the inverse of the node's root. The standard multiplies `b - a`
by the root of the mirror node, which is its negative. -/
private theorem inverse_stage (last : t < 7) (h : meets (distance true t) node p p') :
    let S := stage true F t
    (stage true F (t + 1))[p]! = S[p]! + S[p']! ∧
      (stage true F (t + 1))[p']! = (S[p]! - S[p']!) * ζ ^ ((256 - BitRev₇ node) % 256) := by
  have mirror : ∀ t < 7, ∀ block < 128 / distance true t,
      (17 ^ BitRev₇ (256 / distance true t - 1 - block) +
        17 ^ ((256 - BitRev₇ (128 / distance true t + block)) % 256)) % 3329 = 0 := by
    decide +kernel
  have whole : ∀ t < 7, 2 * distance true t * (128 / distance true t) = 256 := by decide
  obtain ⟨node_eq, inside, _⟩ := layer_of_meets (F := F) (fun _ a b => (a, b)) h
  have opposite : ζ ^ BitRev₇ (256 / distance true t - 1 - p / (2 * distance true t)) +
      ζ ^ ((256 - BitRev₇ node) % 256) = 0 := by
    rw [Fin.ext_iff, Fin.val_add, val_pow, val_pow, ← Nat.add_mod, node_eq]
    exact mirror t last _ (Nat.div_lt_of_lt_mul (by rwa [whole t last]))
  simp only [stage, cond_true, inverseLayer, (layer_of_meets _ h).2.2, true_and]
  generalize ζ ^ BitRev₇ _ = u, ζ ^ (_ % 256) = v at opposite
  keep_only opposite
  grind

private theorem Stands.weaken {m n : Nat} {a b : Zq} (h : Stands m x a) (larger : m ≤ n)
    (same : a = b) : Stands n x b :=
  same ▸ h.mono larger

private theorem scale_twiddle_spec :
    ntt.SCALE ⦃ r => Multiplies 512 r.value r.times_q_inverse 3303 ⦄ := by
  simp only [Multiplies, Stands]
  decide +kernel

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [I16Vector ops lane]
  {token : ops.Token}

theorem butterfly_spec {invert : Bool} {n group len : Usize} {a b : V} (F : Poly) (t : Nat)
    (last : t < 7) (apart : len.val = distance invert t)
    (power : n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16 ∨ n.val = 32)
    (fits : n.val ≤ ops.LANES.val ∧ n.val * group.val + n.val ≤ 256) :
    ntt.butterfly invert n ops token a b group len ⦃ (a', b') => ∀ k < ops.LANES.val, ∀ p p',
      meets (distance invert t) ((n.val * group.val + k % n.val) / 2) p p' →
      Has invert F t p (lane a k) → Has invert F t p' (lane b k) →
      Has invert F (t + 1) p (lane a' k) ∧ Has invert F (t + 1) p' (lane b' k) ⦄ := by
  cases invert
  · iterate 3 step [ntt.butterfly]
    step [scale_spec] as ⟨_, scaled⟩
    step as ⟨_, sum⟩
    step as ⟨_, difference⟩
    step
    intro k inside p p' meet left right
    have product := (scaled k inside right).mono (n := 2496) (by simp only [stageSize, cond]; omega)
    simp only [Has, stageFactor, Bool.false_eq_true, false_and, if_false, Fin.mul_one, stageSize,
      cond_false, tableFactor, sum k inside, difference k inside, forward_stage meet, Nat.mul_succ,
      ← Nat.add_assoc] at left product ⊢
    exact ⟨left.add product (by omega), left.sub product (by omega)⟩
  have sizes : ∀ t < 7, let m := stageSize true t + stageSize true t
      m < 32768 ∧ (distance true t = 8 ↔ t = 2) ∧ (m * 1664 + 2 ^ 15 * 3329) / 2 ^ 16 ≤ m ∧
      (t ≠ 2 → stageSize true (t + 1) = m ∧ stageFactor true (t + 1) = stageFactor true t) := by
    decide +kernel
  obtain ⟨small, third, shrinks, plain⟩ := sizes t last
  clear sizes
  step [ntt.butterfly]
  step as ⟨s, sum⟩
  step as ⟨_, difference⟩
  iterate 2 step
  step [scale_spec] as ⟨d, scaled⟩
  have unscaled (k) (inside : k < ops.LANES.val) {p p'}
      (meet : meets (distance true t) ((n.val * group.val + k % n.val) / 2) p p')
      (left : Has true F t p (lane a k)) (right : Has true F t p' (lane b k)) :
      let m := stageSize true t + stageSize true t
      Stands m (lane s k) ((stage true F (t + 1))[p]! * stageFactor true t) ∧
      Stands m (lane d k) ((stage true F (t + 1))[p']! * stageFactor true t) := by
    simp only [inverse_stage last meet, sum k inside]
    refine ⟨(left.add right small).weaken (Nat.le_refl _) (by keep_only; grind),
      (scaled k inside (difference k inside ▸ left.sub right small)).weaken shrinks ?_⟩
    rw [tableFactor]
    generalize ζ ^ (_ : Nat) = z
    keep_only
    grind
  step
  · obtain rfl : t = 2 := by scalar_tac
    step [scale_twiddle_spec]
    step [splat_twiddle_spec]
    step [scale_spec] as ⟨_, first⟩
    step [scale_spec] as ⟨_, second⟩
    step
    intro k inside p p' meet left right
    have ⟨low, high⟩ := unscaled k inside meet left right
    exact ⟨(first k inside low).weaken (by decide) (by simp [stageFactor, Fin.mul_one]),
      (second k inside high).weaken (by decide) (by simp [stageFactor, Fin.mul_one])⟩
  · obtain ⟨size, factor⟩ := plain (by scalar_tac)
    step
    intro k inside p p' meet left right
    rw [Has, Has, size, factor]
    exact unscaled k inside meet left right

end Proofs.MLKEM
