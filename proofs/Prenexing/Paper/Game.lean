import Prenexing.Paper.Matrix
import Prenexing.Paper.Rounds

/-! # Under best play, the rounds of `paper` make every claim true

The induction goes from the innermost round out. The claimer can always keep the ties, but only by telling the truth.
-/

namespace Paper
variable {c : Circuit Nat}

/-- The values of the input's variables. -/
def substituted (c : Circuit Nat) (τ : Variable → Bool) : Nat → Bool := fun x => τ (substitute c x)

/-- The circuit with the claims of the rounds before `round`, and with the true values of all later gates. -/
def imagesAt (c : Circuit Nat) (round : Nat) (τ : Variable → Bool) : Literal Nat → Bool :=
  c.claimed (fun gate => if c.round gate < round then τ (.claim gate) else c.gateMeaning gate (substituted c τ))
    (substituted c τ)

/-- The value of the game before a round is played. -/
def valueAt (c : Circuit Nat) (round : Nat) : Meaning Variable :=
  fun τ => wrapped c (isTied c τ (imagesAt c round τ)) (imagesAt c round τ c.output) round

section OneRound
variable (ordered : c.IsOrdered) (rectified : c.IsRectified) {round : Nat} {τ τ' : Variable → Bool}
  (agrees : ∀ v, (∀ gate, v.gate = some gate → c.round gate ≠ round) → τ' v = τ v)
include agrees

private theorem substituted_stays {x : Nat} (elsewhere : ∀ binder, x ∈ (c.node binder).bound → c.round binder ≠ round) :
    substituted c τ' x = substituted c τ x :=
  agrees _ <| by have := substitute_cases c x; grind [Variable.gate]

include ordered rectified

/-- The body of a gate of this round has its true value, under the gate's witnesses. -/
private theorem body_image {gate : Nat} (among : gate ∈ gatesIn c round) :
    imagesAt c (round + 1) τ' (c.node gate).body =
      c.literalMeaning (c.node gate).body (override (c.node gate).bound (τ' <| .witness gate ·) (substituted c τ)) := by
  obtain ⟨isGate, rfl⟩ := mem_gatesOf.1 among
  have deeper {j : Nat} {l : Literal Nat} (reads : l ∈ (c.node j).inputs) (i) (source : l.source = .node i) :=
    round_reader ordered (mem_readersOf.2 ⟨l, reads, source⟩)
  refine (claimed_honestly ordered (fun l => ∀ i, l.source = .node i → c.round gate < c.round i) ?_ ?_ _ ?_).trans ?_
  · exact fun _ j inside l reads i source => by have := deeper reads i source; have := inside j rfl; omega
  · exact fun _ i inside _ => if_neg (by have := inside i rfl; omega)
  · exact fun i source => by have := deeper (body_mem isGate) i source; grind
  · refine literalMeaning_congr ordered _ _ _ fun x free => ?_
    by_cases own : x ∈ (c.node gate).bound
    · have := substitute_cases c x
      have := fun other => binder_unique rectified (j := other) own
      grind [substituted, override]
    · rw [override, if_neg own]
      exact substituted_stays agrees fun binder binds => by
        have := binder_for_body ordered rectified isGate binds free
        grind

/-- If the claims of this round are true, the earlier rounds see what they saw before. -/
private theorem earlier_rounds_stay
    (honest : ∀ gate ∈ gatesIn c round, τ' (.claim gate) = c.gateMeaning gate (substituted c τ)) :
    wrapped c (isTied c τ' (imagesAt c (round + 1) τ')) (imagesAt c (round + 1) τ' c.output) round =
        valueAt c round τ := by
  have same (l : Literal Nat)
      (outer : ∀ x binder, x ∈ (c.node binder).bound → c.isFreeIn x l → c.round binder ≠ round) :
      imagesAt c (round + 1) τ' l = imagesAt c round τ l := by
    refine claimed_congr ordered (fun gate isGate agree => ?_) l fun x free =>
      substituted_stays agrees (outer x · · free)
    have := gateMeaning_congr ordered isGate agree
    have := agrees (.claim gate)
    have := honest gate
    grind [Variable.gate, mem_gatesOf]
  rw [same c.output fun x binder binds free => by simp [not_free_in_output rectified binds] at free]
  refine wrapped_congr _ _ fun gate isGate earlier => ?_
  have own (v : Variable) (belongs : v.gate = some gate) : τ' v = τ v := by grind
  have body := same (c.node gate).body fun x binder binds free => by
    have := binder_for_body ordered rectified isGate binds free
    grind
  simp only [isTied, body, own (.claim gate) rfl, fun x => own (.witness gate x) rfl, fun x =>
    own (.counter gate x) rfl]

end OneRound

/-- The outcome of a round, in terms of the two moves. -/
private theorem after_moves (ordered : c.IsOrdered) (rectified : c.IsRectified) (round : Nat)
    (τ move reply : Variable → Bool) :
    let gates := gatesIn c round
    let σ := substituted c τ
    let outcome := valueAt c (round + 1)
      (override (claimsAndWitnesses c gates) reply (override (counters c gates) move τ))
    let Tied (gate : Nat) :=
      reply (.claim gate) = c.literalMeaning (c.node gate).body
        (override (c.node gate).bound (reply <| .witness gate ·) σ) ∧
      (reply (.claim gate) = true ∨ ∀ x ∈ (c.node gate).bound, reply (.witness gate x) = move (.counter gate x))
    ((¬ ∀ gate ∈ gates, Tied gate) → outcome = !countersAreUniversal c round) ∧
    ((∀ gate ∈ gates, Tied gate) → (∀ gate ∈ gates, reply (.claim gate) = c.gateMeaning gate σ) →
      outcome = valueAt c round τ) := by
  intro gates σ outcome Tied
  obtain ⟨τ', played⟩ : ∃ τ', override (claimsAndWitnesses c gates) reply (override (counters c gates) move τ) = τ' :=
    ⟨_, rfl⟩
  have agrees (v : Variable) (elsewhere : ∀ gate, v.gate = some gate → c.round gate ≠ round) : τ' v = τ v := by
    cases v <;> simp [Variable.gate] at elsewhere <;>
      simp [← played, override, claimsAndWitnesses, counters, gates, elsewhere]
  have claims (gate) (among : gate ∈ gates) : τ' (.claim gate) = reply (.claim gate) := by
    simp [← played, override, claimsAndWitnesses, among]
  have ties (gate) (among : gate ∈ gates) : isTied c τ' (imagesAt c (round + 1) τ') gate ↔ Tied gate := by
    have values (x) (binds : x ∈ (c.node gate).bound) :
        τ' (.witness gate x) = reply (.witness gate x) ∧ τ' (.counter gate x) = move (.counter gate x) := by
      simp [← played, override, claimsAndWitnesses, counters, among, binds]
    have witnesses : override (c.node gate).bound (τ' <| .witness gate ·) (substituted c τ) =
        override (c.node gate).bound (reply <| .witness gate ·) σ := by funext x; grind [override]
    rw [isTied, body_image ordered rectified agrees among, witnesses, claims gate among]
    simp +contextual [Tied, values]
  have all : gates.all (isTied c τ' (imagesAt c (round + 1) τ')) ↔ ∀ gate ∈ gates, Tied gate := by
    simp +contextual [ties]
  rw [show outcome = valueAt c (round + 1) τ' from played ▸ rfl]
  refine ⟨fun broken => if_neg (mt all.1 broken), fun kept honest => (if_pos (all.2 kept)).trans ?_⟩
  exact earlier_rounds_stay ordered rectified agrees fun gate among => (claims gate among).trans (honest gate among)

/-- Lemma 1 of the paper, for all gates of one round at once. -/
private theorem one_round (ordered : c.IsOrdered) (rectified : c.IsRectified) (round : Nat) (τ : Variable → Bool) :
    quantify (block (countersAreUniversal c round) (counters c (gatesIn c round)) ++
      block (!countersAreUniversal c round) (claimsAndWitnesses c (gatesIn c round))) (valueAt c (round + 1)) τ =
    valueAt c round τ := by
  obtain ⟨best, isBest⟩ := exists_best_values c (substituted c τ)
  have outcomes := after_moves ordered rectified round τ
  apply duel
  -- If the truth does not suit the claimer, the opponent's counters leave no way to lie.
  · intro suits
    let move : Variable → Bool := fun | .counter gate x => best gate x | _ => false
    refine ⟨move, fun reply => ?_⟩
    obtain ⟨broken, kept⟩ := outcomes move reply
    refine Classical.byCases (fun tied => kept tied fun gate among => ?_) fun untied => (broken untied).trans suits.symm
    obtain ⟨body, claimsTrue | copies⟩ := tied gate among
    · exact claimsTrue.trans ((gate_holds gate _).2 ⟨_, body.symm.trans claimsTrue⟩).symm
    · rw [body, ← isBest gate]
      congr 1
      funext x; grind [override]
  -- Otherwise the claimer tells the truth, and for a false gate takes over the counters.
  · intro _ move
    let truth (gate : Nat) := c.gateMeaning gate (substituted c τ)
    let reply : Variable → Bool := fun
      | .claim gate => truth gate
      | .witness gate x => if truth gate then best gate x else move (.counter gate x)
      | _ => false
    refine ⟨reply, (outcomes move reply).2 (fun gate _ => ?_) fun _ _ => rfl⟩
    cases value : c.gateMeaning gate (substituted c τ) <;> simp [reply, truth, value, body_fails, isBest]

theorem rounds_honest (ordered : c.IsOrdered) (rectified : c.IsRectified) (count round : Nat) :
    quantify (rounds c count round) (valueAt c (round + count)) = valueAt c round := by
  induction count generalizing round with
  | zero => rfl
  | succ count ih =>
    rw [rounds, quantify_append, show round + (count + 1) = round + 1 + count by omega, ih]
    exact funext (one_round ordered rectified round)

theorem meaning (ordered : c.IsOrdered) (rectified : c.IsRectified) (τ : Variable → Bool) :
    (paper c).meaning τ = c.meaning (τ ∘ .user) := by
  have matrix : (fun τ => run τ (copy c ++ wrapAll c c.nesting) (firstState (some <| substitute c ·) τ) .matrix) =
      valueAt c (0 + c.nesting) := funext fun τ => by
    have claims : imagesAt c c.nesting τ = c.claimed (claimsIn τ) (substituted c τ) :=
      claimed_same ordered _ fun gate isGate => if_pos (round_lt_nesting ordered isGate)
    rw [run_program ordered, Nat.zero_add, valueAt, claims]
    rfl
  have before : valueAt c 0 = fun τ => c.literalMeaning c.output (τ ∘ .user) := funext fun τ =>
    (claimed_honestly ordered (fun _ => True) (by simp) (by simp) c.output trivial).trans <|
      literalMeaning_congr ordered _ _ _ fun x free => by
        obtain ⟨same, _⟩ | ⟨_, _, binds⟩ := substitute_cases c x
        · exact congrArg τ same
        · simp [not_free_in_output rectified binds] at free
  rw [paper, assemble_meaning, quantify_append, matrix, rounds_honest ordered rectified, before, quantify_userPrefix]
  rfl

end Paper
