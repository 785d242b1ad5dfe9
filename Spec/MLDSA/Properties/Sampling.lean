import Spec.MLDSA.Expansion
import Spec.MLDSA.Properties.Encoding
import Spec.SHA3.Properties.Rejection

/-!
# The samplers of ML-DSA return on every seed

FIPS 204 (13 August 2024), section 7.3. The stream of a short seed holds runs of zeros without end,
and each sampler accepts zero. So ExpandA, ExpandS and SampleInBall are functions, which this file
gives in terms of the stream.
-/

namespace Spec.MLDSA

open SHA3

variable (P : ParameterSet) {n i : Nat}

/-! ## RejNTTPoly and ExpandA -/

/-- What RejNTTPoly accepts of triple `t` of the stream `s`. -/
def uniformAt (s : Nat → Byte) (t : Nat) : List Zq :=
  (CoeffFromThreeBytes (s (3 * t)) (s (3 * t + 1)) (s (3 * t + 2))).toList

/-- What it accepts of the first `n` triples from the seed `M`. -/
abbrev uniforms (M : List Byte) (n : Nat) : List Zq :=
  gathered (uniformAt (Mode.shake128.stream M)) n

theorem exists_uniforms {M : List Byte} (length : M.length = 34) :
    ∃ limit, ∀ n ≥ limit, 256 ≤ (uniforms M n).length := by
  refine Mode.shake128.exists_gathered M 3 (by decide) (by rw [length]; decide) (fun t zero => ?_) _
  rw [uniformAt, show Mode.shake128.stream M (3 * t) = 0 from zero 0 (by decide),
    zero 1 (by decide), zero 2 (by decide)]
  decide

/-- RejNTTPoly returns the first 256 coefficients that it accepts. -/
theorem RejNTTPoly_eq (ρ : Bytes 34) (enough : 256 ≤ (uniforms ρ.toList n).length) :
    RejNTTPoly ρ = some (leading 256 (uniforms ρ.toList n)) := by
  have step (s : Bytes 3) (state : Poly × Nat) (room) : RejNTTPoly.step s state.1 state.2 room =
      (CoeffFromThreeBytes s[0] s[1] s[2]).toList.foldl offer state := by
    rw [RejNTTPoly.step]
    split <;> simp [*, offer]
  rw [← rejection_eq (fun t state => RejNTTPoly.loop ⟨ρ.toList, 3 * t⟩ state.1 state.2) ?_ enough]
  · simp only [RejNTTPoly, G.Init, Context.Init, Context.Absorb, List.nil_append, Nat.mul_zero]
  intro t state
  dsimp only
  rw [RejNTTPoly.loop]
  by_cases room : state.2 < 256
  case neg => rw [dif_neg room, if_neg room]
  rw [dif_pos room, if_pos room, SHAKE128_streams.Squeeze_eq]
  simp only [step, Vector.getElem_ofFn, Nat.add_zero, uniformAt, Nat.mul_add_one]

/-- RejNTTPoly returns on every seed. -/
theorem RejNTTPoly_returns (ρ : Bytes 34) : (RejNTTPoly ρ).isSome := by
  have ⟨n, enough⟩ := exists_uniforms (M := ρ.toList) Vector.length_toList
  rw [RejNTTPoly_eq ρ (enough n (Nat.le_refl n)), Option.isSome_some]

/-- Entry (r, s) of Â. -/
@[irreducible] def matrixEntry (ρ : Bytes 32) (r s : Nat) : Poly :=
  (RejNTTPoly (ρ ++ IntegerToBytes s 1 ++ IntegerToBytes r 1)).get (RejNTTPoly_returns _)

private theorem some_matrixEntry (ρ : Bytes 32) (r s : Nat) :
    RejNTTPoly (ρ ++ IntegerToBytes s 1 ++ IntegerToBytes r 1) = some (matrixEntry ρ r s) := by
  rw [matrixEntry, Option.some_get]

private theorem ofNat_mod (x : Nat) : UInt8.ofNat (x % 256) = UInt8.ofNat x :=
  UInt8.toNat_inj.1 (by simp)

