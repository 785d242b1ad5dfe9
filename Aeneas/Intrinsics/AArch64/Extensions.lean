import Aeneas.Std.Cpu
import Aeneas.Std.Array
import Aeneas.Intrinsics.AArch64.Cryptographic

/-! # The intrinsics of the cryptographic extensions -/

namespace Aeneas.AArch64

variable [Cpu]

/-! ## AES and carry-less multiplication -/

def vaeseq_u8 (a key : V128) : Result V128 := do
  Cpu.require [.aes]; ok (X86.Op.substitute X86.Op.sboxRows (X86.Op.rotateRows 1 (a ^^^ key)))

def vaesdq_u8 (a key : V128) : Result V128 := do
  Cpu.require [.aes]; ok (X86.Op.substitute X86.Op.invSboxRows (X86.Op.rotateRows 3 (a ^^^ key)))

def vaesmcq_u8 (a : V128) : Result V128 := do
  Cpu.require [.aes]; ok (X86.Op.mixColumns 2 3 1 1 a)

def vaesimcq_u8 (a : V128) : Result V128 := do
  Cpu.require [.aes]; ok (X86.Op.mixColumns 14 11 13 9 a)

def vmull_p64 (a b : U64) : Result U128 := do
  Cpu.require [.neon, .aes]; ok ⟨X86.Op.carryless a.bv b.bv⟩

def vmull_high_p64 (a b : V128) : Result U128 := do
  Cpu.require [.neon, .aes]; ok ⟨X86.Op.carryless (a.lane 64 1) (b.lane 64 1)⟩

/-! ## SHA-256 -/

def vsha256hq_u32 (abcd efgh wk : V128) : Result V128 := do
  Cpu.require [.sha2]; ok (Op.sha256Hash abcd efgh wk).1

def vsha256h2q_u32 (efgh abcd wk : V128) : Result V128 := do
  Cpu.require [.sha2]; ok (Op.sha256Hash abcd efgh wk).2

def vsha256su0q_u32 (a next : V128) : Result V128 := do
  Cpu.require [.sha2]; ok (X86.Op.sha256Message1 a next)

def vsha256su1q_u32 (a earlier last : V128) : Result V128 := do
  Cpu.require [.sha2]; ok (Op.sha256Schedule1 a earlier last)

/-! ## SHA-3 and SHA-512 -/

def veor3q_u8 (a b c : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (a ^^^ b ^^^ c)

def vbcaxq_u8 (a b c : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (a ^^^ (b &&& ~~~c))

def vrax1q_u64 (a b : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (.zipLanes 64 (fun x y => x ^^^ y.rotateLeft 1) a b)

def vxarq_u64 (imm : I32) (a b : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (.zipLanes 64 (fun x y => (x ^^^ y).rotateRight imm.bv.toNat) a b)

def vsha512hq_u64 (sums fg de : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (Op.sha512Hash1 sums fg de)

def vsha512h2q_u64 (t₁ cd ab : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (Op.sha512Hash2 t₁ cd ab)

def vsha512su0q_u64 (a next : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (Op.sha512Schedule0 a next)

def vsha512su1q_u64 (a last seventh : V128) : Result V128 := do
  Cpu.require [.neon, .sha3]; ok (Op.sha512Schedule1 a last seventh)

end Aeneas.AArch64
