import Prenexing.Quantifiers
import Prenexing.Tables

/-! # An ordered circuit as a DAG: induction on it, and the equations of its analyses -/

variable {V α : Type} {c : Circuit V}

def Node.body : Node V → Literal V
  | .ex _ body => body
  | _ => ⟨false, .zero⟩

/-- The value of a node from those of its inputs. A quantifier gate has the value `claim`. -/
def Node.combine (claim : Bool) (input : Literal V → Bool) : Node V → Bool
  | .and inputs => inputs.all input
  | .xor left right => input left ^^ input right
  | .ite condition ifTrue ifFalse => if input condition then input ifTrue else input ifFalse
  | .ex _ _ => claim

abbrev Circuit.IsGate (c : Circuit V) (i : Nat) : Prop := (c.node i).isQuantifier = true

theorem Node.combine_congr {node : Node V} {claim other : Bool} {f g : Literal V → Bool}
    (sameClaim : node.isQuantifier = true → claim = other)
    (sameInputs : node.isQuantifier = false → ∀ l ∈ node.inputs, f l = g l) :
    node.combine claim f = node.combine other g := by
  cases node <;> grind [Node.combine, Node.isQuantifier, Node.inputs]

theorem Node.inputs_of_gate {node : Node V} (isGate : node.isQuantifier = true) : node.inputs = [node.body] := by
  cases node <;> simp_all [Node.isQuantifier, Node.inputs, Node.body]

theorem Node.bound_of_plain {node : Node V} (isPlain : node.isQuantifier = false) : node.bound = [] := by
  cases node <;> simp_all [Node.isQuantifier, Node.bound]

theorem lt_of_input {i : Nat} {l : Literal V} (reads : l ∈ (c.node i).inputs) : i < c.nodes.length := by
  refine Nat.lt_of_not_le fun beyond => ?_
  simp [Circuit.node, List.getElem?_eq_none beyond, Node.inputs] at reads

theorem body_mem {i : Nat} (isGate : c.IsGate i) : (c.node i).body ∈ (c.node i).inputs := by
  simp [Node.inputs_of_gate isGate]

theorem lt_of_gate {i : Nat} (isGate : c.IsGate i) : i < c.nodes.length := lt_of_input (body_mem isGate)

theorem gate_of_bound {i : Nat} {x : V} (binds : x ∈ (c.node i).bound) : c.IsGate i := by
  have := @Node.bound_of_plain V (c.node i)
  grind

theorem input_isBefore (ordered : c.IsOrdered) {i : Nat} {l : Literal V} (reads : l ∈ (c.node i).inputs) :
    l.isBefore i := ordered.1 i (lt_of_input reads) l reads

theorem isBefore_mono {l : Literal V} {i j : Nat} (before : l.isBefore i) (later : i ≤ j) : l.isBefore j := by
  obtain ⟨_, _ | _ | _⟩ := l <;> grind [Literal.isBefore, Source.pick]

theorem pick_congr {l : Literal V} {i : Nat} (before : l.isBefore i) {zero : α} {var : V → α} {f g : Nat → α}
    (same : ∀ j < i, f j = g j) : l.source.pick zero var f = l.source.pick zero var g := by
  obtain ⟨_, _ | _ | _⟩ := l <;> grind [Literal.isBefore, Source.pick]

/-- To show something of all literals, show it of each node from its inputs. -/
theorem dag_induction (ordered : c.IsOrdered) {P : Literal V → Prop}
    (zero : ∀ negated, P ⟨negated, .zero⟩) (var : ∀ negated x, P ⟨negated, .var x⟩)
    (node : ∀ negated i, (∀ l ∈ (c.node i).inputs, P l) → P ⟨negated, .node i⟩) (l : Literal V) : P l := by
  have nodes (i) : ∀ negated, P ⟨negated, .node i⟩ := by
    induction i using Nat.strongRecOn with
    | ind i ih =>
      refine fun negated => node negated i fun l reads => ?_
      have before := input_isBefore ordered reads
      obtain ⟨_, _ | _ | _⟩ := l <;> grind [Literal.isBefore, Source.pick]
  obtain ⟨_, _ | _ | _⟩ := l <;> grind