theorem toList_IntegerToBytes_one (x : Nat) : (IntegerToBytes x 1).toList = [UInt8.ofNat x] := by
  simp [IntegerToBytes_eq, Vector.toList_ofFn, List.ofFn_succ, ofNat_mod]

theorem toList_IntegerToBytes_two (x : Nat) :
    (IntegerToBytes x 2).toList = [UInt8.ofNat x, UInt8.ofNat (x / 256)] := by
  simp [IntegerToBytes_eq, Vector.toList_ofFn, List.ofFn_succ, ofNat_mod]

/-- The input of SHAKE128 for entry (r, s). -/
def entrySeed (ρ : Bytes 32) (r s : Nat) : List Byte := ρ.toList ++ [UInt8.ofNat s, UInt8.ofNat r]

theorem getElem!_matrixEntry {ρ : Bytes 32} {r s : Nat}
    (enough : 256 ≤ (uniforms (entrySeed ρ r s) n).length) (inside : i < 256) :
    (matrixEntry ρ r s)[i]! = (uniforms (entrySeed ρ r s) n)[i]! := by
  have seed : (ρ ++ IntegerToBytes s 1 ++ IntegerToBytes r 1).toList = entrySeed ρ r s := by
    rw [Vector.toList_append, Vector.toList_append, toList_IntegerToBytes_one,
      toList_IntegerToBytes_one, List.append_assoc]
    rfl
  have returned := RejNTTPoly_eq (n := n) (ρ ++ IntegerToBytes s 1 ++ IntegerToBytes r 1)
  rw [seed, some_matrixEntry] at returned
  rw [Option.some.inj (returned enough), getElem!_pos _ i inside, getElem_leading,
    List.getElem!_eq_getElem?_getD]
  generalize uniforms (entrySeed ρ r s) n = values
  rfl

/-- What ExpandA returns. -/
def expandA (ρ : Bytes 32) : Vector (Vector Poly P.ℓ) P.k :=
  .ofFn fun r => .ofFn fun s => matrixEntry ρ r.val s.val

