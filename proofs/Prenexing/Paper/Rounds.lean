import Prenexing.Paper.Construction

/-! # Why one set of fresh variables serves all uses of a shared gate

A gate belongs to the round of its deepest use. In a rectified DAG, each of its free variables then has its binder in an
earlier round. This is the step that the paper, which is about trees, did not need.
-/

variable {c : Circuit Nat}

theorem mem_readersOf {i j : Nat} : j ∈ c.readersOf i ↔ ∃ l ∈ (c.node j).inputs, l.source = .node i := by
  have := @lt_of_input _ c j
  simp only [Circuit.readersOf, List.mem_filter, List.mem_range, List.any_eq_true, decide_eq_true_eq]
  grind

theorem reader_is_later (ordered : c.IsOrdered) {i j : Nat} (reads : j ∈ c.readersOf i) :
    i < j ∧ j < c.nodes.length := by
  obtain ⟨l, among, source⟩ := mem_readersOf.1 reads
  exact ⟨by simpa [Literal.isBefore, source, Source.pick] using input_isBefore ordered among, lt_of_input among⟩

/-- To show something of all nodes, show it of each from its readers. -/
theorem topDown (ordered : c.IsOrdered) {P : Nat → Prop}
    (step : ∀ i < c.nodes.length, (∀ j ∈ c.readersOf i, P j) → P i) (i : Nat) (exists_ : i < c.nodes.length) : P i :=
  step i exists_ fun j reads =>
    have later := reader_is_later ordered reads
    topDown ordered step j later.2
termination_by c.nodes.length - i

theorem round_eq (ordered : c.IsOrdered) {i : Nat} (exists_ : i < c.nodes.length) :
    c.round i = greatest ((c.readersOf i).map fun j => c.round j + (c.node j).isQuantifier.toNat) := by
  have twice : c.nodes.length - 1 - (c.nodes.length - 1 - i) = i := by omega
  rw [Circuit.round, bottomUp_eq]
  · simp only [twice, Circuit.round]
  · intro f g same
    simp only [twice]
    refine congrArg greatest (List.map_congr_left fun j reads => ?_)
    have := reader_is_later ordered reads
    rw [same _ (show _ < c.nodes.length - 1 - i by omega)]

theorem round_reader (ordered : c.IsOrdered) {i j : Nat} (reads : j ∈ c.readersOf i) :
    c.round j + (c.node j).isQuantifier.toNat ≤ c.round i := by
  have := reader_is_later ordered reads
  rw [round_eq ordered (i := i) (by omega)]
  exact le_greatest (List.mem_map.2 ⟨j, reads, rfl⟩)

theorem round_lt_nesting (ordered : c.IsOrdered) {gate : Nat} (isGate : c.IsGate gate) : c.round gate < c.nesting := by
  have path : c.round gate + c.height gate ≤ c.nesting := by
    refine topDown ordered (P := fun i => c.round i + c.height i ≤ c.nesting) (fun i exists_ ih => ?_) gate
      (lt_of_gate isGate)
    have := height_le_nesting exists_
    suffices c.round i ≤ c.nesting - c.height i by omega
    rw [round_eq ordered exists_]
    refine greatest_le.2 <| List.forall_mem_map.2 fun j reads => ?_
    obtain ⟨l, among, source⟩ := mem_readersOf.1 reads
    have below := height_input ordered among
    simp only [Circuit.heightOf, source, Source.pick] at below
    have := ih j reads
    omega
  have := height_body ordered isGate
  omega

theorem binder_unique (rectified : c.IsRectified) {x i j : Nat} (one : x ∈ (c.node i).bound)
    (other : x ∈ (c.node j).bound) :
    i = j := rectified.1 i (lt_of_gate (gate_of_bound one)) j (lt_of_gate (gate_of_bound other)) x one other

theorem not_free_in_output (rectified : c.IsRectified) {x binder : Nat} (binds : x ∈ (c.node binder).bound) :
    c.isFreeIn x c.output = false := rectified.2.1 binder (lt_of_gate (gate_of_bound binds)) x binds

theorem binder_is_earlier (ordered : c.IsOrdered) (rectified : c.IsRectified) {x binder : Nat}
    (binds : x ∈ (c.node binder).bound) : ∀ i < c.nodes.length, c.isFreeAt x i → c.round binder < c.round i := by
  refine topDown ordered fun i exists_ ih free => ?_
  obtain isOutput | ⟨j, _, l, among, source⟩ := rectified.2.2 i exists_
  · simpa [Circuit.isFreeIn, isOutput, Source.pick, free] using not_free_in_output rectified binds
  · have reads := mem_readersOf.2 ⟨l, among, source⟩
    have deeper := round_reader ordered reads
    by_cases here : x ∈ (c.node j).bound
    · rw [binder_unique rectified binds here]
      simpa [gate_of_bound here, Nat.succ_le_iff] using deeper
    · have := ih j reads <| (isFreeAt_iff ordered x j).2 ⟨here, l, among,
        by simpa [Circuit.isFreeIn, source, Source.pick]⟩
      omega

/-- A variable that is free in a gate's body is that gate's own, or is bound in an earlier round. -/
theorem binder_for_body (ordered : c.IsOrdered) (rectified : c.IsRectified) {x binder gate : Nat}
    (isGate : c.IsGate gate)
    (binds : x ∈ (c.node binder).bound) (free : c.isFreeIn x (c.node gate).body) :
    binder = gate ∨ c.round binder < c.round gate := by
  by_cases own : x ∈ (c.node gate).bound
  · exact .inl (binder_unique rectified binds own)
  · exact .inr <| binder_is_earlier ordered rectified binds gate (lt_of_gate isGate) <|
      (isFreeAt_iff ordered x gate).2 ⟨own, _, body_mem isGate, free⟩

open Paper in
theorem substitute_cases (c : Circuit Nat) (x : Nat) :
    (substitute c x = .user x ∧ ∀ binder, x ∉ (c.node binder).bound) ∨
    ∃ binder, substitute c x = .witness binder x ∧ x ∈ (c.node binder).bound := by
  rw [substitute]
  cases found : (List.range c.nodes.length).find? fun gate => x ∈ (c.node gate).bound with
  | none =>
    refine .inl ⟨rfl, fun binder binds => ?_⟩
    exact List.find?_eq_none.1 found binder (List.mem_range.2 (lt_of_gate (gate_of_bound binds))) (by simpa)
  | some binder => exact .inr ⟨binder, rfl, by simpa using List.find?_some found⟩
