import Spec.Notation.Properties.Periodic
import Spec.SHA3.Properties.Steps

/-!
# KECCAK-p is a permutation

Each step mapping is one-to-one, and the state is finite.

The hard step is θ. It changes the columns' parities by the linear map 1 + a + b, where `a` and `b`
are commuting shifts. Modulo 2 the square of that map is 1 + a² + b², so six squarings remove the
shift along the lanes, which leaves a map of five bits.
-/

namespace Spec.SHA3

open Function (Injective)
open StateArray

theorem StateArray.listable : Listable StateArray :=
  (Listable.bool.vector 1600).of_surjective ofString fun A => ⟨A.toString, ofString_toString⟩

private theorem five_cases : ∀ x : Fin 5, x = 0 ∨ x = 1 ∨ x = 2 ∨ x = 3 ∨ x = 4 := by decide

/-- With `a = 1` and `e = 1`, what θ does to the parities. -/
private def mix (a : Fin 5) (e : Fin 64) (C : Fin 5 → Fin 64 → Bool) (x : Fin 5) (z : Fin 64) :=
  C x z ^^ (C (x - a) z ^^ C (x + a) (z - e))

private theorem mix_mix (a : Fin 5) (e : Fin 64) (C : Fin 5 → Fin 64 → Bool) :
    mix a e (mix a e C) = mix (a + a) (e + e) C := by
  funext x z
  have across : ∀ x a : Fin 5,
      x - a - a = x - (a + a) ∧ x - a + a = x ∧ x + a - a = x ∧ x + a + a = x + (a + a) := by
    decide +kernel
  have along : z - e - e = z - (e + e) := by grind
  have cancel : ∀ c l r ll m rr : Bool,
      (c ^^ (l ^^ r) ^^ (l ^^ (ll ^^ m) ^^ (r ^^ (m ^^ rr)))) = (c ^^ (ll ^^ rr)) := by
    decide +kernel
  simp only [mix, across, along, cancel]

private theorem mix_injective_of_square {a : Fin 5} {e : Fin 64}
    (square : Injective (mix (a + a) (e + e))) : Injective (mix a e) :=
  fun C D same => square (by rw [← mix_mix, same, mix_mix])

private theorem mix_injective : Injective (mix 1 1) := by
  have undo (C) : mix 3 0 (mix 4 0 C) = C := by
    funext x z
    rcases five_cases x with rfl | rfl | rfl | rfl | rfl <;>
      simp only [mix, Fin.reduceAdd, Fin.reduceSub, show z - 0 = z by grind] <;>
      generalize C 0 z = c₀, C 1 z = c₁, C 2 z = c₂, C 3 z = c₃, C 4 z = c₄ <;>
      decide +kernel +revert
  have base : Injective (mix 4 0) := fun C D same => by rw [← undo C, same, undo]
  iterate 6 apply mix_injective_of_square
  exact base

theorem θ_permutation : IsPermutation θ := .of_injective listable fun A B same => by
  have parity_θ (A) : parity (θ A) = mix 1 1 (parity A) := by
    funext x z
    have odd : ∀ a b c d e t : Bool, (a ^^ t ^^ (b ^^ t) ^^ (c ^^ t) ^^ (d ^^ t) ^^ (e ^^ t)) =
        (a ^^ b ^^ c ^^ d ^^ e ^^ t) := by
      decide +kernel
    rw [parity, get_θ, get_θ, get_θ, get_θ, get_θ, odd]
    rfl
  have parities : parity A = parity B := mix_injective (by rw [← parity_θ, same, parity_θ])
  ext x y z
  have bit := congrArg (·.get x y z) same
  simp only [get_θ, parities] at bit
  exact Bool.xor_left_inj.mp bit

theorem ρ_permutation : IsPermutation ρ := .of_injective listable fun A B same => by
  ext x y z
  have back : z + offset x y - offset x y = z := by grind
  simpa only [get_ρ, back] using congrArg (·.get x y (z + offset x y)) same

theorem π_permutation : IsPermutation π := .of_injective listable fun A B same => by
  ext x y z
  have back : ∀ x y : Fin 5, y + 3 * (2 * x + 3 * y) = x := by decide +kernel
  simpa only [get_π, back] using congrArg (·.get y (2 * x + 3 * y) z) same

theorem χ_permutation : IsPermutation χ := .of_injective listable fun A B same => by
  have undo (A : StateArray) (x y z) : A x y z = (χ A x y z ^^ (!χ A (x + 1) y z &&
      (χ A (x + 2) y z ^^ (!χ A (x + 3) y z && χ A (x + 4) y z)))) := by
    rcases five_cases x with rfl | rfl | rfl | rfl | rfl <;>
      simp only [get_χ, Fin.reduceAdd] <;>
      generalize A 0 y z = a₀, A 1 y z = a₁, A 2 y z = a₂, A 3 y z = a₃, A 4 y z = a₄ <;>
      decide +kernel +revert
  ext x y z
  rw [undo A, undo B, same]

theorem ι_permutation (iᵣ : Int) : IsPermutation (ι · iᵣ) :=
  .of_injective listable fun A B same => by
    ext x y z
    have bit := congrArg (·.get x y z) same
    simp only [get_ι] at bit
    split at bit
    · exact Bool.xor_left_inj.mp bit
    · exact bit

theorem Rnd_permutation (iᵣ : Int) : IsPermutation (Rnd · iᵣ) :=
  .of_injective listable fun _ _ same =>
    θ_permutation.injective <| ρ_permutation.injective <| π_permutation.injective <|
      χ_permutation.injective <| (ι_permutation iᵣ).injective same

theorem KECCAK_p_permutation (nᵣ : Nat) : IsPermutation (KECCAK_p nᵣ) :=
  .of_injective (Listable.bool.vector 1600) fun S T same => by
    have undo (first A B n) (same : rounds first A n = rounds first B n) : A = B := by
      induction n with
      | zero => exact same
      | succ n ih => exact ih ((Rnd_permutation _).injective same)
    have arrays := congrArg ofString same
    simp only [KECCAK_p_eq, ofString_toString] at arrays
    simpa only [toString_ofString] using congrArg StateArray.toString (undo _ _ _ _ arrays)

theorem KECCAK_f_permutation : IsPermutation KECCAK_f := KECCAK_p_permutation _

end Spec.SHA3
