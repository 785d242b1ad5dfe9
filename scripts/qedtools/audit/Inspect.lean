import Lean.Data.Json
import Lean.Elab.Command
import Lean.Util.CollectAxioms

/-!
Describes the declarations of compiled modules for `scripts/audit`: it reads `request.json` in the
working folder and writes `declarations.json`. The audit adds to this file's header whatever the
project imports from Lean's library.

The modules are read, not imported. So none of their code runs here, and two may declare one name.
-/

open Lean

structure Request where
  modules : Array Name
  /-- Whether Lean's library has its proofs. In the offline Lean its theorems look like axioms. -/
  libraryHasProofs : Bool
  deriving FromJson

/-- The counterpart of `Declaration` in declarations.py. -/
structure Description where
  name : String
  module : String
  kind : String
  doc : String
  statement : Array String
  conclusion : Array String
  foreign : Array String
  loops : Bool
  deriving ToJson

def Request.forbids (request : Request) (axiomName : Name) : Bool :=
  if request.libraryHasProofs then
    !#[``propext, ``Classical.choice, ``Quot.sound].contains axiomName
  else
    #[``sorryAx, `Lean.ofReduceBool, `Lean.ofReduceNat, `Lean.trustCompiler].contains axiomName

def kindOf (info : ConstantInfo) : String :=
  match info with
  | .axiomInfo _ => "axiom"
  | .thmInfo _ => "theorem"
  | .opaqueInfo _ => "opaque"
  | _ => if info.isUnsafe || info.isPartial then "unsafe" else "definition"

/-- The forbidden axioms beneath some constants of Lean's library. The state is the set of those
known to have none, so that the library is walked once. -/
def forbiddenBeneath (request : Request) (library : Environment) (names : Array Name) :
    StateM NameSet (Array Name) := do
  let walk := names.forM CollectAxioms.collect
  let (_, found) := (walk.run library).run { visited := ← get }
  let forbidden := found.axioms.filter request.forbids
  if forbidden.isEmpty then
    set found.visited
  return forbidden

unsafe def docstrings (data : ModuleData) : Std.HashMap Name String :=
  let entries := data.entries.flatMap fun (extension, entries) =>
    if extension == `Lean.docStringExt then entries else #[]
  Std.HashMap.ofList (unsafeCast entries : Array (Name × String)).toList

/-- Every declaration of the project is described, so one that rests on another need not be followed
into it: only the steps from the project into the library are walked. -/
def describe (request : Request) (library : Environment) (project : NameHashSet)
    (module : Name) (doc : String) (info : ConstantInfo) : StateM NameSet Description := do
  let used : Array Name := info.getUsedConstantsAsSet.toArray
  -- The kernel lets nothing safe mention unsafe code, which may use the compiler's own axioms.
  let forbidden : Array Name ←
    if info.isUnsafe || info.isPartial then pure (used.filter (· == ``sorryAx))
    else forbiddenBeneath request library used
  let ownNames (e : Expr) : Array String :=
    if info matches .thmInfo _ then (e.getUsedConstants.filter project.contains).map toString
    else #[]
  return {
    name := toString info.name
    module := toString module
    kind := kindOf info
    doc
    statement := ownNames info.type
    conclusion := ownNames info.type.getForallBody
    foreign := forbidden.map toString
    loops := used.contains ``Loop.mk
  }

def readModule (module : Name) : IO ModuleData := do
  let (data, _) ← readModuleData (← findOLean module)
  return data

unsafe def inspect : CoreM Unit := do
  let request : Request ← IO.ofExcept (Json.parse (← IO.FS.readFile "request.json") >>= fromJson?)
  let library : Environment ← getEnv
  let modules : Array ModuleData ← (request.modules.mapM readModule : IO _)
  let project : NameHashSet := (modules.flatMap ModuleData.constNames).foldl NameHashSet.insert {}
  let describeAll : StateM NameSet (Array Description) :=
    (request.modules.zip modules).flatMapM fun (module, data) =>
      let docs := docstrings data
      data.constants.mapM fun (info : ConstantInfo) =>
        describe request library project module (docs.getD info.name "") info
  let descriptions : Array Description := Id.run (describeAll.run' {})
  IO.FS.writeFile "declarations.json" (toJson descriptions).compress

#eval inspect
