import Lean.Elab.Tactic.Omega
import Lean.Meta.Tactic.Simp.Arith.Nat

/-!
# Short proofs of linear arithmetic on `Nat`

Most conditions in a proof about code follow from a sum of multiples of the hypotheses, after a few
splits into cases. The kernel checks such a sum in one evaluation, several times sooner than it
checks what `omega` writes. The search is slow on many facts, and never rounds, so it misses what
holds of integers alone: `scalar_tac` runs it on the facts that `omega` has found to be enough.
-/

open Lean Meta Simp.Arith.Nat
open Int.Linear (Poly)

namespace AeneasTactic.Farkas

theorem add_multiple (k l r L R : Nat) (h : l ≤ r) (sum : L ≤ R) : k * l + L ≤ k * r + R :=
  Nat.add_le_add (Nat.mul_le_mul_left k h) sum

theorem sub_cases (a b : Nat) : a ≤ a - b + b ∧ (a - b + b ≤ a ∨ a - b ≤ 0) := by omega

theorem min_cases (a b : Nat) :
    (min a b ≤ a ∧ min a b ≤ b) ∧ (a ≤ min a b ∨ b ≤ min a b) := by omega

theorem div_mod (a k : Nat) (positive : 0 < k) : k * (a / k) + a % k = a ∧ a % k < k :=
  ⟨Nat.div_add_mod a k, Nat.mod_lt a positive⟩

/-! ## Fourier–Motzkin elimination -/

/-- `poly ≤ 0`, or `poly = 0`. `origin` gives the multiple of each source that went into it. -/
private structure Row where
  poly : Poly
  isEq : Bool
  origin : Poly

/-- A sum of multiples of two rows, in which the variable `x` cancels. Unless `pivot` is an
equation, its coefficients in them have opposite signs. -/
private def Row.cancel (x : Nat) (row pivot : Row) : Row :=
  let (a, b) := (row.poly.coeff x, pivot.poly.coeff x)
  let sum (p q : Poly) := (p.mul b.natAbs).combine (q.mul (-a * b.sign))
  if a = 0 then row
  else { row with poly := sum row.poly pivot.poly, origin := sum row.origin pivot.origin }

/-- Adds `row` to inequalities, keeping only the stronger of two that differ in their constants. -/
private def insertRow (rows : List Row) (row : Row) : List Row :=
  let k := row.poly.getConst
  let parallel (other : Row) := other.poly == row.poly.addConst (other.poly.getConst - k)
  match rows.find? parallel with
  | none => row :: rows
  | some other => if other.poly.getConst < k then row :: rows.eraseP parallel else rows

/-- Each variable can square the number of rows, so the search gives up beyond this many. -/
private def rowLimit := 40

/-- The origin of a false row that follows from `rows`, whose variables are natural numbers. -/
private partial def eliminate (rows : List Row) : Option Poly := Id.run do
  let mut left : List Row := []
  let mut last := 0
  let mut equation? := none
  for row in rows do
    match row.poly with
    | .num k =>
      if 0 < k then return row.origin
      if k < 0 && row.isEq then return row.origin.mul (-1)
    | .add _ x _ =>
      left := row :: left
      last := max last x
      if row.isEq then equation? := some (x, row)
  if left.isEmpty then return none
  let natural (x : Nat) : Row := { poly := .add (-1) x (.num 0), isEq := false, origin := .num 0 }
  if let some (x, pivot) := equation? then
    return eliminate ((natural x :: left).map (·.cancel x pivot))
  let (upper, rest) := (natural last :: left).partition (0 < ·.poly.coeff last)
  let (lower, rest) := rest.partition (·.poly.coeff last < 0)
  if rowLimit < upper.length * lower.length + rest.length then return none
  return eliminate ((upper.flatMap fun row => lower.map (row.cancel last)).foldl insertRow rest)

/-! ## Reading the facts -/

/-- A proof of `left ≤ right`, or of `left = right`. -/
private structure Source where
  (proof left right : Expr)
  isEq : Bool
  deriving Inhabited

private structure Problem where
  sources : Array Source := #[]
  rows : List Row := []
  /-- The disjunctions that are yet to be split. -/
  cases : Array Expr := #[]
  /-- The variables that have been looked at for `-`, `min`, `/` and `%`. -/
  known : List Nat := []

/-- What defines `atom`, if it is an operation that is not linear. -/
private def definition? (atom : Expr) : MetaM (Option Expr) := do
  let division (a k : Expr) : MetaM (Option Expr) := do
    unless k.nat?.any (0 < ·) do return none
    return mkApp3 (mkConst ``div_mod) a k (← mkDecideProof (← mkLt (mkNatLit 0) k))
  match_expr atom with
  | HSub.hSub _ _ _ _ a b => return mkApp2 (mkConst ``sub_cases) a b
  | Min.min _ _ a b => return mkApp2 (mkConst ``min_cases) a b
  | HDiv.hDiv _ _ _ _ a k => division a k
  | HMod.hMod _ _ _ _ a k => division a k
  | _ => return none

