import Prenexing.Selector.Construction

/-! # The blocks and the size of the result of `selector` -/

namespace Selector
variable {c : Circuit Nat}

theorem blocks (c : Circuit Nat) : (selector c).blocks ≤ c.quantifierDepth + 1 := by
  have added (height) : ∀ universal, blocksAfter (some universal) (stages c height universal) ≤ height := by
    induction height with
    | zero => simp [stages, blocksAfter]
    | succ height ih => exact fun universal => Nat.le_trans (blocksAfter_pair ..) (by have := ih (!universal); omega)
  have := added c.nesting (lastQuantifier c.quantifiers)
  exact Nat.le_trans (blocksAfter_userPrefix none (some (lastQuantifier c.quantifiers)) ..)
    (by simp only [Circuit.quantifierDepth, Circuit.blocks]; omega)

/-- A gate with n variables has the size 2 + n. It costs 21 + 10 n, and each stage costs 2 more. -/
private theorem size_stage (gates : List Nat) (areGates : ∀ gate ∈ gates, c.IsGate gate) (universal : Bool) :
    (claimsAndWitnesses c gates).length + (challengesAndCounters c gates).length +
      (onFirstChallenge gates fun gate => (c.node gate).bound.flatMap (setValue gate)).size +
      (onFirstChallenge gates (judge c universal)).size ≤ 11 * total gates (fun i => (c.node i).size) + 2 := by
  simp only [claimsAndWitnesses, challengesAndCounters, onFirstChallenge, length_flatMap, size_cons, size_flatMap]
  induction gates with
  | nil => simp
  | cons gate rest ih =>
    have := ih fun gate among => areGates gate (List.mem_cons_of_mem _ among)
    simp [testChallenge, judge, setValue, size_flatMap, total_const,
      size_of_gate (areGates gate List.mem_cons_self)] at this ⊢
    omega

private theorem size_stages (height : Nat) (universal : Bool) :
    (stages c height universal).length + (setValues c height).size + (judgeAll c height universal).size ≤
      11 * sizeBelow c c.height (height + 1) + 2 * height := by
  induction height generalizing universal with
  | zero => simp [stages, setValues, judgeAll]
  | succ height ih =>
    have lower := ih (!universal)
    have own := size_stage (gatesOf c c.height (height + 1)) (fun gate among => (mem_gatesOf.1 among).1) universal
    rw [sizeBelow_succ]
    simp only [stages, setValues, judgeAll, size_append, List.length_append, block, List.length_map, stage]
    omega

theorem size (ordered : c.IsOrdered) : (selector c).size ≤ 14 * c.size + 2 := by
  have := size_stages (c := c) c.nesting (lastQuantifier c.quantifiers)
  have := sizeBelow_le (c := c) c.height (c.nesting + 1)
  have := size_copy (c := c)
  have := nesting_le_size ordered
  rw [selector, assemble_size]
  simp only [program, size_append, List.length_append, userPrefix, List.length_map, Circuit.size]
  omega

end Selector
