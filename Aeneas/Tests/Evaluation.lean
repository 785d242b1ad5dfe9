import Aeneas.Std

/-! # The kernel evaluates the model, at the edges of each operation -/

namespace Aeneas.Tests.Evaluation

example : 254#u8 + 1#u8 = ok 255#u8 ∧ 255#u8 + 1#u8 = fail .integerOverflow := by decide +kernel
example : 0#u8 - 1#u8 = fail .integerOverflow ∧ 1#u8 / 0#u8 = fail .divisionByZero := by
  decide +kernel

example : (-7)#i8 / 2#i8 = ok (-3)#i8 ∧ (-7)#i8 % 2#i8 = ok (-1)#i8 := by decide +kernel

example : (-128)#i8 % (-1)#i8 = fail .integerOverflow ∧ (-.(-128)#i8) = fail .integerOverflow := by
  decide +kernel

example : 3#u8 <<< 7#u32 = ok 128#u8 ∧ 1#u8 <<< 8#u32 = fail .integerOverflow ∧
    1#u8 >>> (-1)#i32 = fail .integerOverflow ∧ (-3)#i8 >>> 1#u32 = ok (-2)#i8 := by
  decide +kernel

example : (-1)#i8.hcast 16 = 65535#u16 ∧ 255#u8.hcast 16 = 255#i16 ∧
    384#i16.cast 8 = (-128)#i8 := by
  decide +kernel

example : 0xf1#u8.count_ones = 5#u32 ∧ 16#u8.trailing_zeros = 4#u32 ∧ 16#u8.leading_zeros = 3#u32 ∧
    129#u8.rotate_left 9#u32 = 3#u8 := by
  decide +kernel

example : (0x0102#u16.to_be_bytes 2#usize).val = [1#u8, 2#u8] ∧
    IScalar.from_le_bytes 16 (Array.make 2#usize [0xfe#u8, 0xff#u8]) = (-2)#i16 := by
  decide +kernel

example : (Array.repeat 4#usize 0#u8).index_usize 4#usize = fail .arrayOutOfBounds ∧
    (Array.repeat 4#usize 0#u8).subslice 3#usize 2#usize = fail .arrayOutOfBounds := by
  decide +kernel

/-- The powers of 17 modulo 3329, built by a `while` loop as a `const fn` would. -/
def powers : Result (Array U32 129#usize) :=
  loop (Array.repeat 129#usize 0#u32, 0#usize, 1#u32) fun (table, i, power) => do
    if i < 129#usize then
      let table ← table.update i power
      let next ← power * 17#u32
      ok (cont (table, ← i + 1#usize, ← next % 3329#u32))
    else ok (done table)

example : (do (← powers).index_usize 128#usize) = ok 3328#u32 := by decide +kernel

example : (forRangeBreak 0#u8 9#u8 0#u8 fun i sum =>
    if i = 4#u8 then ok (done sum) else cont <$> (sum + i)) = ok (done 6#u8) := by
  decide +kernel

example : @Cpu.require ⟨.x86_64, (· = .avx2)⟩ [.avx2, .avx] = fail .missingFeature := by
  decide +kernel

end Aeneas.Tests.Evaluation
