import Lean.Meta.Tactic.Delta
import Lean.Meta.Tactic.Split
import Lean.Meta.Tactic.TryThis
import Aeneas.Std.Properties.Loop
import Aeneas.Tactic.Unpack

/-!
# `step` and `step*`

A goal `(m >>= k) ⦃ Q ⦄` is read as `m ⦃ x => k x ⦃ Q ⦄ ⦄`, so that only the first call of a program
needs attention, however its binds, branches and inlined definitions nest.
-/

open Lean Meta Elab
open Aeneas hiding Array
open Lean.Elab.Tactic

namespace AeneasTactic

universe u

theorem spec_of_bind {α β : Type u} (m : Result α) (k : α → Result β) (post : β → Prop) :
    m ⦃ x => (k x).spec post ⦄ → (m >>= k).spec post :=
  spec_bind_iff.2

theorem spec_of_post {α : Type u} (x : α) (post : α → Prop) : post x → (ok x).spec post :=
  spec_ok.2

theorem spec_of_eq {α : Type u} {m m' : Result α} (same : m = m') (post : α → Prop) :
    m'.spec post → m.spec post :=
  same ▸ id

theorem spec_of_spec {α : Type u} {m : Result α} {known : α → Prop} (h : m.spec known)
    (post : α → Prop) : (∀ x, known x → post x) → m.spec post :=
  spec_mono h

/-- What the user wrote after `step` or `step*`. -/
structure Request where
  rule? : Option Term := none
  extraRules : Array Name := #[]
  ghosts : List Term := []
  names? : Option (List Name) := none
  discharger? : Option Syntax := none

/-- What one step did. -/
structure Progress where
  /-- The names that it introduced. -/
  names : Array Name := #[]
  /-- The theorem that it applied, if that has a name. -/
  rule? : Option Name := none
  /-- Goals that are the user's: unproved preconditions, and the final postcondition. -/
  left : List MVarId := []
  /-- Goals about the rest of the program. -/
  next : List MVarId := []

private def reduceHead (term : Expr) : MetaM Expr := do
  withReducible (whnfCore (← instantiateMVars term).cleanupAnnotations)

private def isSpec (statement : Expr) : Bool :=
  statement.getForallBody.cleanupAnnotations.isAppOfArity ``Result.spec 3

/-! ## Preconditions -/

/-- Proves each conjunct of `goal` by assumption or by arithmetic. -/
private partial def closeConjuncts (goal : MVarId) : MetaM Bool := do
  if ← withReducible goal.assumptionCore then return true
  unless (← instantiateMVars (← goal.getType)).isAppOf ``And do return ← tryScalarTac goal
  (← goal.applyConst ``And.intro).allM closeConjuncts

/-- Tries to prove a precondition, and returns it, simplified, if that fails. -/
private def discharge (request : Request) (goal : MVarId) : TacticM (List MVarId) :=
  goal.withContext do
    let statement ← instantiateMVars (← goal.getType)
    if statement.hasExprMVar || !(← isProp statement) then return [goal]
    if ← withReducible goal.assumptionCore then return []
    if isSpec statement then return [goal]
    let context ← simpContext #[`scalar_simps]
    let (some goal, _) ← simpTarget goal context (← evaluators) | return []
    let before ← getMCtx
    if ← closeConjuncts goal then return []
    setMCtx before
    let some discharger := request.discharger? | return [goal]
    let closed ← tryTactic do
      let left ← Lean.Elab.Tactic.run goal (withoutRecover (evalTactic discharger))
      unless left.isEmpty do failure
    return if closed then [] else [goal]

/-- Finds ghost arguments by matching the premises that hold them against the hypotheses. -/
private def inferGhosts (premises : Array MVarId) : MetaM Unit := do
  for premise in premises do
    if ← premise.isAssigned then continue
    let statement ← instantiateMVars (← premise.getType)
    -- An unknown predicate, such as a loop's invariant, would match anything.
    let guessable := statement.getForallBody.getAppFn.isConst && !isSpec statement
    if statement.hasExprMVar && guessable && (← isProp statement) then
      discard <| withReducible premise.assumptionCore

/-! ## Rules -/

/-- A theorem whose program has been matched with a call. -/
private structure Match where
  proof : Expr
  statement : Expr
  explicitArgs : Array Expr

