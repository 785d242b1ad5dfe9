import Lean.Elab.Command
import Aeneas.Intrinsics.AArch64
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

@[noinline] instance [Number α] : Typed α where
  encode x := ⟨Number.name α, [Number.toNat x]⟩
  decode
    | ⟨type, [item]⟩ => if type = Number.name α then some (Number.ofNat item) else none
    | _ => none

@[noinline] instance [Number α] : Typed (Slice α) where
  encode s := ⟨s!"[{Number.name α}]", s.val.map Number.toNat⟩
  decode value :=
    if h : value.type = s!"[{Number.name α}]" ∧ value.items.length < 2 ^ 64 then
      some ⟨value.items.map Number.ofNat, by simpa using h.2⟩
    else none

/-- A type of functions into `Result`. A call gives `none` if the arguments have other types. -/
class Callable (φ : Type) where
  call : φ → List Value → Option (Result Value)

@[noinline] instance [Typed α] : Callable (Result α) where
  call result
    | [] => some (Typed.encode <$> result)
    | _ => none

@[noinline] instance [Typed α] [Callable φ] : Callable (α → φ) where
  call f
    | argument :: rest => do Callable.call (f (← Typed.decode argument)) rest
    | [] => none

/-- The model of an intrinsic, for one type of slice if it takes any. -/
structure Model where
  target : Target
  name : String
  call : Cpu → List Value → Option (Result Value)

open Lean Elab Command in
/-- Defines `list` as all the definitions `Aeneas.X86._mm…` and `Aeneas.AArch64.v…`. Each entry is a
definition of its own, since the compiler's time grows faster than the size of a term. -/
elab "list_models " list:ident : command => do
  let mut entries : _root_.Array Term := #[]
  let header := (← getEnv).header
  for (module, data) in header.moduleNames.zip header.moduleData do
    unless (`Aeneas.Intrinsics).isPrefixOf module do continue
    for info in data.constants do
      let .str space name := info.name | continue
      let isX86 := space == `Aeneas.X86 && name.startsWith "_mm"
      unless isX86 || space == `Aeneas.AArch64 && name.startsWith "v" do continue
      let target := mkCIdent (if isX86 then ``Target.x86_64 else ``Target.aarch64)
      let model := mkCIdent info.name
      let instances : List Term ←
        if info.type.getForallBinderNames.contains `α then
          [``U8, ``I16, ``U32, ``U64].mapM fun element => `(@$model cpu $(mkCIdent element) _ _)
        else pure [← `(@$model cpu)]
      for function in instances do
        let entry := mkIdent (list.getId.str s!"entry{entries.size}")
        elabCommand (← `(@[noinline] def $entry : Model :=
          ⟨$target, $(quote name), fun cpu => Callable.call $function⟩))
        entries := entries.push entry
  elabCommand (← `(def $list : List Model := [$entries,*]))

list_models models

end Aeneas.Tests.Intrinsics
