import Lean.Elab.Term
import Aeneas.Intrinsics.X86

/-!
# The models of the intrinsics, as functions on untyped values

The table is made from the environment, so it holds every model, and the very definitions that
extracted code calls.
-/

namespace Aeneas.Tests.Intrinsics

/-- The name of a type, and the bits of a number or of each element of a slice. -/
structure Value where
  type : String
  items : List Nat
  deriving DecidableEq

instance : ToString Value where
  toString value :=
    let digits := value.items.map fun item => String.ofList (Nat.toDigits 16 item)
    s!"{value.type}:{",".intercalate digits}"

/-- The inverse of `toString`. -/
def Value.parse (text : String) : Option Value := do
  let [type, items] := text.splitOn ":" | none
  let digits := if items.isEmpty then [] else items.splitOn ","
  return ⟨type, ← digits.mapM fun item => Lean.Syntax.decodeNatLitVal? ("0x" ++ item)⟩

/-- A type whose values are one number. -/
class Number (α : Type) where
  name : String
  toNat : α → Nat
  ofNat : Nat → α

instance {n : Nat} : Number (BitVec n) := ⟨s!"m{n}", BitVec.toNat, .ofNat n⟩
instance {w : Nat} : Number (UScalar w) := ⟨s!"u{w}", (·.bv.toNat), fun n => ⟨.ofNat w n⟩⟩
instance {w : Nat} : Number (IScalar w) := ⟨s!"i{w}", (·.bv.toNat), fun n => ⟨.ofNat w n⟩⟩

/-- A type of arguments or results. -/
class Typed (α : Type) where
  encode : α → Value
  decode : Value → Option α

variable {α φ : Type}

instance [Number α] : Typed α where
  encode x := ⟨Number.name α, [Number.toNat x]⟩
  decode
    | ⟨type, [item]⟩ => if type = Number.name α then some (Number.ofNat item) else none
    | _ => none

instance [Number α] : Typed (Slice α) where
  encode s := ⟨s!"[{Number.name α}]", s.val.map Number.toNat⟩
  decode value :=
    if h : value.type = s!"[{Number.name α}]" ∧ value.items.length < 2 ^ 64 then
      some ⟨value.items.map Number.ofNat, by simpa using h.2⟩
    else none

/-- A type of functions into `Result`. A call gives `none` if the arguments have other types. -/
class Callable (φ : Type) where
  call : φ → List Value → Option (Result Value)

instance [Typed α] : Callable (Result α) where
  call result
    | [] => some (Typed.encode <$> result)
    | _ => none

instance [Typed α] [Callable φ] : Callable (α → φ) where
  call f
    | argument :: rest => do Callable.call (f (← Typed.decode argument)) rest
    | [] => none

/-- The model of an intrinsic, for one type of slice if it takes any. -/
structure Model where
  name : String
  call : Cpu → List Value → Option (Result Value)

open Lean Elab Term in
/-- The list of all the definitions `Aeneas.X86._mm…`. -/
elab "x86_models%" : term => do
  let mut entries : _root_.Array Term := #[]
  let header := (← getEnv).header
  for (module, data) in header.moduleNames.zip header.moduleData do
    unless (`Aeneas.Intrinsics).isPrefixOf module do continue
    for info in data.constants do
      let .str `Aeneas.X86 name := info.name | continue
      unless name.startsWith "_mm" do continue
      let model := mkCIdent info.name
      let instances : List Term ←
        if info.type.getForallBinderNames.contains `α then
          [``U8, ``I16, ``U32, ``U64].mapM fun element => `(@$model cpu $(mkCIdent element) _ _)
        else pure [← `(@$model cpu)]
      for function in instances do
        entries := entries.push (← `(Model.mk $(quote name) fun cpu => Callable.call $function))
  elabTerm (← `([$entries,*])) none

def models : List Model := x86_models%

end Aeneas.Tests.Intrinsics
