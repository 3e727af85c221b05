import Prenexing.Selector.Construction

/-! # What the matrix of `selector` computes: the outcome of one play -/

namespace Selector
variable (c : Circuit Nat) (τ : Variable → Bool)

def firstChallenge (gates : List Nat) : Option Nat := gates.find? (τ <| .challenge ·)

def chosen (gate x : Nat) : Bool := if τ (.claim gate) then τ (.witness gate x) else τ (.counter gate x)

def entered (σ : Nat → Bool) (gate : Nat) : Nat → Bool := override (c.node gate).bound (chosen τ gate) σ

def finalValues : Nat → (Nat → Bool) → Nat → Bool
  | 0, σ => σ
  | height + 1, σ => finalValues height ((firstChallenge τ (stage c (height + 1))).elim σ (entered c τ σ))

def ruling (images : Literal Nat → Bool) (universal : Bool) (gate : Nat) : Bool :=
  (!universal) ^^ (τ (.claim gate) ^^ images (c.node gate).body)

def verdict (images : Literal Nat → Bool) : Nat → Bool → Bool → Bool
  | 0, _, soFar => soFar
  | height + 1, universal, soFar =>
    verdict images height (!universal)
      ((firstChallenge τ (stage c (height + 1))).elim soFar (ruling c τ images universal))

/-- The stages from `height` down, under the values `σ`. With no challenge, the outcome is `goal`, flipped if `flip`. -/
def play (height : Nat) (universal : Bool) (σ : Nat → Bool) (flip : Bool) (goal : Literal Nat) : Meaning Variable :=
  fun τ =>
    let images := c.claimed (claimsIn τ) (finalValues c τ height σ)
    verdict c τ images height universal (flip ^^ images goal)

variable {c τ}

/-- `observe` is the part of the state that the actions are about. -/
private theorem run_onFirstChallenge {α : Type} (observe : State → α) (effect : α → Nat → α) {action : Nat → Program}
    (blind : ∀ state value, observe (update state .isHit value) = observe state ∧
      observe (update state .noneEarlier value) = observe state)
    (acts : ∀ gate state, run τ (action gate) state .noneEarlier = state .noneEarlier ∧
      observe (run τ (action gate) state) = if state .isHit then effect (observe state) gate else observe state)
    (gates : List Nat) (state : State) :
    observe (run τ (onFirstChallenge gates action) state) =
      (firstChallenge τ gates).elim (observe state) (effect (observe state)) := by
  have loop (state : State) : observe (run τ (gates.flatMap fun gate => testChallenge gate ++ action gate) state) =
      if state .noneEarlier then (firstChallenge τ gates).elim (observe state) (effect (observe state))
      else observe state := by
    induction gates generalizing state with
    | nil => simp [firstChallenge]
    | cons gate rest ih =>
      rw [List.flatMap_cons, run_append, ih, run_append, (acts _ _).1, (acts _ _).2]
      cases challenged : τ (.challenge gate) <;> cases open_ : state .noneEarlier <;>
        simp [testChallenge, firstChallenge, update, blind, challenged, open_]
  simp [onFirstChallenge, loop, update, blind]

private theorem run_setValue (gate : Nat) (xs : List Nat) (state : State) :
    run τ (xs.flatMap (setValue gate)) state .noneEarlier = state .noneEarlier ∧
    valuesIn (run τ (xs.flatMap (setValue gate)) state) =
      if state .isHit then override xs (chosen τ gate) (valuesIn state) else valuesIn state := by
  induction xs generalizing state with
  | nil => exact ⟨rfl, by split <;> rfl⟩
  | cons x xs ih =>
    rw [List.flatMap_cons, run_append, (ih _).1, (ih _).2]
    refine ⟨rfl, funext fun y => ?_⟩
    cases hit : state .isHit <;> simp [setValue, update, hit, valuesIn, override] <;> grind [chosen]

private theorem run_setValues (height : Nat) (state : State) :
    valuesIn (run τ (setValues c height) state) = finalValues c τ height (valuesIn state) := by
  induction height generalizing state with
  | zero => rfl
  | succ height ih =>
    rw [setValues, run_append, ih, finalValues,
      run_onFirstChallenge valuesIn (entered c τ) (fun _ _ => ⟨rfl, rfl⟩) fun gate => run_setValue gate _]

private theorem run_judgeAll {images : Literal Nat → Bool} (height : Nat) (universal : Bool) (state : State)
    (bodies : ∀ gate, c.IsGate gate → imagesIn state (c.node gate).body = images (c.node gate).body) :
    run τ (judgeAll c height universal) state .matrix = verdict c τ images height universal (state .matrix) := by
  induction height generalizing universal state with
  | zero => rfl
  | succ height ih =>
    have step := run_onFirstChallenge (τ := τ) (action := judge c universal)
      (fun state => (imagesIn state, state .matrix))
      (fun seen gate => (seen.1, ruling c τ seen.1 universal gate))
      (by simp [update])
      (fun gate state => by cases hit : state .isHit <;> simp [judge, update, hit, ruling])
      (stage c (height + 1)) state
    rw [judgeAll, run_append, verdict]
    generalize run τ (onFirstChallenge _ _) state = after at step
    cases found : firstChallenge τ (stage c (height + 1)) with
    | none =>
      simp only [found, Option.elim, Prod.mk.injEq] at step
      rw [ih _ _ (step.1 ▸ bodies), step.2]; rfl
    | some gate =>
      simp only [found, Option.elim, Prod.mk.injEq] at step
      rw [ih _ _ (step.1 ▸ bodies), step.2, ruling,
        bodies gate (mem_gatesOf.1 (List.mem_of_find?_eq_some found)).1]; rfl

theorem run_program (ordered : c.IsOrdered) (state : State) :
    run τ (program c) state .matrix =
      play c c.nesting (lastQuantifier c.quantifiers) (valuesIn state) false c.output τ := by
  have copied := run_copy ordered τ (run τ (setValues c c.nesting) state)
  rw [run_setValues] at copied
  rw [program, run_append, run_append, run_judgeAll _ _ _ copied.2, copied.1, play, Bool.false_xor]

end Selector
