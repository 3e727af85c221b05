import Prenexing.Lifting.Matrix

/-! # The winner of the input wins the lifted circuit

It plays the old prefix as before, and gives the variables of its own gates the best values. Those depend only on what
the gate reads, which has been played by then. So a shared gate needs no copy, and any later place will do.
-/

namespace Lifting

variable {V : Type} [DecidableEq V] {c : Circuit V} {negative : Nat → Bool}

/-- Witnesses for a gate, if it has any. They are chosen from its free variables alone. -/
noncomputable def best (c : Circuit V) (i : Nat) (σ : V → Bool) : V → Bool :=
  Classical.choose (exists_best_values c fun x => c.isFreeAt x i && σ x) i

theorem best_update {i : Nat} {x : V} (unread : c.isFreeAt x i = false) (σ : V → Bool) (value : Bool) :
    best c i (update σ x value) = best c i σ := by
  have same : (fun y => c.isFreeAt y i && update σ x value y) = fun y => c.isFreeAt y i && σ y := by
    funext y; grind [update]
  exact congrArg (fun τ => Classical.choose (exists_best_values c τ) i) same

theorem best_is_best (ordered : c.IsOrdered) {i : Nat} (isGate : c.IsGate i) {σ : V → Bool}
    (played : ∀ x ∈ (c.node i).bound, σ x = best c i σ x) :
    c.literalMeaning (c.node i).body σ = c.gateMeaning i σ := by
  let read := fun x => c.isFreeAt x i && σ x
  have chosen : c.literalMeaning (c.node i).body (override (c.node i).bound (best c i σ) read) = c.gateMeaning i read :=
    Classical.choose_spec (exists_best_values c read) i
  rw [gateMeaning_congr ordered isGate (τ := read) (by grind), ← chosen]
  refine literalMeaning_congr ordered _ _ _ fun x free => ?_
  have := isFreeAt_iff ordered x i
  have := body_mem isGate
  grind [override]

theorem quantify_ignores {f : Meaning V} {x : V} (ignores : ∀ σ value, f (update σ x value) = f σ)
    (quantifiers : Prefix V) (σ : V → Bool) (value : Bool) :
    quantify quantifiers f (update σ x value) = quantify quantifiers f σ := by
  induction quantifiers generalizing σ value with
  | nil => exact ignores σ value
  | cons first rest ih =>
    obtain ⟨universal, y⟩ := first
    have swap (other) :
        update (update σ x value) y other = update (update σ y other) x (if x = y then other else value) := by
      funext z; grind [update]
    cases universal <;> simp only [quantify, swap, ih]

theorem isBoundByGate_iff {x : V} : c.isBoundByGate x ↔ ∃ i, x ∈ (c.node i).bound := by
  simp only [Circuit.isBoundByGate, List.any_eq_true, decide_eq_true_eq]
  constructor
  · rintro ⟨node, among, binds⟩
    obtain ⟨i, found⟩ := List.getElem?_of_mem among
    exact ⟨i, by simpa [Circuit.node, found] using binds⟩
  · rintro ⟨i, binds⟩
    have exists_ := lt_of_gate (gate_of_bound binds)
    exact ⟨c.nodes[i], List.getElem_mem _, by simpa [Circuit.node, exists_] using binds⟩

/-- The player's variables that are no longer in `rest` have the best values, and nothing in `rest` can change those. -/
def Played (c : Circuit V) (negative : Nat → Bool) (want : Bool) (rest : Prefix V) (σ : V → Bool) : Prop :=
  ∀ i, negative i = !want → ∀ x ∈ (c.node i).bound, (∀ later ∈ rest, later.2 ≠ x) →
    σ x = best c i σ x ∧ ∀ later ∈ rest, c.isFreeAt later.2 i = false

theorem Played.step (ordered : c.IsOrdered) {want universal value : Bool} {x : V} {rest : Prefix V} {σ : V → Bool}
    (played : Played c negative want ((universal, x) :: rest) σ)
    (precedes : ∀ later ∈ rest, c.MayPrecede (universal, x) later)
    (isBest : ∀ i, negative i = !want → x ∈ (c.node i).bound → value = best c i σ x) :
    Played c negative want rest (update σ x value) := by
  intro i own y binds isPast
  by_cases same : y = x
  · subst same
    have unread : c.isFreeAt y i = false := by grind [isFreeAt_iff ordered y i]
    rw [best_update unread]
    exact ⟨by simpa [update] using isBest i own binds,
      fun later among => (precedes later among).2 i (lt_of_gate (gate_of_bound binds)) binds⟩
  · obtain ⟨hadBest, unread⟩ := played i own y binds (by grind)
    rw [best_update (unread (universal, x) List.mem_cons_self)]
    grind [update]