theorem bottomUp_eq {blank : α} {step : (Nat → α) → Nat → α} {i : Nat}
    (readsEarlier : ∀ f g : Nat → α, (∀ j < i, f j = g j) → step f i = step g i) :
    bottomUp blank step i = step (bottomUp blank step) i := by
  rw [bottomUp]
  exact readsEarlier _ _ fun j earlier => if_pos earlier

/-! ## Heights -/

theorem greatest_le {numbers : List Nat} {limit : Nat} : greatest numbers ≤ limit ↔ ∀ n ∈ numbers, n ≤ limit := by
  induction numbers <;> grind [greatest]

theorem le_greatest {numbers : List Nat} {n : Nat} (among : n ∈ numbers) : n ≤ greatest numbers :=
  greatest_le.1 (Nat.le_refl _) n among

theorem height_eq (ordered : c.IsOrdered) (i : Nat) :
    c.height i = (c.node i).isQuantifier.toNat + greatest ((c.node i).inputs.map c.heightOf) :=
  bottomUp_eq fun _ _ same => by
    rw [List.map_congr_left fun l reads => pick_congr (input_isBefore ordered reads) same]

theorem height_input (ordered : c.IsOrdered) {i : Nat} {l : Literal V} (reads : l ∈ (c.node i).inputs) :
    (c.node i).isQuantifier.toNat + c.heightOf l ≤ c.height i := by
  have := le_greatest (List.mem_map_of_mem (f := c.heightOf) reads)
  rw [height_eq ordered]
  omega

theorem height_body (ordered : c.IsOrdered) {i : Nat} (isGate : c.IsGate i) :
    c.heightOf (c.node i).body < c.height i := by
  have := height_input ordered (body_mem isGate)
  grind

theorem height_le_nesting {i : Nat} (exists_ : i < c.nodes.length) : c.height i ≤ c.nesting :=
  le_greatest (List.mem_map_of_mem (List.mem_range.2 exists_))

theorem nesting_le_length (ordered : c.IsOrdered) : c.nesting ≤ c.nodes.length := by
  have each (i) : c.height i ≤ i + 1 := by
    induction i using Nat.strongRecOn with
    | ind i ih =>
      have below : greatest ((c.node i).inputs.map c.heightOf) ≤ i :=
          greatest_le.2 <| List.forall_mem_map.2 fun l reads => by
        have := input_isBefore ordered reads
        obtain ⟨_, _ | _ | _⟩ := l <;> grind [Literal.isBefore, Source.pick, Circuit.heightOf]
      have := Bool.toNat_le (c.node i).isQuantifier
      rw [height_eq ordered]
      omega
  exact greatest_le.2 <| List.forall_mem_map.2 fun i among => Nat.le_trans (each i) (List.mem_range.1 among)

/-! ## Meanings and free variables -/

variable [DecidableEq V]

/-- The value of a quantifier gate, by its own quantifier. -/
def Circuit.gateMeaning (c : Circuit V) (i : Nat) : Meaning V :=
  quantify (block false (c.node i).bound) (c.literalMeaning (c.node i).body)

theorem nodeMeaning_eq {i : Nat} (before : ∀ l ∈ (c.node i).inputs, l.isBefore i) (σ : V → Bool) :
    c.nodeMeaning i σ = (c.node i).combine (c.gateMeaning i σ) (c.literalMeaning · σ) := by
  have unfolded : c.nodeMeaning i = (c.node i).meaning c.literalMeaning := bottomUp_eq fun f g same => by
    have inputs : ∀ l ∈ (c.node i).inputs, (fun σ => l.value σ (f · σ)) = fun σ => l.value σ (g · σ) :=
      fun l reads => funext fun σ =>
        congrArg (l.negated ^^ ·) (pick_congr (before l reads) fun j earlier => congrFun (same j earlier) σ)
    have pointwise := fun l reads => congrFun (inputs l reads)
    funext σ
    cases kind : c.node i <;> rw [kind] at inputs pointwise <;> simp only [Node.meaning]
    case ex => rw [inputs _ (List.mem_singleton_self _)]
    all_goals grind [Node.inputs]
  rw [unfolded, Circuit.gateMeaning]
  cases c.node i <;> rfl

theorem literalMeaning_node (ordered : c.IsOrdered) (negated : Bool) (i : Nat) (σ : V → Bool) :
    c.literalMeaning ⟨negated, .node i⟩ σ =
      (negated ^^ (c.node i).combine (c.gateMeaning i σ) (c.literalMeaning · σ)) :=
  congrArg _ (nodeMeaning_eq (fun _ => input_isBefore ordered) σ)

