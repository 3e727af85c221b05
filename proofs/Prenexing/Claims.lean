import Prenexing.Dag

/-! # A circuit in which each quantifier gate gives way to a claim about its value

Both methods build the circuit once in this form. A shared gate has one claim, however many paths lead to it.
-/

variable {V : Type} {c : Circuit V}

def Circuit.claimed (c : Circuit V) (claims : Nat → Bool) (σ : V → Bool) (l : Literal V) : Bool :=
  l.value σ <| bottomUp false fun earlier i => (c.node i).combine (claims i) (·.value σ earlier)

theorem claimed_node (ordered : c.IsOrdered) (claims : Nat → Bool) (σ : V → Bool) (negated : Bool) (i : Nat) :
    c.claimed claims σ ⟨negated, .node i⟩ = (negated ^^ (c.node i).combine (claims i) (c.claimed claims σ)) :=
  congrArg (negated ^^ ·) <| bottomUp_eq fun _ _ same =>
    Node.combine_congr (fun _ => rfl) fun _ l reads =>
      congrArg (l.negated ^^ ·) (pick_congr (input_isBefore ordered reads) same)

variable [DecidableEq V]

/-- True claims change nothing. They need be true only in a region that has the inputs of its plain gates. -/
theorem claimed_honestly (ordered : c.IsOrdered) {claims : Nat → Bool} {σ : V → Bool} (Region : Literal V → Prop)
    (closed : ∀ negated i, Region ⟨negated, .node i⟩ → ∀ l ∈ (c.node i).inputs, Region l)
    (honest : ∀ negated i, Region ⟨negated, .node i⟩ → c.IsGate i → claims i = c.gateMeaning i σ) (l : Literal V) :
    Region l → c.claimed claims σ l = c.literalMeaning l σ := by
  induction l using dag_induction ordered with
  | zero | var => intro; rfl
  | node negated i ih =>
    intro inside
    rw [claimed_node ordered, literalMeaning_node ordered]
    exact congrArg _ <| Node.combine_congr (honest _ i inside) fun _ l reads => ih l reads (closed _ i inside l reads)

/-- Only the free variables matter, and the claims of the gates that have no other free variables. -/
theorem claimed_congr (ordered : c.IsOrdered) {claims others : Nat → Bool} {σ τ : V → Bool}
    (sameClaims : ∀ i, c.IsGate i → (∀ x, c.isFreeAt x i → σ x = τ x) → claims i = others i) (l : Literal V) :
    (∀ x, c.isFreeIn x l → σ x = τ x) → c.claimed claims σ l = c.claimed others τ l := by
  induction l using dag_induction ordered with
  | zero => intro; rfl
  | var negated x => exact fun agree => congrArg (negated ^^ ·) (agree x (by simp [Circuit.isFreeIn, Source.pick]))
  | node negated i ih =>
    intro agree
    rw [claimed_node ordered, claimed_node ordered]
    refine congrArg _ <| Node.combine_congr (sameClaims i · agree) fun isPlain l reads => ih l reads fun x free => ?_
    exact agree x ((isFreeAt_iff ordered x i).2 ⟨by simp [Node.bound_of_plain isPlain], l, reads, free⟩)

theorem claimed_same (ordered : c.IsOrdered) {claims others : Nat → Bool} (σ : V → Bool)
    (sameClaims : ∀ i, c.IsGate i → claims i = others i) : c.claimed claims σ = c.claimed others σ :=
  funext fun l => claimed_congr ordered (fun i isGate _ => sameClaims i isGate) l fun _ _ => rfl
