import Aeneas.Std.Cpu
import Aeneas.Std.Spec
import Aeneas.Tactic.Attributes

/-! # The laws of `Result`, and the rules of `⦃ ⦄` -/

namespace Aeneas

universe u
variable {α β : Type u} {m : Result α} {k : α → Result β} {P P' : α → Prop} {Q : β → Prop}

@[simp] theorem pure_eq_ok (x : α) : (pure x : Result α) = ok x := rfl
@[simp] theorem ok_bind (x : α) : ok x >>= k = k x := rfl
@[simp] theorem fail_bind (e : Error) : (fail e : Result α) >>= k = fail e := rfl
@[simp] theorem div_bind : (.div : Result α) >>= k = .div := rfl
@[simp] theorem bind_ok (m : Result α) : m >>= ok = m := by cases m <;> rfl

instance : LawfulMonad Result := .mk' Result
  (id_map := fun m => by cases m <;> rfl)
  (pure_bind := fun _ _ => rfl)
  (bind_assoc := fun m _ _ => by cases m <;> rfl)

@[simp] theorem spec_ok {x : α} : (ok x).spec P ↔ P x := by simp [Result.spec]
@[simp] theorem spec_fail {e : Error} : ¬ (fail e).spec P := by simp [Result.spec]
@[simp] theorem spec_div : ¬ Result.div.spec P := by simp [Result.spec]

theorem spec_eq_iff {x : α} : m ⦃ r => r = x ⦄ ↔ m = ok x := by simp [Result.spec]

theorem spec_bind_iff : (m >>= k).spec Q ↔ m ⦃ x => (k x).spec Q ⦄ := by
  cases m <;> simp

theorem spec_mono (h : m.spec P) (imp : ∀ x, P x → P' x) : m.spec P' :=
  let ⟨x, returns, post⟩ := h
  ⟨x, returns, imp x post⟩

theorem spec_bind (h : m.spec P) (rest : ∀ x, P x → (k x).spec Q) : (m >>= k).spec Q :=
  spec_bind_iff.2 (spec_mono h rest)

/-- A program has one result, so statements about it can be proved one index at a time. -/
theorem spec_forall {n : Nat} {P : Nat → α → Prop} (some : 0 < n) (h : ∀ i < n, m.spec (P i)) :
    m ⦃ x => ∀ i < n, P i x ⦄ := by
  obtain ⟨x, rfl, _⟩ := h 0 some
  simpa using h

theorem spec_ite {c : Prop} [Decidable c] {a b : Result α}
    (isTrue : c → a.spec P) (isFalse : ¬c → b.spec P) : (if c then a else b).spec P := by
  split
  · exact isTrue ‹_›
  · exact isFalse ‹_›

/-- A statement about a closed program is decided by running it: `decide +kernel`. -/
instance [DecidablePred P] : Decidable (m.spec P) :=
  match m with
  | ok x => decidable_of_iff (P x) spec_ok.symm
  | fail _ => isFalse spec_fail
  | .div => isFalse spec_div

@[step] theorem massert_spec {p : Prop} [Decidable p] (h : p) : massert p ⦃ _ => True ⦄ := by
  simp [massert, h]

@[step] theorem Result.ofOption_spec {o : Option α} {e : Error} (h : o.isSome) :
    Result.ofOption o e ⦃ x => o = some x ⦄ := by
  cases o <;> simp_all [Result.ofOption]

@[step] theorem Cpu.require_spec [Cpu] {features : List Feature} (h : features.all Cpu.has) :
    Cpu.require features ⦃ _ => True ⦄ := by
  simp only [Cpu.require, h, if_true, spec_ok]

end Aeneas
