import Prenexing.Dag
import Prenexing.Lifting.Conditions

/-! # What the matrix computes after lifting

A player who gives the variables of its own gates the best values gets at least the value of the input.
-/

namespace Lifting

variable {V : Type} {c : Circuit V} {quantifiers : Prefix V} {negative : Nat → Bool}

theorem node_eq (i : Nat) : (lift c quantifiers).node i = (c.node i).lifted := by
  simp only [Circuit.node, lift, List.getD_eq_getElem?_getD, List.getElem?_map]
  cases c.nodes[i]? <;> rfl

theorem inputs_eq (node : Node V) : node.lifted.inputs = node.inputs := by cases node <;> rfl

theorem isPrenex : (lift c quantifiers).IsPrenex :=
  List.forall_mem_map.2 fun node _ => by cases node <;> rfl

theorem isOrdered (ordered : c.IsOrdered) : (lift c quantifiers).IsOrdered := by
  simp only [Circuit.IsOrdered, node_eq, inputs_eq]
  simpa [lift, Circuit.IsOrdered] using ordered

theorem below_quantifierFree (ordered : c.IsOrdered) {negated : Bool} {i : Nat}
    (isFree : c.isQuantifierFree ⟨negated, .node i⟩) :
    (c.node i).isQuantifier = false ∧ ∀ l ∈ (c.node i).inputs, c.isQuantifierFree l := by
  have flat : c.height i = 0 := of_decide_eq_true isFree
  refine ⟨?_, fun l reads => decide_eq_true ?_⟩
  · have := height_eq ordered i
    grind
  · have := height_input ordered reads
    omega

variable [DecidableEq V]

theorem unchanged (ordered : c.IsOrdered) (σ : V → Bool) (l : Literal V) :
    c.isQuantifierFree l → (lift c quantifiers).literalMeaning l σ = c.literalMeaning l σ := by
  induction l using dag_induction ordered with
  | zero | var => intro; rfl
  | node negated i ih =>
    intro isFree
    obtain ⟨isPlain, inputs⟩ := below_quantifierFree ordered isFree
    have same : (c.node i).lifted = c.node i := by
      cases kind : c.node i <;> simp_all [Node.lifted, Node.isQuantifier]
    rw [literalMeaning_node ordered, literalMeaning_node (isOrdered ordered), node_eq, same]
    exact congrArg _ (Node.combine_congr (by simp [isPlain]) fun _ l reads => ih l reads (inputs l reads))

/-- The player who wants the value `want` owns the gates with `negative i = !want`. -/
theorem no_worse (ordered : c.IsOrdered) (polarities : c.HasPolarities negative) {want : Bool} {σ : V → Bool}
    (best : ∀ i, c.IsGate i → negative i = !want → c.literalMeaning (c.node i).body σ = c.gateMeaning i σ)
    (l : Literal V) : ∀ under, c.agrees negative under l → c.literalMeaning l σ = (want ^^ under) →
      (lift c quantifiers).literalMeaning l σ = (want ^^ under) := by
  induction l using dag_induction ordered with
  | zero | var => exact fun _ _ value => value
  | node negated i ih =>
    intro under agrees value
    by_cases isFree : c.isQuantifierFree ⟨negated, .node i⟩
    · rwa [unchanged ordered σ _ isFree]
    have sign : negative i = (under ^^ negated) := by grind [Circuit.agrees, Source.pick]
    have inputs (l) (reads : l ∈ (c.node i).inputs) := ih l reads _ (polarities.2.1 i (lt_of_input reads) l reads)
    have mixed (l) (reads : l ∈ (c.node i).inputs) (isMixed : l ∈ (c.node i).mixedInputs) :=
      unchanged (quantifiers := quantifiers) ordered σ l (polarities.2.2 i (lt_of_input reads) l isMixed)
    have ownGate := best i
    have otherGate (fails : c.gateMeaning i σ = false) : c.literalMeaning (c.node i).body σ = false := by
      have same : override (c.node i).bound σ σ = σ := by funext x; simp [override]
      exact same ▸ body_fails fails σ
    rw [literalMeaning_node ordered] at value
    rw [literalMeaning_node (isOrdered ordered), node_eq]
    unfold Circuit.IsGate at ownGate
    clear ih best agrees isFree
    generalize c.node i = node at *
    cases node <;>
      simp only [Node.lifted, Node.combine, Node.inputs, Node.mixedInputs, Node.body, Node.isQuantifier] at * <;>
      cases want <;> cases under <;> cases negated <;> simp_all <;> grind

end Lifting