theorem wins (ordered : c.IsOrdered) (rectified : c.IsRectified) (polarities : c.HasPolarities negative)
    (whole : Prefix V) {want : Bool} (rest : Prefix V) (inOrder : rest.Pairwise c.MayPrecede)
    (kinds : ∀ each ∈ rest, ∀ i, each.2 ∈ (c.node i).bound → each.1 = negative i)
    (σ : V → Bool) (played : Played c negative want rest σ)
    (winning : quantify (rest.filter (!c.isBoundByGate ·.2)) (c.literalMeaning c.output) σ = want) :
    quantify rest ((lift c whole).literalMeaning c.output) σ = want := by
  induction rest generalizing σ with
  | nil =>
    have atBest (i) (isGate : c.IsGate i) (own : negative i = !want) :=
      best_is_best ordered isGate fun x binds => (played i own x binds (by simp)).1
    simpa [quantify] using
      no_worse ordered polarities atBest c.output false polarities.1 (by simpa [quantify] using winning)
  | cons first rest ih =>
    obtain ⟨universal, x⟩ := first
    obtain ⟨precedes, laterInOrder⟩ := List.pairwise_cons.1 inOrder
    have after (value) (isBest) := ih laterInOrder (fun each among => kinds each (.tail _ among))
      (update σ x value) (played.step ordered precedes isBest)
    by_cases isBound : c.isBoundByGate x
    · obtain ⟨gate, binds⟩ := isBoundByGate_iff.1 isBound
      have exists_ {i} (binds : x ∈ (c.node i).bound) := lt_of_gate (gate_of_bound binds)
      have onlyBinder (i) (also : x ∈ (c.node i).bound) := rectified.1 i (exists_ also) gate (exists_ binds) x also binds
      have ignores (τ value) : c.literalMeaning c.output (update τ x value) = c.literalMeaning c.output τ :=
        literalMeaning_congr ordered _ _ _ (by grind [update, rectified.2.1 gate (exists_ binds) x binds])
      have kind : universal = negative gate := kinds _ List.mem_cons_self gate binds
      simp only [List.filter_cons, isBound, Bool.not_true, Bool.false_eq_true, if_false] at winning
      have next (value) (isBest : universal = !want → value = best c gate σ x) :=
        after value (fun i own also => by grind) ((quantify_ignores ignores _ _ _).trans winning)
      have ifFalse := next false
      have ifTrue := next true
      clear ih after next kind
      generalize best c gate σ x = chosen at ifFalse ifTrue
      cases universal <;> cases want <;> cases chosen <;> simp [quantify] at ifFalse ifTrue ⊢ <;> simp [ifFalse, ifTrue]
    · have next (value) := after value fun i _ binds => absurd (isBoundByGate_iff.2 ⟨i, binds⟩) isBound
      have ifFalse := next false
      have ifTrue := next true
      simp only [List.filter_cons, isBound, Bool.not_false, if_true] at winning
      clear ih after next
      cases universal <;> cases want <;> simp only [quantify] at winning ⊢ <;> grind

theorem meaning (ordered : c.IsOrdered) (rectified : c.IsRectified) (polarities : c.HasPolarities negative)
    {quantifiers : Prefix V} (placed : c.IsPlacement negative quantifiers) (σ : V → Bool) :
    (lift c quantifiers).meaning σ = c.meaning σ := by
  obtain ⟨keepsOrder, hasAll, inOrder⟩ := placed
  have among {i x} (binds : x ∈ (c.node i).bound) := hasAll i (lt_of_gate (gate_of_bound binds)) x binds
  have once : ∀ one ∈ quantifiers, ∀ other ∈ quantifiers, one.2 = other.2 → one = other := by
    clear keepsOrder hasAll among
    induction inOrder <;> grind [Circuit.MayPrecede]
  refine wins ordered rectified polarities quantifiers quantifiers inOrder ?_ σ ?_ (by rw [keepsOrder]; rfl)
  · exact fun each isAmong i binds => congrArg (·.1) (once each isAmong _ (among binds) rfl)
  · exact fun i _ x binds isPast => absurd rfl (isPast _ (among binds))

end Lifting
