import Prenexing.Paper.Construction

/-! # What the matrix of `paper` computes -/

namespace Paper
variable (c : Circuit Nat) (τ : Variable → Bool)

def isTied (images : Literal Nat → Bool) (gate : Nat) : Bool :=
  (τ (.claim gate) == images (c.node gate).body) &&
    (τ (.claim gate) || (c.node gate).bound.all fun x => τ (.witness gate x) == τ (.counter gate x))

/-- The core inside the first so many rounds. A claimer who breaks a tie loses. -/
def wrapped (ties : Nat → Bool) (core : Bool) : Nat → Bool
  | 0 => core
  | round + 1 => if (gatesIn c round).all ties then wrapped ties core round else !countersAreUniversal c round

variable {c τ}

theorem wrapped_congr {ties others : Nat → Bool} (core : Bool) (count : Nat)
    (same : ∀ gate, c.IsGate gate → c.round gate < count → ties gate = others gate) :
    wrapped c ties core count = wrapped c others core count := by
  induction count with
  | zero => rfl
  | succ round ih =>
    have : (gatesIn c round).all ties = (gatesIn c round).all others := by grind [mem_gatesOf]
    rw [wrapped, wrapped, this, ih (by grind)]

private theorem run_compare (gate : Nat) (xs : List Nat) (state : State) (r : Register) :
    run τ (compare gate xs) state r = match r with
      | .differs x => if x ∈ xs then τ (.witness gate x) ^^ τ (.counter gate x) else state r
      | _ => state r := by
  induction xs generalizing state with
  | nil => cases r <;> rfl
  | cons x xs ih =>
    refine (ih _).trans ?_
    cases r <;> simp [update] <;> grind

private theorem run_tie (gate : Nat) (state : State) :
    imagesIn (run τ (tie c gate) state) = imagesIn state ∧ run τ (tie c gate) state .matrix = state .matrix ∧
    ∀ other, run τ (tie c gate) state (.tie other) =
      if other = gate then isTied c τ (imagesIn state) gate else state (.tie other) := by
  have images := imagesIn_run τ (program := compare gate (c.node gate).bound) (by grind [compare]) state
  refine ⟨by simp [tie, images], by simp [tie, update, run_compare], fun other => ?_⟩
  simp [tie, update, run_compare, images, isTied, Function.comp_def]
  grind

private theorem run_ties (gates : List Nat) (state : State) :
    imagesIn (run τ (gates.flatMap (tie c)) state) = imagesIn state ∧
    run τ (gates.flatMap (tie c)) state .matrix = state .matrix ∧
    ∀ gate, run τ (gates.flatMap (tie c)) state (.tie gate) =
      if gate ∈ gates then isTied c τ (imagesIn state) gate else state (.tie gate) := by
  induction gates generalizing state with
  | nil => simp
  | cons first rest ih =>
    simp only [List.flatMap_cons, run_append, ih, run_tie, true_and]
    grind

private theorem run_wrapAll (count : Nat) (state : State) :
    imagesIn (run τ (wrapAll c count) state) = imagesIn state ∧
    run τ (wrapAll c count) state .matrix = wrapped c (isTied c τ (imagesIn state)) (state .matrix) count := by
  induction count with
  | zero => exact ⟨rfl, rfl⟩
  | succ round ih =>
    rw [wrapAll, wrapped]
    generalize gatesIn c round = gates
    refine ⟨by simp [wrap, run_ties, ih], ?_⟩
    simp [wrap, update, run_ties, ih, Function.comp_def]
    grind

theorem run_program (ordered : c.IsOrdered) (count : Nat) (state : State) :
    run τ (copy c ++ wrapAll c count) state .matrix =
      let images := c.claimed (claimsIn τ) (valuesIn state)
      wrapped c (isTied c τ images) (images c.output) count := by
  have copied := run_copy ordered τ state
  rw [run_append, (run_wrapAll _ _).2, copied.1]
  exact wrapped_congr _ _ fun gate isGate _ => by simp only [isTied, copied.2 gate isGate]

end Paper
