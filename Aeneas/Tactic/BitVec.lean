import Aeneas.Tactic.Simp

/-!
# `bvify` and `bv_tac`

`bv_tac` proves equations between words one bit at a time. It calls no outside solver, and the
kernel checks its proofs like any other.
-/

open Lean Meta Parser.Tactic

namespace Aeneas

variable {w v : Nat}

namespace UScalar

variable {x y : UScalar w} {n : U32}

attribute [bvify_simps] eq_iff_bv_eq

@[bvify_simps] theorem bv_ofNat (k : Nat) : (ofNat w k).bv = .ofNat w k := rfl
@[bvify_simps] theorem bv_and : (x &&& y).bv = x.bv &&& y.bv := rfl
@[bvify_simps] theorem bv_or : (x ||| y).bv = x.bv ||| y.bv := rfl
@[bvify_simps] theorem bv_xor : (x ^^^ y).bv = x.bv ^^^ y.bv := rfl
@[bvify_simps] theorem bv_not : (~~~x).bv = ~~~x.bv := rfl
@[bvify_simps] theorem bv_wrapping_add : (x.wrapping_add y).bv = x.bv + y.bv := rfl
@[bvify_simps] theorem bv_wrapping_sub : (x.wrapping_sub y).bv = x.bv - y.bv := rfl
@[bvify_simps] theorem bv_wrapping_mul : (x.wrapping_mul y).bv = x.bv * y.bv := rfl
@[bvify_simps] theorem bv_wrapping_neg : x.wrapping_neg.bv = -x.bv := rfl
@[bvify_simps] theorem bv_wrapping_shl : (x.wrapping_shl n).bv = x.bv <<< (n.val % w) := rfl
@[bvify_simps] theorem bv_wrapping_shr : (x.wrapping_shr n).bv = x.bv >>> (n.val % w) := rfl
@[bvify_simps] theorem bv_rotate_left : (x.rotate_left n).bv = x.bv.rotateLeft n.val := rfl
@[bvify_simps] theorem bv_rotate_right : (x.rotate_right n).bv = x.bv.rotateRight n.val := rfl
@[bvify_simps] theorem bv_cast : (x.cast v).bv = x.bv.setWidth v := rfl
@[bvify_simps] theorem bv_hcast : (x.hcast v).bv = x.bv.setWidth v := rfl
@[bvify_simps] theorem val_eq_val_iff : x.val = y.val ↔ x.bv = y.bv := BitVec.toNat_inj

end UScalar

namespace IScalar

variable {x y : IScalar w} {n : U32}

attribute [bvify_simps] eq_iff_bv_eq

@[bvify_simps] theorem bv_ofInt (k : Int) : (ofInt w k).bv = .ofInt w k := rfl
@[bvify_simps] theorem bv_and : (x &&& y).bv = x.bv &&& y.bv := rfl
@[bvify_simps] theorem bv_or : (x ||| y).bv = x.bv ||| y.bv := rfl
@[bvify_simps] theorem bv_xor : (x ^^^ y).bv = x.bv ^^^ y.bv := rfl
@[bvify_simps] theorem bv_not : (~~~x).bv = ~~~x.bv := rfl
@[bvify_simps] theorem bv_wrapping_add : (x.wrapping_add y).bv = x.bv + y.bv := rfl
@[bvify_simps] theorem bv_wrapping_sub : (x.wrapping_sub y).bv = x.bv - y.bv := rfl
@[bvify_simps] theorem bv_wrapping_mul : (x.wrapping_mul y).bv = x.bv * y.bv := rfl
@[bvify_simps] theorem bv_wrapping_neg : x.wrapping_neg.bv = -x.bv := rfl
@[bvify_simps] theorem bv_wrapping_shl : (x.wrapping_shl n).bv = x.bv <<< (n.val % w) := rfl
@[bvify_simps] theorem bv_wrapping_shr : (x.wrapping_shr n).bv = x.bv.sshiftRight (n.val % w) := rfl
@[bvify_simps] theorem bv_cast : (x.cast v).bv = x.bv.signExtend v := rfl
@[bvify_simps] theorem bv_hcast : (x.hcast v).bv = x.bv.signExtend v := rfl
@[bvify_simps] theorem val_eq_val_iff : x.val = y.val ↔ x.bv = y.bv := BitVec.toInt_inj

end IScalar

end Aeneas

namespace AeneasTactic