theorem gate_holds (i : Nat) (σ : V → Bool) :
    c.gateMeaning i σ = true ↔ ∃ move, c.literalMeaning (c.node i).body (override (c.node i).bound move σ) = true :=
  block_wins false _ _ σ

/-- Some values for a gate's variables give its body the gate's value. They are witnesses, if there are any. -/
theorem exists_best_values (c : Circuit V) (σ : V → Bool) : ∃ best : Nat → V → Bool,
    ∀ i, c.literalMeaning (c.node i).body (override (c.node i).bound (best i) σ) = c.gateMeaning i σ := by
  refine Classical.axiomOfChoice (r := fun i move =>
    c.literalMeaning (c.node i).body (override (c.node i).bound move σ) = c.gateMeaning i σ) fun i => ?_
  have holds := gate_holds (c := c) i σ
  cases value : c.gateMeaning i σ
  · exact ⟨σ, by grind⟩
  · exact holds.1 value

theorem body_fails {i : Nat} {σ : V → Bool} (fails : c.gateMeaning i σ = false) (move : V → Bool) :
    c.literalMeaning (c.node i).body (override (c.node i).bound move σ) = false := by
  have := gate_holds (c := c) i σ
  grind

theorem isFreeAt_iff (ordered : c.IsOrdered) (x : V) (i : Nat) :
    c.isFreeAt x i ↔ x ∉ (c.node i).bound ∧ ∃ l ∈ (c.node i).inputs, c.isFreeIn x l := by
  have unfolded : c.isFreeAt x i = (x ∉ (c.node i).bound && (c.node i).inputs.any (c.isFreeIn x)) :=
    bottomUp_eq fun f g same => by
      have := fun l reads => pick_congr (zero := false) (var := fun y => decide (y = x))
        (input_isBefore ordered (l := l) reads) same
      grind
  simp [unfolded]

private theorem gateMeaning_congr_of_body (ordered : c.IsOrdered) {i : Nat} (isGate : c.IsGate i) {σ τ : V → Bool}
    (body : ∀ σ τ, (∀ x, c.isFreeIn x (c.node i).body → σ x = τ x) →
      c.literalMeaning (c.node i).body σ = c.literalMeaning (c.node i).body τ)
    (agree : ∀ x, c.isFreeAt x i → σ x = τ x) : c.gateMeaning i σ = c.gateMeaning i τ := by
  have moved (move) := body (override (c.node i).bound move σ) (override (c.node i).bound move τ) fun x free => by
    have := isFreeAt_iff ordered x i
    have := body_mem isGate
    grind [override]
  rw [Bool.eq_iff_iff, gate_holds, gate_holds]
  simp only [moved]

/-- A meaning depends only on the free variables. -/
theorem literalMeaning_congr (ordered : c.IsOrdered) (l : Literal V) :
    ∀ σ τ, (∀ x, c.isFreeIn x l → σ x = τ x) → c.literalMeaning l σ = c.literalMeaning l τ := by
  induction l using dag_induction ordered with
  | zero => intros; rfl
  | var negated x => exact fun σ τ agree => congrArg (negated ^^ ·) (agree x (by simp [Circuit.isFreeIn, Source.pick]))
  | node negated i ih =>
    intro σ τ agree
    rw [literalMeaning_node ordered, literalMeaning_node ordered]
    refine congrArg _ (Node.combine_congr (fun isGate => ?_) fun isPlain l reads => ?_)
    · exact gateMeaning_congr_of_body ordered isGate (ih _ (body_mem isGate)) agree
    · exact ih l reads σ τ fun x free =>
        agree x ((isFreeAt_iff ordered x i).2 ⟨by simp [Node.bound_of_plain isPlain], l, reads, free⟩)

theorem gateMeaning_congr (ordered : c.IsOrdered) {i : Nat} (isGate : c.IsGate i) {σ τ : V → Bool}
    (agree : ∀ x, c.isFreeAt x i → σ x = τ x) : c.gateMeaning i σ = c.gateMeaning i τ :=
  gateMeaning_congr_of_body ordered isGate (literalMeaning_congr ordered _) agree
