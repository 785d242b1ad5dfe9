import Lean.Meta.Tactic.Simp.RegisterCommand

/-!
# The tables behind the tactics

Lean can use an attribute only in files after the one that declares it, so all are declared here.
-/

open Lean Meta

/-- Rewrites that compute the value of a machine integer or a length. Every tactic uses them. -/
register_simp_attr scalar_simps

/-- Rewrites that `scalar_tac` alone uses, to turn a statement into linear arithmetic. -/
register_simp_attr scalar_tac_simps

/-- Arithmetic rewrites for `simp_scalar`, whose conditions `scalar_tac` proves. -/
register_simp_attr simp_scalar_simps

/-- Rewrites on lists for `simp_lists`, whose conditions `scalar_tac` proves. -/
register_simp_attr simp_lists_simps

/-- Rewrites from machine integers to bit vectors, for `bvify` and `bv_tac`. -/
register_simp_attr bvify_simps

/-- Rewrites that compute one bit of a bit vector, for `bv_tac`. -/
register_simp_attr bit_simps

namespace AeneasTactic

/-- Declarations, indexed by the constant at the head of the term that they are about. -/
abbrev Table := SimpleScopedEnvExtension (Name × Name) (NameMap (List Name))

/-- The declarations about the head of `term`, the latest first. -/
def Table.about (table : Table) (term : Expr) : CoreM (List Name) := do
  let .const head _ := term.getAppFn | return []
  return ((table.getState (← getEnv)).find? head).getD []

/-- Declares an attribute that files a declaration under the constant that `key` gives. -/
def registerTable (name : Name) (descr : String) (key : ConstantInfo → MetaM Name) : IO Table := do
  let table : Table ← registerSimpleScopedEnvExtension {
    name := `AeneasTactic ++ name
    initial := {}
    addEntry := fun map (head, decl) => map.insert head (decl :: (map.find? head).getD []) }
  registerBuiltinAttribute {
    ref := `AeneasTactic ++ name
    name, descr
    add := fun decl stx kind => do
      Attribute.Builtin.ensureNoArgs stx
      table.add (← (key (← getConstInfo decl)).run', decl) kind }
  return table

/-- The program `m` in a statement `m ⦃ … ⦄` or `m = …`. -/
def program? (statement : Expr) : Option Expr :=
  let statement := statement.cleanupAnnotations
  if statement.isAppOfArity `Aeneas.Result.spec 3 || statement.isEq then
    some statement.appFn!.appArg!.headBeta
  else none

/-- The left side of the first relation in `statement`. -/
def trigger? : (statement : Expr) → Option Expr
  | .app (.app (.const ``And _) first) _ => trigger? first
  | .app (.app _ left) _ => some left
  | _ => none

initialize stepTable : Table ←
  registerTable `step "a theorem for `step` to apply, or a definition for it to unfold" fun info =>
    forallTelescope info.type fun _ conclusion => do
      if conclusion.isAppOf `Aeneas.Result then return info.name
      let some head := (program? conclusion).bind (·.getAppFn.constName?)
        | throwError "@[step] expects `f … ⦃ … ⦄`, `f … = …` or a definition that returns a \
            `Result`, but got{indentExpr conclusion}"
      return head

initialize factTable : Table ←
  registerTable `scalar_fact "a fact that `scalar_tac` adds about each matching term" fun info =>
    forallTelescope info.type fun args conclusion => do
      let some term := trigger? conclusion
        | throwError "@[scalar_fact] expects a relation, but got{indentExpr conclusion}"
      for arg in args do
        unless term.containsFVar arg.fvarId! do
          throwError "@[scalar_fact]: the left side{indentExpr term}\ndoes not determine {arg}"
      let some head := term.getAppFn.constName?
        | throwError "@[scalar_fact]: the left side{indentExpr term}\nmust start with a constant"
      return head

/-- What `scalar_tac` has worked out about the hypotheses and terms of the current proof. It is part
of the environment so that backtracking undoes it, along with any lemma that `simp` made for it. -/
initialize factCache : EnvExtension (PHashMap Expr (Array Expr)) ←
  registerEnvExtension (pure {}) (asyncMode := .local)

end AeneasTactic
