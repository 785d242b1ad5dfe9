import Spec.SHA3.Properties.Digests

/-!
# The incremental interface of SHAKE

FIPS 202 (August 2015) has SHAKE in one call alone. FIPS 203 (13 August 2024), section 4.1, adds
Init, Absorb and Squeeze, and fixes their meaning by equation 4.6: after some absorbs, the squeezes
return consecutive parts of the output of one call. That equation is the definition here.

The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.SHA3

/-- A context of the XOF `shake`, which is `OnBytes.SHAKE128` or `OnBytes.SHAKE256`. -/
structure Context (shake : List Byte → (ℓ : Nat) → Bytes ℓ) where
  /-- The bytes absorbed so far. -/
  absorbed : List Byte
  /-- The number of bytes squeezed so far. -/
  squeezed : Nat

namespace Context

variable {shake : List Byte → (ℓ : Nat) → Bytes ℓ}

def Init : Context shake := { absorbed := [], squeezed := 0 }

/-- Appends `str` to the input. The standards never absorb after they squeeze. -/
def Absorb (ctx : Context shake) (str : List Byte) : Context shake :=
  { ctx with absorbed := ctx.absorbed ++ str }

/-- The next `ℓ` bytes of output. -/
def Squeeze (ctx : Context shake) (ℓ : Nat) : Context shake × Bytes ℓ :=
  let total := ctx.squeezed + ℓ
  ({ ctx with squeezed := total }, slice (shake ctx.absorbed total) ctx.squeezed total)

end Context

end Spec.SHA3