/-- Adds what `fact` says about natural numbers. -/
private partial def Problem.add (problem : Problem) (fact : Expr) : ToLinear.M Problem := do
  let compare (type : Expr) (source : Source) : ToLinear.M Problem := do
    unless (← whnfR type).isConstOf ``Nat do return problem
    let sides := Nat.Linear.Poly.cancel (← ToLinear.toLinearExpr source.left).toNormPoly
      (← ToLinear.toLinearExpr source.right).toNormPoly
    let mut problem := problem
    let mut poly := Poly.num 0
    let mut definitions := []
    for (side, sign) in [(sides.1, (1 : Int)), (sides.2, -1)] do
      for (k, x) in side do
        if x = Nat.Linear.fixedVar then
          poly := poly.addConst (sign * k)
        else
          poly := poly.insert (sign * k) x
          unless problem.known.contains x do
            problem := { problem with known := x :: problem.known }
            definitions := (← definition? (← get).vars[x]!).toList ++ definitions
    let row : Row := { poly, isEq := source.isEq, origin := .add 1 problem.sources.size (.num 0) }
    definitions.foldlM add
      { problem with sources := problem.sources.push source, rows := row :: problem.rows }
  match_expr ← whnfR (← instantiateMVars (← inferType fact)) with
  | LE.le type _ a b => compare type ⟨fact, a, b, false⟩
  | LT.lt type _ a b =>
    let fact := mkApp3 (mkConst ``Nat.add_one_le_of_lt) a b fact
    compare type ⟨fact, mkNatAdd a (mkNatLit 1), b, false⟩
  | Eq type a b => compare type ⟨fact, a, b, true⟩
  | And p q =>
    (← problem.add (mkApp3 (mkConst ``And.left) p q fact)).add
      (mkApp3 (mkConst ``And.right) p q fact)
  | Or _ _ => return { problem with cases := problem.cases.push fact }
  | Not p => (← Elab.Tactic.Omega.MetaProblem.pushNot fact p).toList.foldlM add problem
  | _ => return problem

/-! ## The proof -/

/-- The sum of the multiples of `sources` that `origin` gives. -/
private def total (sources : Array Source) : (origin : Poly) → Source
  | .num _ => ⟨mkApp (mkConst ``Nat.le_refl) (mkNatLit 0), mkNatLit 0, mkNatLit 0, false⟩
  | .add k i rest =>
    let ⟨h, l, r, isEq⟩ := sources[i]!
    let (h, l, r) :=
      if k < 0 then (mkApp4 (mkConst ``Eq.symm [1]) Nat.mkType l r h, r, l) else (h, l, r)
    let h := if isEq then mkApp3 (mkConst ``Nat.le_of_eq) l r h else h
    let ⟨sum, L, R, _⟩ := total sources rest
    let k := mkNatLit k.natAbs
    ⟨mkAppN (mkConst ``add_multiple) #[k, l, r, L, R, h, sum],
      mkNatAdd (mkNatMul k l) L, mkNatAdd (mkNatMul k r) R, false⟩

/-- Splits `either`, a proof of `left ∨ right`, and has `refute` prove `False` from each case. If it
does so without using the case, that is the whole proof. -/
def byCases {m : Type → Type} [Monad m] [MonadControlT MetaM m] (either left right : Expr)
    (refute : Expr → OptionT m Expr) : OptionT m Expr := do
  let assume (case : Expr) : m (Option (Expr × Bool)) := withLocalDeclD `case case fun h => do
    return (← (refute h).run).map fun proof =>
      if proof.containsFVar h.fvarId! then (.lam `case case (proof.abstract #[h]) .default, true)
      else (proof, false)
  let (first, needed) ← OptionT.mk (assume left)
  unless needed do return first
  let (second, needed) ← OptionT.mk (assume right)
  unless needed do return second
  return mkApp6 (mkConst ``Or.elim) left right (mkConst ``False) either first second

/-- The search gives up after this many cases. -/
private def caseLimit := 64

/-- A proof of `False`. The disjunctions from number `next` on may be split, in their order. The
state counts the cases. -/
private partial def search (problem : Problem) (next : Nat) :
    OptionT (StateRefT Nat ToLinear.M) Expr := do
  if caseLimit < (← getModify (· + 1)) then OptionT.fail
  if let some origin := eliminate problem.rows then
    let sum := total problem.sources origin
    let statement := mkNatLE sum.left sum.right
    let some (.const ``False _, same) ← simpCnstr? statement | OptionT.fail
    return mkApp4 (mkConst ``Eq.mp [0]) statement (mkConst ``False) same sum.proof
  let some either := problem.cases[next]? | OptionT.fail
  let_expr Or left right := ← whnfR (← instantiateMVars (← inferType either)) | OptionT.fail
  byCases either left right fun case => do search (← problem.add case) (next + 1)

/-- A proof of `False` from `facts`, of which those most likely to matter come first. -/
def refute? (facts : Array Expr) : MetaM (Option Expr) :=
  withReducible <| Prod.fst <$> ToLinear.run do
    (search (← facts.foldlM Problem.add {}) 0).run.run' 0

end AeneasTactic.Farkas
