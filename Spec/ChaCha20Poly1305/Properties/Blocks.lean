import Spec.ChaCha20Poly1305.Properties.Inverse

/-!
# ChaCha20 and Poly1305, one block at a time

Each byte of a block of key stream, and what one more block does to Poly1305's accumulator.
-/

namespace Spec.ChaCha20Poly1305

/-! ## ChaCha20 -/

/-- The first half of `inner_block`. -/
def columnRound (state : State) : State :=
  Qround (Qround (Qround (Qround state 0 4 8 12) 1 5 9 13) 2 6 10 14) 3 7 11 15

/-- The second half of `inner_block`. -/
def diagonalRound (state : State) : State :=
  Qround (Qround (Qround (Qround state 0 5 10 15) 1 6 11 12) 2 7 8 13) 3 4 9 14

/-- `inner_block`, `n` times. -/
def doubleRounds : (n : Nat) → State → State
  | 0, state => state
  | n + 1, state => diagonalRound (columnRound (doubleRounds n state))

theorem doubleRounds_add (m n : Nat) (state : State) :
    doubleRounds n (doubleRounds m state) = doubleRounds (m + n) state := by
  induction n with
  | zero => rfl
  | succ n ih => rw [← Nat.add_assoc, doubleRounds, doubleRounds, ih]

variable (key : Bytes 32) (counter : UInt32) (nonce : Bytes 12)

/-- The state that a block starts from. -/
def initialState : State := constants ++ words 8 key ++ #v[counter] ++ words 3 nonce

theorem getElem_initialState {j : Nat} (inside : j < 16) :
    (initialState key counter nonce)[j] =
      if j = 12 then counter else if _ : j < 4 then constants[j]
      else if _ : j < 12 then (words 8 key)[j - 4] else (words 3 nonce)[j - 13] := by
  show (constants ++ words 8 key ++ #v[counter] ++ words 3 nonce)[j] = _
  simp only [Vector.getElem_append]
  repeat' split
  all_goals first | omega | simp

theorem chacha20_block_eq : chacha20_block key counter nonce = serialize (.zipWith (· + ·)
    (doubleRounds 10 (initialState key counter nonce)) (initialState key counter nonce)) := by
  have rounds (n : Nat) (start : State) :
      (range 0 n).foldl (fun state _ => inner_block state) start = doubleRounds n start := by
    induction n with
    | zero => rfl
    | succ n ih =>
      rw [doubleRounds, ← ih]
      simp only [range, Nat.sub_zero, List.range'_concat, List.foldl_append, List.foldl_cons,
        List.foldl_nil]
      rw [inner_block, diagonalRound, columnRound]
  simp [chacha20_block, rounds, initialState]

theorem toBitVec_serialize (state : State) {i : Nat} (inside : i < 64) :
    (serialize state)[i].toBitVec = state[i / 4].toBitVec.extractLsb' (8 * (i % 4)) 8 := by
  have := Vector.getElem_flatten (xss := state.map fun word => LittleEndian.bytes 4 word.toNat)
    (i := i) inside
  rw [serialize, this, Vector.getElem_map, LittleEndian.bytes, Vector.getElem_ofFn]
  rfl

theorem toBitVec_roll (x : UInt32) :
    (roll x 16).toBitVec = x.toBitVec.rotateLeft 16 ∧
    (roll x 12).toBitVec = x.toBitVec.rotateLeft 12 ∧
    (roll x 8).toBitVec = x.toBitVec.rotateLeft 8 ∧
    (roll x 7).toBitVec = x.toBitVec.rotateLeft 7 := by
  simp [roll, BitVec.rotateLeft_def]

/-! ## Poly1305 -/

/-- The clamped r of a key. -/
def multiplier : Nat := clamp (LittleEndian.toNat (slice key 0 16 : Bytes 16).toList)

/-- The s of a key. -/
def addend : Nat := LittleEndian.toNat (slice key 16 32 : Bytes 16).toList

/-- The accumulator after `msg`. -/
def accumulate (r : Nat) (msg : List Byte) : Nat :=
  (blocks 16 msg).foldl
    (fun a block => r * (a + LittleEndian.toNat (block ++ [1])) % (2 ^ 130 - 5)) 0

theorem poly1305_mac_eq (msg : List Byte) : poly1305_mac msg key =
    LittleEndian.bytes 16 (accumulate (multiplier key) msg + addend key) := by
  simp [poly1305_mac, accumulate, multiplier, addend]

variable {r : Nat} {msg block : List Byte}

theorem accumulate_nil : accumulate r [] = 0 := by simp [accumulate, blocks, ceilDiv, range]

theorem accumulate_lt : accumulate r msg < 2 ^ 130 - 5 := by
  rw [accumulate, List.foldl_eq_foldr_reverse]
  cases (blocks 16 msg).reverse
  · exact Nat.succ_pos _
  · exact Nat.mod_lt _ (by decide)

theorem accumulate_append (whole : msg.length % 16 = 0)
    (size : 0 < block.length ∧ block.length ≤ 16) : accumulate r (msg ++ block) =
      r * (accumulate r msg + LittleEndian.toNat (block ++ [1])) % (2 ^ 130 - 5) := by
  have count : (blocks 16 msg).length * 16 = msg.length := by rw [length_blocks, ceilDiv]; omega
  have more : (blocks 16 (msg ++ block)).length = (blocks 16 msg).length + 1 := by
    rw [length_blocks (_ ++ _), ceilDiv, List.length_append]; omega
  have last : blocks 16 (msg ++ block) = blocks 16 msg ++ [block] := by
    refine List.ext_getElem (by simpa using more) fun i _ _ => ?_
    rw [getElem_blocks, List.getElem_append]
    split
    · rw [getElem_blocks, List.drop_append_of_le_length (by omega),
        List.take_append_of_le_length (by rw [List.length_drop]; omega)]
    · rw [List.drop_left' (by omega), List.take_of_length_le size.2, List.getElem_singleton]
  rw [accumulate, last, List.foldl_append, List.foldl_cons, List.foldl_nil, accumulate]

end Spec.ChaCha20Poly1305
