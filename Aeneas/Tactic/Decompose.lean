import Lean.Elab.Command
import Lean.Meta.Tactic.Simp.Main
import Aeneas.Std.Properties.Result

/-!
# `#decompose`

Folds runs of a long function's statements into functions of their own, and proves that the function
is unchanged, so that each part can have its own theorem.
-/

open Lean Meta Elab
open Aeneas (Result ok_bind)

namespace AeneasTactic

/-- `m` and `k` in a program `m >>= k`. Pure `let`s and tuple patterns are substituted first. -/
private def bindParts (program : Expr) : MetaM (Expr × Expr) := do
  let program ← withReducible (whnfCore program)
  let_expr Bind.bind _ _ _ _ first rest := program
    | throwError "#decompose: expected another statement `let x ← …`, but got{indentExpr program}"
  return (first, rest)

/-- Goes under the first `count` statements of `program`. `inside` gets each statement with the
variable that it binds, and the rest of the program. -/
private def underStatements {α : Type} (program : Expr) (count : Nat)
    (inside : Array (Expr × Expr) → Expr → MetaM α) (seen : Array (Expr × Expr) := #[]) : MetaM α :=
  match count with
  | 0 => inside seen program
  | count + 1 => do
    let (first, rest) ← bindParts program
    let name := if rest.isLambda then rest.bindingName! else `x
    withLocalDeclD name (← whnf (← inferType first)).appArg! fun x =>
      underStatements (rest.beta #[x]) count inside (seen.push (first, x))

/-- The program that runs `statements`, then `last`. -/
private def sequence (statements : Array (Expr × Expr)) (last : Expr) : MetaM Expr :=
  statements.foldrM (init := last) fun (first, x) rest => do
    mkAppM ``Bind.bind #[first, ← mkLambdaFVars #[x] rest]

/-- Defines `name` as `value`. A definition that exists must be the same. -/
private def define (name : Name) (value : Expr) : MetaM Unit := do
  if let some known := (← getEnv).find? name then
    let same ← known.value?.mapM fun old => withReducible (isDefEq old value)
    unless same == some true do
      throwError "#decompose: {name} exists already, and differs from{indentExpr value}"
    return
  let hints := .regular (getMaxHeight (← getEnv) value + 1)
  addDecl <| .defnDecl {
    name, levelParams := [], type := ← inferType value, value, hints, safety := .safe }
  enableRealizationsForConst name

/-- The local variables that `term` uses, those in their types included, in order. -/
private def variablesOf (term : Expr) : MetaM (Array Expr) := do
  let (_, used) ← (term.collectFVars).run {}
  let used ← used.addDependencies
  return (← getLCtx).getFVars.filter (used.fvarSet.contains ·.fvarId!)

/-- The parts of a tuple of `count` values. -/
private def components (tuple : Expr) : (count : Nat) → MetaM (List Expr)
  | 0 => return []
  | 1 => return [tuple]
  | count + 1 => do
    return (← mkAppM ``Prod.fst #[tuple]) :: (← components (← mkAppM ``Prod.snd #[tuple]) count)

/-- Replaces `count` statements of `program`, from number `start`, by a call of `name`, which
returns those of their variables that are used later. -/
private def fold (program : Expr) (start count : Nat) (name : Name) : MetaM Expr :=
  underStatements program start fun before program => do
    let folded ← underStatements program count fun statements rest => do
      let results := (statements.map (·.2)).filter (rest.containsFVar ·.fvarId!)
      let tuple ← results.pop.foldrM (init := results.back?.getD (mkConst ``Unit.unit))
        fun x others => mkAppM ``Prod.mk #[x, others]
      let body ← match statements.back? with
        | some (last, x) =>
          if x == tuple then sequence statements.pop last
          else sequence statements (← mkAppM ``Result.ok #[tuple])
        | none => throwError "#decompose: the range is empty"
      let inputs ← variablesOf body
      define name (← instantiateMVars (← mkLambdaFVars inputs body))
      let resultName ← if tuple.isFVar then tuple.fvarId!.getUserName else pure `r
      withLocalDeclD resultName (← inferType tuple) fun result => do
        let rest := rest.replaceFVars results (← components result results.size).toArray
        sequence #[(mkAppN (mkConst name) inputs, result)] rest
    sequence before folded

/-- Proves `call = folded` by unfolding `names` and flattening the binds of both sides. -/
private def proveSame (call folded : Expr) (names : Array Name) : TermElabM Expr := do
  let statement ← mkEq call folded
  let unfolded := (#[call.getAppFn.constName!] ++ names.toList.eraseDups).map mkCIdent
  let proof ← Term.elabTermEnsuringType (expectedType? := statement) <| ← `(by
    delta $unfolded*
    first | with_reducible rfl | (simp only [bind_assoc, ok_bind] <;> rfl))
  Term.synthesizeSyntheticMVarsNoPostponing
  instantiateMVars proof

/-- `letRange start count => name`: the statements to fold, and the function that they become. -/
syntax foldClause := &"letRange " num num " => " ident

/--
`#decompose f f_eq letRange start count => g …` defines `g` as `count` statements `let x ← …` of
`f`, from number `start`, and proves `f_eq`: that `f` equals its body with a call of `g` there.
Clauses apply in turn, each to what the one before it left.
-/
elab "#decompose " function:ident equation:ident clauses:(ppLine foldClause)+ : command =>
  Command.liftTermElabM do
    let function ← realizeGlobalConstNoOverloadWithInfo function
    let .defnInfo { value, levelParams := [], .. } ← getConstInfo function
      | throwError "#decompose: {function} is not an extracted function"
    let scope ← getCurrNamespace
    lambdaTelescope value fun args body => do
      let mut folded := body
      let mut names := #[]
      for clause in clauses do
        let name := scope ++ clause.raw[4].getId
        folded ← withRef clause (fold folded clause.raw[1].toNat clause.raw[2].toNat name)
        names := names.push name
      let call := mkAppN (mkConst function) args
      addDecl <| .thmDecl {
        name := scope ++ equation.getId
        levelParams := []
        type := ← instantiateMVars (← mkForallFVars args (← mkEq call folded))
        value := ← mkLambdaFVars args (← proveSame call folded names) }

end AeneasTactic