theorem ExpandA_eq (ρ : Bytes 32) : ExpandA P ρ = some (expandA P ρ) := by
  simp only [ExpandA, some_matrixEntry]
  rw [forIn'_below (filled 0 (expandA P ρ))]
  case start => simp
  case step =>
    intro r row _
    rw [forIn'_below fun s =>
      (filled 0 (expandA P ρ) r).set r (filled 0 (.ofFn (matrixEntry ρ r ·.val)) s)]
    case start =>
      refine Vector.ext fun j _ => ?_
      by_cases r = j <;> simp [getElem_filled, *]
    case step =>
      intro s column _
      refine yield_congr (m := Option) ?_
      rw [Vector.getElem_set_self, Vector.set_set, set_filled column (by rw [Vector.getElem_ofFn])]
    exact yield_congr (m := Option) (set_filled row (by simp [expandA]))
  simp

/-! ## RejBoundedPoly and ExpandS -/

/-- The half-bytes of byte `t` of the stream `s` that are below `bound`. -/
def halvesBelow (bound : Nat) (s : Nat → Byte) (t : Nat) : List Nat :=
  [(s t).toNat % 16, (s t).toNat / 16].filter (· < bound)

/-- CoeffFromHalfByte accepts the half-bytes below this. -/
def halfBound : Nat := if P.η = 2 then 15 else 9

/-- The half-bytes that RejBoundedPoly accepts of the first `n` bytes from the seed `M`. -/
abbrev smallHalves (M : List Byte) (n : Nat) : List Nat :=
  gathered (halvesBelow (halfBound P) (Mode.shake256.stream M)) n

/-- The coefficient that an accepted half-byte gives. -/
private def coefficient (b : Nat) : Int := (CoeffFromHalfByte P.η b).getD 0

private theorem CoeffFromHalfByte_eq (b : Nat) :
    CoeffFromHalfByte P.η b = if b < halfBound P then some (coefficient P b) else none := by
  have allowed : P.η = 2 ∨ P.η = 4 := by cases P <;> decide
  obtain h | h := allowed <;> simp only [coefficient, halfBound, CoeffFromHalfByte, h] <;> grind

theorem exists_smallHalves {M : List Byte} (length : M.length = 66) :
    ∃ limit, ∀ n ≥ limit, 256 ≤ (smallHalves P M n).length := by
  refine Mode.shake256.exists_gathered M 1 (by decide) (by rw [length]; decide) (fun t zero => ?_) _
  have zero := zero 0 (by decide)
  rw [Nat.one_mul, Nat.add_zero] at zero
  rw [halvesBelow, zero]
  cases P <;> decide

private theorem RejBoundedPoly_eq (ρ : Bytes 66)
    (enough : 256 ≤ (smallHalves P ρ.toList n).length) :
    RejBoundedPoly P.η ρ = some (leading 256 ((smallHalves P ρ.toList n).map (coefficient P))) := by
  have step (z : Bytes 1) (state : IntPoly × Nat) (room) :
      RejBoundedPoly.step P.η z state.1 state.2 room =
        (([z[0].toNat % 16, z[0].toNat / 16].filter (· < halfBound P)).map (coefficient P)).foldl
          offer state := by
    simp only [RejBoundedPoly.step, CoeffFromHalfByte_eq]
    by_cases low : z[0].toNat % 16 < halfBound P <;>
      by_cases high : z[0].toNat / 16 < halfBound P <;> simp [low, high, room, offer]
  rw [← List.length_map (coefficient P), map_gathered] at enough
  rw [map_gathered,
    ← rejection_eq (fun t state => RejBoundedPoly.loop P.η ⟨ρ.toList, t⟩ state.1 state.2) ?_ enough]
  · simp only [RejBoundedPoly, H.Init, Context.Init, Context.Absorb, List.nil_append]
  intro t state
  dsimp only
  rw [RejBoundedPoly.loop]
  by_cases room : state.2 < 256
  case neg => rw [dif_neg room, if_neg room]
  rw [dif_pos room, if_pos room, SHAKE256_streams.Squeeze_eq]
  simp only [step, Vector.getElem_ofFn, Nat.add_zero, halvesBelow]

/-- RejBoundedPoly returns on every seed, for either η. -/
theorem RejBoundedPoly_returns (ρ : Bytes 66) : (RejBoundedPoly P.η ρ).isSome := by
  have ⟨n, enough⟩ := exists_smallHalves P (M := ρ.toList) Vector.length_toList
  rw [RejBoundedPoly_eq P ρ (enough n (Nat.le_refl n)), Option.isSome_some]

/-- Polynomial `r` of s₁ followed by s₂. -/
@[irreducible] def secretEntry (ρ : Bytes 64) (r : Nat) : IntPoly :=
  (RejBoundedPoly P.η (ρ ++ IntegerToBytes r 2)).get (RejBoundedPoly_returns P _)

private theorem some_secretEntry (ρ : Bytes 64) (r : Nat) :
    RejBoundedPoly P.η (ρ ++ IntegerToBytes r 2) = some (secretEntry P ρ r) := by
  rw [secretEntry, Option.some_get]

/-- The input of SHAKE256 for polynomial `r` of the secrets or of the masks. -/
def numberedSeed (ρ : Bytes 64) (r : Nat) : List Byte :=
  ρ.toList ++ [UInt8.ofNat r, UInt8.ofNat (r / 256)]

theorem toList_numbered (ρ : Bytes 64) (r : Nat) :
    (ρ ++ IntegerToBytes r 2).toList = numberedSeed ρ r := by
  rw [Vector.toList_append, toList_IntegerToBytes_two, numberedSeed]

theorem length_numberedSeed (ρ : Bytes 64) (r : Nat) : (numberedSeed ρ r).length = 66 := by
  rw [← toList_numbered, Vector.length_toList]

/-- Coefficient `i` of a secret comes from the `i`th half-byte accepted. -/
theorem getElem!_secretEntry {ρ : Bytes 64} {r : Nat}
    (enough : 256 ≤ (smallHalves P (numberedSeed ρ r) n).length) (inside : i < 256) :
    CoeffFromHalfByte P.η (smallHalves P (numberedSeed ρ r) n)[i]! =
      some (secretEntry P ρ r)[i]! := by
  have returned := RejBoundedPoly_eq (n := n) P (ρ ++ IntegerToBytes r 2)
  rw [toList_numbered, some_secretEntry] at returned
  have small : ∀ b ∈ smallHalves P (numberedSeed ρ r) n, b < halfBound P := fun b member =>
    have ⟨_, _, member⟩ := List.mem_flatMap.1 member
    of_decide_eq_true (List.mem_filter.1 member).2
  rw [Option.some.inj (returned enough)]
  clear returned
  generalize smallHalves P (numberedSeed ρ r) n = values at small enough
  have within : i < values.length := by omega
  simp [getElem_leading, within, inside, CoeffFromHalfByte_eq, small _ (List.getElem_mem within)]

theorem secretEntry_small (ρ : Bytes 64) (r : Nat) :
    ∀ i < 256, (secretEntry P ρ r)[i]!.natAbs ≤ P.η := fun i inside => by
  have ⟨n, enough⟩ := exists_smallHalves P (length_numberedSeed ρ r)
  have returned := getElem!_secretEntry P (enough n (Nat.le_refl n)) inside
  generalize (smallHalves P (numberedSeed ρ r) n)[i]! = b, (secretEntry P ρ r)[i]! = z at returned
  clear enough
  grind [CoeffFromHalfByte]

/-- What ExpandS returns. -/
def expandS (ρ : Bytes 64) : Vector IntPoly P.ℓ × Vector IntPoly P.k :=
  (.ofFn fun r => secretEntry P ρ r.val, .ofFn fun r => secretEntry P ρ (P.ℓ + r.val))

theorem ExpandS_eq (ρ : Bytes 64) : ExpandS P ρ = some (expandS P ρ) := by
  simp only [ExpandS, some_secretEntry]
  rw [forIn'_below (filled 0 (expandS P ρ).1), forIn'_below (filled 0 (expandS P ρ).2)]
  case start => simp
  case start => simp
  iterate 2
    case step =>
      intro r inside _
      exact yield_congr (m := Option) (set_filled inside (by simp [expandS, Nat.add_comm]))
  simp

theorem ExpandMask_eq (ρ : Bytes 64) (μ : Nat) : ExpandMask P ρ μ = .ofFn fun r =>
    BitUnpack (P.γ₁ - 1) P.γ₁
      (H (ρ ++ IntegerToBytes (μ + r.val) 2) (32 * bitlen (P.γ₁ - 1 + P.γ₁))) := by
  generalize masks : Vector.ofFn _ = y
  simp only [ExpandMask]
  rw [forIn'_below (filled 0 y)]
  case start => simp
  case step =>
    exact fun r inside _ => yield_congr (set_filled inside (by rw [← masks, Vector.getElem_ofFn]))
  simp

/-! ## SampleInBall -/

/-- Bit `k` of the stream `s`. -/
def streamBit (s : Nat → Byte) (k : Nat) : Bool := (s (k / 8)).toNat.testBit (k % 8)

/-- Algorithm 29, lines 11 and 12. -/
def shuffled (c : IntPoly) (i j : Nat) (negative : Bool) : IntPoly :=
  .ofFn fun p =>
    if p.val = j then 1 - 2 * negative.toNat else if p.val = i then c[j]! else c[p.val]!

theorem getElem!_shuffled {c : IntPoly} {j p : Nat} {negative : Bool} (inside : p < 256) :
    (shuffled c i j negative)[p]! =
      if p = j then 1 - 2 * (negative.toNat : Int) else if p = i then c[j]! else c[p]! := by
  rw [getElem!_pos _ p inside, shuffled, Vector.getElem_ofFn]

/-- The variables c and i of Algorithm 29, after `t` bytes of the stream `s` beyond the signs. -/
def ballAfter (τ : Nat) (s : Nat → Byte) : Nat → IntPoly × Nat
  | 0 => (0, 256 - τ)
  | t + 1 =>
    let state := ballAfter τ s t
    let j := (s (8 + t)).toNat
    if j ≤ state.2 ∧ state.2 < 256 then
      (shuffled state.1 state.2 j (streamBit s (state.2 + τ - 256)), state.2 + 1)
    else state

section

variable {τ t : Nat} {s : Nat → Byte}

private theorem ballAfter_stays (full : 256 ≤ (ballAfter τ s t).2) (later : t ≤ n) :
    ballAfter τ s n = ballAfter τ s t := by
  induction later with
  | refl => rfl
  | step _ ih => rw [ballAfter, ih, if_neg (by omega)]

private theorem ballAfter_small : ∀ p < 256, (ballAfter τ s t).1[p]!.natAbs ≤ 1 := by
  induction t with
  | zero => intro p inside; simp [ballAfter, inside]
  | succ t ih =>
    intro p inside
    rw [ballAfter]
    split
    · have := (streamBit s ((ballAfter τ s t).2 + τ - 256)).toNat_le
      rw [getElem!_shuffled inside]
      split
      · omega
      split <;> exact ih _ (by omega)
    · exact ih p inside

/-- Lines 7 to 10 end, at the latest at a byte that is zero. -/
private theorem SampleInBall.loop_eq {M : List Byte} {c : IntPoly}
    (stream : Mode.shake256.stream M = s) (left : Nat) (zero : s (8 + t + left) = 0)
    (before : ballAfter τ s t = (c, i)) :
    ∃ u, loop i ⟨M, 8 + t⟩ = some (⟨M, 8 + (u + 1)⟩, s (8 + u)) ∧ ballAfter τ s u = (c, i) ∧
      (s (8 + u)).toNat ≤ i := by
  have unfolds (t : Nat) : loop i ⟨M, 8 + t⟩ =
      if (s (8 + t)).toNat > i then loop i ⟨M, 8 + (t + 1)⟩
      else some (⟨M, 8 + (t + 1)⟩, s (8 + t)) := by
    rw [loop, SHAKE256_streams.Squeeze_eq]
    simp only [Vector.getElem_ofFn, Nat.add_zero, stream, Nat.add_assoc]
  induction left generalizing t with
  | zero =>
    have small : (s (8 + t)).toNat ≤ i := by rw [show s (8 + t) = 0 from zero]; exact Nat.zero_le i
    exact ⟨t, by rw [unfolds, if_neg (by omega)], before, small⟩
  | succ left ih =>
    rw [unfolds]
    split
    · exact ih (zero ▸ congrArg s (by omega)) (by rw [ballAfter, before, if_neg (by dsimp; omega)])
    · exact ⟨t, rfl, before, by omega⟩

end

/-- A loop in `Option` returns if each step does. -/
private theorem forIn'_returns {β γ : Type} {l : List Nat} {init : β} {rest : β → Option γ}
    {f : (a : Nat) → a ∈ l → β → Option (ForInStep β)} {result : Option γ}
    (run : forIn' l init f >>= rest = result) (a n : Nat) (invariant : Nat → β → Prop)
    (values : l = List.range' a n) (start : invariant a init)
    (step : ∀ i member state, invariant i state →
      ∃ next, f i member state = some (.yield next) ∧ invariant (i + 1) next) :
    ∃ state, invariant (a + n) state ∧ rest state = result := by
  induction n generalizing l a init with
  | zero => subst values; exact ⟨init, start, run⟩
  | succ n ih =>
    obtain rfl : l = a :: List.range' (a + 1) n := values
    have ⟨next, first, holds⟩ := step a List.mem_cons_self init start
    rw [List.forIn'_cons, first] at run
    rw [Nat.add_comm n, ← Nat.add_assoc]
    exact ih run _ rfl holds fun i _ => step i _

private theorem SampleInBall_eq_ballAfter (ρ : Bytes (P.lambda / 4)) {s : Nat → Byte}
    (stream : Mode.shake256.stream ρ.toList = s) :
    ∃ t, (ballAfter P.τ s t).2 = 256 ∧ SampleInBall P ρ = some (ballAfter P.τ s t).1 := by
  have := P.τ_le
  have short : ρ.toList.length + 2 * 1 < Mode.shake256.rate := by
    rw [Vector.length_toList]
    cases P <;> decide
  generalize run : SampleInBall P ρ = result
  simp only [SampleInBall, SHAKE256_streams.Squeeze_eq, H.Init, Context.Init, Context.Absorb,
    List.nil_append, Nat.zero_add, stream] at run
  have ⟨state, ⟨t, _, last⟩, same⟩ := forIn'_returns run _ _
    (fun i state => ∃ t, state.2 = ⟨ρ.toList, 8 + t⟩ ∧ ballAfter P.τ s t = (state.1, i))
    rfl ⟨0, rfl, rfl⟩ ?_
  · exact ⟨t, by rw [last]; dsimp only; omega, by rw [last, ← same]; rfl⟩
  clear run
  rintro i member ⟨c, _⟩ ⟨t, ⟨⟩, before⟩
  have bounds := mem_range.1 member
  have ⟨_, late, zero⟩ := Mode.shake256.exists_zero_read ρ.toList (by decide) short (8 + t)
  obtain ⟨left, rfl⟩ := Nat.exists_eq_add_of_le late
  have ⟨u, returned, unchanged, small⟩ := SampleInBall.loop_eq stream left
    (by simpa [stream] using zero 0) before
  refine ⟨_, by simp only [returned]; rfl, u + 1, rfl, ?_⟩
  rw [ballAfter, unchanged, if_pos ⟨small, bounds.2⟩]
  refine Prod.ext (Vector.ext fun p inside => ?_) rfl
  have sign (b : Bool) : (-1 : Int) ^ b.toNat = 1 - 2 * b.toNat := by cases b <;> rfl
  simp only [shuffled, Vector.getElem_ofFn, Vector.getElem_set, MLKEM.BytesToBits_eq, sign,
    bitAt_eq _ (show i + P.τ - 256 < 8 * 8 by omega), streamBit, eq_comm (a := p),
    getElem!_pos c p inside, getElem!_pos c (s (8 + u)).toNat (UInt8.toNat_lt _)]

/-- SampleInBall returns on every seed. -/
theorem SampleInBall_returns (ρ : Bytes (P.lambda / 4)) : (SampleInBall P ρ).isSome := by
  have ⟨_, _, returned⟩ := SampleInBall_eq_ballAfter P ρ rfl
  rw [returned, Option.isSome_some]

/-- What SampleInBall returns. -/
@[irreducible] def sampleInBall (ρ : Bytes (P.lambda / 4)) : IntPoly :=
  (SampleInBall P ρ).get (SampleInBall_returns P ρ)

theorem SampleInBall_eq (ρ : Bytes (P.lambda / 4)) :
    SampleInBall P ρ = some (sampleInBall P ρ) := by
  rw [sampleInBall, Option.some_get]

/-- From some byte on i is 256, and whenever it is, c is the result. -/
theorem ballAfter_eq (ρ : Bytes (P.lambda / 4)) {s : Nat → Byte}
    (stream : Mode.shake256.stream ρ.toList = s) :
    ∃ limit, ∀ t, limit ≤ t ∨ 256 ≤ (ballAfter P.τ s t).2 →
      ballAfter P.τ s t = (sampleInBall P ρ, 256) := by
  have ⟨limit, full, returned⟩ := SampleInBall_eq_ballAfter P ρ stream
  rw [SampleInBall_eq] at returned
  refine ⟨limit, fun t finished => Eq.trans ?_ (Prod.ext (Option.some.inj returned).symm full)⟩
  by_cases late : limit ≤ t
  · exact ballAfter_stays (by omega) late
  · exact (ballAfter_stays (by omega) (by omega)).symm

theorem sampleInBall_small (ρ : Bytes (P.lambda / 4)) :
    ∀ i < 256, (sampleInBall P ρ)[i]!.natAbs ≤ 1 := by
  have ⟨_, _, returned⟩ := SampleInBall_eq_ballAfter P ρ rfl
  rw [Option.some.inj ((SampleInBall_eq P ρ).symm.trans returned)]
  exact ballAfter_small

end Spec.MLDSA
