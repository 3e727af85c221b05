import Prenexing.Paper.Construction

/-! # The blocks and the size of the result of `paper` -/

namespace Paper
variable {c : Circuit Nat}

theorem blocks (c : Circuit Nat) : (paper c).blocks ≤ c.quantifierDepth + 1 := by
  have added (count) : ∀ round, blocksAfter (some (countersAreUniversal c round)) (rounds c count round) ≤ count := by
    induction count with
    | zero => simp [rounds, blocksAfter]
    | succ count ih =>
      refine fun round => Nat.le_trans (blocksAfter_pair ..) ?_
      have := ih (round + 1)
      rw [countersAreUniversal] at this
      omega
  have := added c.nesting 0
  exact Nat.le_trans (blocksAfter_userPrefix none (some (countersAreUniversal c 0)) ..)
    (by simp only [Circuit.quantifierDepth, Circuit.blocks]; omega)

/-- A gate with n variables has the size 2 + n. It costs 12 + 6 n, and each round costs 4 more. -/
private theorem size_round (gates : List Nat) (areGates : ∀ gate ∈ gates, c.IsGate gate) (isImplication : Bool) :
    (counters c gates).length + (claimsAndWitnesses c gates).length + (wrap c gates isImplication).size ≤
      6 * total gates (fun i => (c.node i).size) + 4 := by
  have comparing (gate) (xs : List Nat) : (compare gate xs).size = 3 * xs.length := by
    induction xs <;> simp_all [compare] <;> omega
  simp only [counters, claimsAndWitnesses, wrap, length_flatMap, size_append, size_flatMap]
  induction gates with
  | nil => simp
  | cons gate rest ih =>
    have := ih fun gate among => areGates gate (List.mem_cons_of_mem _ among)
    simp [tie, comparing, size_of_gate (areGates gate List.mem_cons_self)] at this ⊢
    omega

private theorem size_rounds (count round : Nat) :
    (rounds c count round).length + (wrapAll c (round + count)).size + 6 * sizeBelow c c.round round ≤
      (wrapAll c round).size + 6 * sizeBelow c c.round (round + count) + 4 * count := by
  induction count generalizing round with
  | zero => simp [rounds]
  | succ count ih =>
    have later := ih (round + 1)
    have own := size_round (gatesOf c c.round round)
      (fun gate among => (mem_gatesOf.1 among).1) !countersAreUniversal c round
    rw [sizeBelow_succ, wrapAll, size_append, show round + 1 + count = round + (count + 1) by omega] at later
    simp only [rounds, List.length_append, block, List.length_map, gatesIn] at later ⊢
    omega

theorem size (ordered : c.IsOrdered) : (paper c).size ≤ 11 * c.size + 2 := by
  have all := size_rounds (c := c) c.nesting 0
  rw [Nat.zero_add, wrapAll, size_nil] at all
  have := sizeBelow_le (c := c) c.round c.nesting
  have := size_copy (c := c)
  have := nesting_le_size ordered
  rw [paper, assemble_size]
  simp only [size_append, List.length_append, userPrefix, List.length_map, Circuit.size]
  omega

end Paper