private def matchRule? (rule call : Expr) : MetaM (Option Match) := commitWhenSome? do
  let (args, infos, statement) ← withReducible (forallMetaTelescopeReducing (← inferType rule))
  let statement ← whnfR (← instantiateMVars statement)
  let some program := program? statement | return none
  unless program.toHeadIndex == call.toHeadIndex do return none
  unless ← withReducibleAndInstances (isDefEq program call) do return none
  let mut explicitArgs := #[]
  for arg in args, info in infos do
    if info.isExplicit then explicitArgs := explicitArgs.push arg
    if info.isInstImplicit && !(← arg.mvarId!.isAssigned) then
      let .some found ← trySynthInstance (← inferType arg) | return none
      unless ← isDefEq arg found do return none
  return some { proof := mkAppN rule args, statement, explicitArgs }

/-- Fills in the ghost arguments of `rule`, and returns the premises that are left. -/
private def complete (request : Request) (rule : Match) : TacticM (List MVarId) := do
  let mut ghosts := request.ghosts
  for arg in rule.explicitArgs do
    let ghost :: rest := ghosts | break
    if (← instantiateMVars arg).isMVar && !(← isProof arg) then
      arg.mvarId!.assign (← Term.elabTermEnsuringType ghost (← instantiateMVars (← inferType arg)))
      ghosts := rest
  if let ghost :: _ := ghosts then
    throwErrorAt ghost "step: the theorem has no ghost argument left for this"
  Term.synthesizeSyntheticMVarsNoPostponing
  inferGhosts (← getMVarsNoDelayed rule.proof)
  let premises ← getMVarsNoDelayed rule.proof
  for premise in premises do
    let type ← instantiateMVars (← premise.getType)
    unless ← isProp type do
      throwError "step: cannot infer the ghost argument `{(← premise.getDecl).userName}` of type\
        {indentExpr type}\nGive it with `step using …`."
    premise.setType (← Core.betaReduce type.cleanupAnnotations)
  premises.toList.flatMapM (discharge request)

/-- What is known of a call: a theorem, or the body to put in its place. -/
private inductive Rule where
  | theorem (name? : Option Name) (found : Match)
  | body (program : Expr)

/-- For a call of a trait's method on a known impl, the impl's method. -/
private def resolveMethod? (call : Expr) : MetaM (Option Expr) := do
  let some name := call.getAppFn.constName? | return none
  let some info ← getProjectionFnInfo? name | return none
  let args := call.getAppArgs
  let some impl := args[info.numParams]? | return none
  return (← project? impl info.i).map (·.beta (args.extract (info.numParams + 1) args.size))

private def ruleOfConstant? (name : Name) (call : Expr) : MetaM (Option Rule) := do
  if call.isAppOf name then return (← delta? call).map .body
  return (← matchRule? (← mkConstWithFreshMVarLevels name) call).map (.theorem name)

private def findRule (request : Request) (call : Expr) : TacticM Rule := do
  if let some term := request.rule? then
    let rule ← Term.withoutErrToSorry (Term.elabTerm term none)
    if let some found ← matchRule? rule call then return .theorem none found
    throwError "step: the theorem{indentExpr (← inferType rule)}\nis not about{indentExpr call}"
  for name in request.extraRules do
    if let some rule ← ruleOfConstant? name call then return rule
  for h in (← getLocalHyps).reverse do
    let statement := (← instantiateMVars (← inferType h)).getForallBody
    if (program? statement).any (·.getAppFn == call.getAppFn) then
      if let some found ← matchRule? h call then return .theorem none found
  for name in ← stepTable.about call do
    if let some rule ← ruleOfConstant? name call then return rule
  if let some method ← resolveMethod? call then return .body method
  if let some body ← delta? call fun name => request.extraRules.any (·.isPrefixOf name) then
    return .body body
  throwError "step: no hypothesis or @[step] theorem is about{indentExpr call}"

/-! ## One step -/

/-- The names that the continuation `post` gives to the parts of its argument. -/
private def resultNames (post : Expr) : MetaM (List Name) := do
  let .lam name _ body _ := post | return []
  let body := ((if isSpec body then program? body else none).getD body).cleanupAnnotations
  if let some app ← matchMatcherApp? body then
    if let (#[.bvar 0], #[alt], #[count]) := (app.discrs, app.alts, app.altNumParams) then
      return (List.range count).map fun i =>
        readableName ((i.repeat Expr.bindingBody! alt).bindingName!) `r
  return [readableName name `r]