attribute [bit_simps] BitVec.getLsbD_and BitVec.getLsbD_or BitVec.getLsbD_xor BitVec.getLsbD_not
  BitVec.getLsbD_shiftLeft BitVec.getLsbD_ushiftRight BitVec.getLsbD_sshiftRight
  BitVec.getLsbD_rotateLeft BitVec.getLsbD_rotateRight BitVec.getLsbD_setWidth
  BitVec.getLsbD_signExtend BitVec.getLsbD_extractLsb' BitVec.getLsbD_append BitVec.getLsbD_of_ge
  BitVec.msb_eq_getLsbD_last Bool.and_true Bool.true_and Bool.and_false Bool.false_and Bool.or_true
  Bool.true_or Bool.or_false Bool.false_or Bool.xor_false Bool.false_xor Bool.not_true
  Bool.not_false decide_true decide_false cond_true cond_false

theorem forall_lt_zero (p : Nat → Prop) : ∀ i < 0, p i := nofun

theorem forall_lt_succ (p : Nat → Prop) (n : Nat) (below : ∀ i < n, p i) (last : p n) :
    ∀ i < n + 1, p i :=
  Nat.forall_lt_succ_right.2 ⟨below, last⟩

/-- Turns equations and operations of machine integers into those of their bit vectors. -/
macro "bvify" more:(rewrites)? place:(location)? : tactic =>
  `(tactic| simp only [bvify_simps, scalar_simps, $(rewritesIn more),*] $(place)?)

/-- Turns equations and operations of machine integers into those of their values. -/
macro "valify" more:(rewrites)? place:(location)? : tactic =>
  `(tactic| simp only [scalar_simps, Aeneas.UScalar.eq_iff_val_eq, Aeneas.IScalar.eq_iff_val_eq,
    $(rewritesIn more),*] $(place)?)

/-- Proves a statement about the bits `x.getLsbD i` of words by trying all their values. -/
private partial def tryAllBits (statement : Expr) : MetaM Expr := do
  let some bit := statement.find? (·.isAppOfArity ``BitVec.getLsbD 3) | do
    let truth ← ofExceptKernelException (Kernel.whnf (← getEnv) (← getLCtx) (← mkDecide statement))
    unless truth.isConstOf ``true do failure
    mkDecideProof statement
  let motive := Expr.lam `bit (mkConst ``Bool) (← withReducible (kabstract statement bit)) .default
  let cases ← #[``false, ``true].mapM fun value => tryAllBits (motive.beta #[mkConst value])
  return mkAppN (mkConst ``Bool.rec [.zero]) (#[motive] ++ cases ++ #[bit])

/-- Proves the equation `goal` between bit vectors of a fixed width, bit by bit. -/
def bitByBit (goal : MVarId) : MetaM Unit := goal.withContext do
  let target ← whnfR (← goal.getType)
  let some (type, left, right) := target.eq?
    | throwError "bv_tac: expected an equation between words, but got{indentExpr target}"
  let_expr BitVec size := ← whnfR type
    | throwError "bv_tac: expected an equation between words, but got{indentExpr target}"
  let some width ← (evalNat size).run | throwError "bv_tac: the width {size} is not a number"
  let bitOf (word : Expr) := mkApp3 (mkConst ``BitVec.getLsbD) size word (.bvar 0)
  let agree := Expr.lam `i (mkConst ``Nat)
    (mkApp3 (mkConst ``Eq [.succ .zero]) (mkConst ``Bool) (bitOf left) (bitOf right)) .default
  let context ← simpContext #[`bit_simps]
  let mut proof := mkApp (mkConst ``forall_lt_zero) agree
  for i in List.range width do
    let (bit, _) ← simp (agree.beta #[mkNatLit i]) context (← evaluators)
    let same ← try tryAllBits bit.expr
      catch _ => throwError "bv_tac: bit {i} may differ:{indentExpr bit.expr}"
    proof := mkApp4 (mkConst ``forall_lt_succ) agree (mkNatLit i) proof (← bit.mkEqMPR same)
  goal.assign (mkApp4 (mkConst ``BitVec.eq_of_getLsbD_eq) size left right proof)

@[inherit_doc bitByBit]
elab "bit_by_bit" : tactic => Lean.Elab.Tactic.liftMetaFinishingTactic bitByBit

/-- Proves an equation between words that are built with bitwise operations, casts, and shifts and
rotations by fixed counts. `bv_tac [h, …]` first rewrites with `h, …`. -/
macro "bv_tac" more:(rewrites)? : tactic =>
  `(tactic| (
    simp -failIfUnchanged only [bvify_simps, scalar_simps, $(rewritesIn more),*] <;>
    and_intros <;> bit_by_bit))

end AeneasTactic