/-- Reduces the head of `goal` and of its program, so that it shows the next call. -/
private def tidy (goal : MVarId) : MetaM MVarId := goal.withContext do
  let target ← reduceHead (← goal.getType)
  goal.replaceTargetDefEq <| ← match_expr target with
    | spec@Result.spec α program post => do pure (mkApp3 spec α (← reduceHead program) post)
    | _ => pure target

private def introduce (request : Request) (goal : MVarId) (binders : List Binder)
    (hints : List Name := []) : MetaM Progress := do
  let (goal?, naming) ← (unpack goal binders).run { given := request.names?, hints }
  let some goal := goal? | return {}
  if let some (_ :: _) := naming.given then
    throwError "step: too many names, as there are only {naming.used.size} things to name"
  return { names := naming.used, next := [← tidy goal] }

/-- Introduces the binders of a goal `∀ …, m ⦃ … ⦄`. -/
private def enter (target : Expr) (goal : MVarId) : MetaM (List MVarId) := do
  let binders := target.getForallBinderNames.map fun name => { name := readableName name `h }
  return (← introduce {} goal binders).next

/-- Takes one step in `goal`: past a call, into the branches, or to the final postcondition. -/
partial def step (request : Request) (goal : MVarId) : TacticM Progress := withIncRecDepth do
  let goal ← tidy goal
  goal.withContext do
  let target ← goal.getType
  if target.isForall && isSpec target then
    let [goal] ← enter target goal | return {}
    return ← step request goal
  let_expr spec@Result.spec α program post := target
    | throwError "step: the goal is not of the form `m ⦃ r => … ⦄`:{indentExpr target}"
  let noCall : TacticM Unit := do
    if request.rule?.isSome || !request.ghosts.isEmpty then
      throwError "step: expected a call, but the program goes on with{indentExpr program}"
  let finish (value : Expr) : TacticM Progress := do
    let goal ← tidy (← reduceTo goal (← mkAppM ``spec_of_post #[value, post]))
    if isSpec (← goal.getType) then return ← step request goal
    noCall
    return { left := ← discharge request goal }
  match_expr program with
  | Bind.bind _ _ β _ first rest =>
    let goal ← reduceTo goal (← mkAppM ``spec_of_bind #[first, rest, post])
    -- The same statement again, with the program's own name for the result.
    let name := if rest.isLambda then rest.bindingName! else `r
    let after := .lam name β (mkApp3 spec α (rest.beta #[.bvar 0]) post) .default
    let named ← mkFreshExprSyntheticOpaqueMVar (mkApp3 spec β first after) (← goal.getTag)
    goal.assign named
    step request named.mvarId!
  | Result.ok _ value => finish value
  | Pure.pure _ _ _ value => finish value
  | Result.fail _ _ => noCall; return { left := ← discharge request (← goal.exfalso) }
  | ite _ condition decidable yes no =>
    noCall
    let rule ← mkAppOptM ``spec_ite #[α, post, condition, decidable, yes, no]
    let branches ← (← goal.apply rule).mapM fun branch => do
      branch.setTag (← goal.getTag)
      introduce request branch [{ name := `h }]
    return { next := branches.flatMap (·.next) }
  | _ =>
    if ← isMatcherApp program then
      noCall
      return { next := ← Split.splitMatch goal program }
    match ← findRule request program with
    | .body body => step request (← goal.replaceTargetDefEq (mkApp3 spec α body post))
    | .theorem name? rule =>
      let isEquation := rule.statement.isEq
      let left ← complete (if isEquation then { request with ghosts := [] } else request) rule
      let proof ← instantiateMVars (← mkExpectedTypeHint rule.proof rule.statement)
      if isEquation then
        let goal ← reduceTo goal (← mkAppM ``spec_of_eq #[proof, post])
        let progress ← step { request with rule? := none } goal
        return { progress with left := left ++ progress.left, rule? := none }
      let goal ← reduceTo goal (← mkAppM ``spec_of_spec #[proof, post])
      let hints ← resultNames post
      let binders := [{ name := `r }, { name := (hints.headD `r).appendAfter "_post" }]
      let progress ← introduce request goal binders hints
      let (next, final) ← progress.next.partitionM fun goal => return isSpec (← goal.getType)
      let left := left ++ (← final.flatMapM (discharge request))
      return { progress with left, next, rule? := name? }

/-! ## Many steps -/

/-- Steps as far as it can. Returns the goals that are left, and a script that does the same. -/
partial def stepAll (request : Request) (suffix : String) (progress : Progress) :
    TacticM (List MVarId × List String) := do
  let names := ", ".intercalate (progress.names.toList.map toString)
  let mut goals := progress.left
  let mut script := [s!"step{suffix}" ++ (match progress.rule? with
    | some rule => s!" -- {rule}" ++ (if names.isEmpty then "" else s!": {names}")
    | none => "")] ++ progress.left.map fun _ => "· skip"
  for goal in progress.next do
    let (left, lines) ← match ← tryTactic? (step request goal) with
      | some progress => stepAll request suffix progress
      | none => pure ([goal], ["skip"])
    goals := goals ++ left
    script := script ++ if progress.next.length = 1 then lines else
      lines.mapIdx fun i line => (if i = 0 then "· " else "  ") ++ line
  return (goals, script)

/-! ## Syntax -/

/-- Further theorems to apply, or definitions to unfold. -/
syntax stepRules := " [" ident,* "]"

private def resolveRules (rules? : Option (TSyntax ``stepRules)) : TacticM (Array Name) := do
  let some rules := rules? | return #[]
  rules.raw[1].getSepArgs.mapM fun name => realizeGlobalConstNoOverloadWithInfo name

/--
`step` takes one step in a goal `m ⦃ r => … ⦄`: it applies the theorem about the next call, tries to
prove its preconditions and introduces its result, or it splits the next `if` or `match`.

* `step [f, thm]` also knows `thm`, and unfolds `f` and what is named under it, such as `f.loop0`.
* `step with thm` uses `thm` alone.
* `step using x, y` gives the theorem's ghost arguments, such as a loop's invariant.
* `step as ⟨r, h⟩` names what is introduced.
* `step by tac` tries `tac` on the preconditions that `scalar_tac` does not prove.
-/
syntax (name := stepSyntax) "step" (stepRules)? (" with " term)? (" using " term,+)?
  (" as " "⟨" binderIdent,* "⟩")? (" by " tacticSeq)? : tactic

/-- `step*` repeats `step` in all branches, up to any call that needs the user's help. -/
syntax (name := stepAllSyntax) "step" noWs "*" (stepRules)? (" by " tacticSeq)? : tactic

/-- `step*?` is `step*`, and prints the script of single steps that it stands for. -/
syntax (name := stepScriptSyntax) "step" noWs "*" noWs "?" (stepRules)?
  (" by " tacticSeq)? : tactic

private def runStepAll (rules? : Option (TSyntax ``stepRules)) (discharger? : Option Syntax) :
    TacticM (List String) := do
  let request : Request := { extraRules := ← resolveRules rules?, discharger? }
  let text (part : Syntax) : TacticM String := return (← PrettyPrinter.ppTactic ⟨part⟩).pretty
  let rules := (rules?.map fun rules => s!" {rules.raw[1].getSepArgs.toList.map (·.getId)}").getD ""
  let discharger ← discharger?.mapM fun tactics => return s!" by {← text tactics}"
  let first ← step request (← getMainGoal)
  let (goals, script) ← stepAll request (rules ++ discharger.getD "") first
  replaceMainGoal goals
  return script

elab_rules : tactic
  | `(tactic| step $[$rules?]? $[with $rule?]? $[using $ghosts?,*]? $[as ⟨$names?,*⟩]?
      $[by $discharger?]?) => do
    let request : Request := {
      extraRules := ← resolveRules rules?
      rule?
      ghosts := (ghosts?.map (·.getElems.toList)).getD []
      names? := names?.map (·.getElems.toList.map (·.raw[0].getId))
      discharger? := discharger?.map (·.raw) }
    let progress ← step request (← getMainGoal)
    replaceMainGoal (progress.left ++ progress.next)
  | `(tactic| step* $[$rules?]? $[by $discharger?]?) =>
    discard <| runStepAll rules? (discharger?.map (·.raw))
  | `(tactic| step*? $[$rules?]? $[by $discharger?]?) => do
    let script ← runStepAll rules? (discharger?.map (·.raw))
    let column := (← getFileMap).toPosition ((← getRef).getPos?.getD 0) |>.column
    let text := ("\n".pushn ' ' column).intercalate script
    Lean.Meta.Tactic.TryThis.addSuggestion (← getRef) { suggestion := .string text }

end AeneasTactic
