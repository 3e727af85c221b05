import Prenexing.Selector.Matrix

/-! # Under best play, the stages of `selector` make every claim true

The induction goes from the lowest stage up. A claimer who lies loses, and one who does not survives any challenge.
-/

namespace Selector
variable {c : Circuit Nat}

/-- The true values of the gates up to a height, and the claims that were made about the higher ones. -/
def trueUpTo (c : Circuit Nat) (height : Nat) (σ : Nat → Bool) (τ : Variable → Bool) (gate : Nat) : Bool :=
  if c.height gate ≤ height then c.gateMeaning gate σ else τ (.claim gate)

theorem claimed_low (ordered : c.IsOrdered) {height : Nat} (σ : Nat → Bool) (τ : Variable → Bool) {l : Literal Nat}
    (low : c.heightOf l ≤ height) : c.claimed (trueUpTo c height σ τ) σ l = c.literalMeaning l σ :=
  claimed_honestly ordered (c.heightOf · ≤ height)
    (fun _ i (inside : c.height i ≤ height) l reads => by have := height_input ordered reads; omega)
    (fun _ _ inside _ => if_pos inside) l low

/-- The stages up to a height set only the variables of their own gates. -/
theorem stages_congr {height : Nat} {universal : Bool} {f g : Meaning Variable} {τ : Variable → Bool}
    (same : ∀ τ', (∀ v, (∀ gate, v.gate = some gate → height < c.height gate) → τ' v = τ v) → f τ' = g τ') :
    quantify (stages c height universal) f τ = quantify (stages c height universal) g τ := by
  have own : ∀ universal, ∀ entry ∈ stages c height universal, ∃ gate, entry.2.gate =
      some gate ∧ c.height gate ≤ height := by
    clear same
    induction height with
    | zero => simp [stages]
    | succ height ih =>
      intro universal entry among
      have := ih (!universal) entry
      simp only [stages, block, claimsAndWitnesses, challengesAndCounters, List.mem_append, List.mem_map,
        List.mem_flatMap,
        List.mem_cons, mem_gatesOf] at among
      grind [Variable.gate]
  refine quantify_congr fun τ' agrees => same τ' fun v higher => agrees v fun among => ?_
  obtain ⟨entry, inside, rfl⟩ := List.mem_map.1 among
  have := own universal entry inside
  grind

/-- What the induction says of a height. -/
private def Honest (c : Circuit Nat) (height : Nat) : Prop := ∀ universal σ flip goal τ,
  quantify (stages c height universal) (play c height universal σ flip goal) τ =
    (flip ^^ c.claimed (trueUpTo c height σ τ) σ goal)

/-- Once the top stage has been played, only its first challenge matters. -/
private theorem after_stage (ordered : c.IsOrdered) {height : Nat} (lower : Honest c height) (universal σ flip goal τ) :
    quantify (stages c height !universal) (play c (height + 1) universal σ flip goal) τ =
      match firstChallenge τ (stage c (height + 1)) with
      | none => flip ^^ c.claimed (trueUpTo c height σ τ) σ goal
      | some gate => (!universal) ^^ (τ (.claim gate) ^^ c.literalMeaning (c.node gate).body (entered c τ σ gate)) := by
  have stays (τ' : Variable → Bool) (agrees : ∀ v, (∀ gate, v.gate = some gate → height < c.height gate) → τ' v = τ v) :
      firstChallenge τ' (stage c (height + 1)) = firstChallenge τ (stage c (height + 1)) := by
    have same : ∀ gate ∈ stage c (height + 1), τ' (.challenge gate) = τ (.challenge gate) := by
      grind [Variable.gate, mem_gatesOf]
    generalize stage c (height + 1) = gates at same
    induction gates <;> grind [firstChallenge]
  cases found : firstChallenge τ (stage c (height + 1)) with
  | none =>
    refine Eq.trans (stages_congr fun τ' agrees => ?_) (lower (!universal) σ flip goal τ)
    simp only [play, finalValues, verdict, stays τ' agrees, found, Option.elim]
  | some gate =>
    obtain ⟨isGate, high⟩ := mem_gatesOf.1 (List.mem_of_find?_eq_some found)
    have body := lower (!universal) (entered c τ σ gate) ((!universal) ^^ τ (.claim gate)) (c.node gate).body τ
    rw [claimed_low ordered _ _ (by have := height_body ordered isGate; omega), Bool.xor_assoc] at body
    refine Eq.trans (stages_congr fun τ' agrees => ?_) body
    have own (v : Variable) (belongs : v.gate = some gate) : τ' v = τ v := by grind
    have values : chosen τ' gate = chosen τ gate := funext fun x => by
      simp only [chosen, own (.claim gate) rfl, own (.witness gate x) rfl, own (.counter gate x) rfl]
    simp only [play, finalValues, verdict, stays τ' agrees, found, Option.elim, ruling, entered, values,
      own (.claim gate) rfl, Bool.xor_assoc]

/-- The outcome of the top stage, in terms of the two moves. -/
private theorem after_moves (ordered : c.IsOrdered) {height : Nat} (lower : Honest c height)
    (universal σ flip goal τ) (move reply : Variable → Bool) :
    let gates := stage c (height + 1)
    let outcome := quantify (stages c height !universal) (play c (height + 1) universal σ flip goal)
      (override (challengesAndCounters c gates) reply (override (claimsAndWitnesses c gates) move τ))
    ((∀ gate ∈ gates, reply (.challenge gate) = false) ∧
      ((∀ gate ∈ gates, move (.claim gate) = c.gateMeaning gate σ) →
        outcome = (flip ^^ c.claimed (trueUpTo c (height + 1) σ τ) σ goal))) ∨
    ∃ gate ∈ gates, reply (.challenge gate) = true ∧ outcome = ((!universal) ^^ (move (.claim gate) ^^
      c.literalMeaning (c.node gate).body (override (c.node gate).bound
        (fun x => if move (.claim gate) then move (.witness gate x) else reply (.counter gate x)) σ))) := by
  intro gates outcome
  have result : outcome = _ := after_stage ordered lower universal σ flip goal _
  generalize played : override (challengesAndCounters c gates) reply (override (claimsAndWitnesses c gates) move τ) =
    τ' at result
  have claims (gate) : τ' (.claim gate) = if gate ∈ gates then move (.claim gate) else τ (.claim gate) := by
    simp [← played, override, challengesAndCounters, claimsAndWitnesses]
  have challenges (gate) (among : gate ∈ gates) : τ' (.challenge gate) = reply (.challenge gate) := by
    simp [← played, override, challengesAndCounters, among]
  cases found : firstChallenge τ' gates with
  | none =>
    rw [show firstChallenge τ' (stage c (height + 1)) = none from found] at result
    refine .inl ⟨by grind [firstChallenge], fun honest => result.trans ?_⟩
    rw [claimed_same ordered σ (others := trueUpTo c (height + 1) σ τ)]
    intro gate isGate
    have : gate ∈ gates ↔ _ := mem_gatesOf
    grind [trueUpTo]
  | some gate =>
    rw [show firstChallenge τ' (stage c (height + 1)) = some gate from found] at result
    have among : gate ∈ gates := List.mem_of_find?_eq_some found
    refine .inr ⟨gate, among, by grind [firstChallenge], result.trans ?_⟩
    have claim : τ' (.claim gate) = move (.claim gate) := by simp [claims, among]
    have values : entered c τ' σ gate = override (c.node gate).bound
        (fun x => if move (.claim gate) then move (.witness gate x) else reply (.counter gate x)) σ := by
      funext x
      by_cases binds : x ∈ (c.node gate).bound
      · simp only [entered, override, binds, if_true, chosen, claim]
        simp [← played, override, challengesAndCounters, claimsAndWitnesses, among, binds]
      · simp [entered, override, binds]
    simp only [claim, values]

private theorem honest_succ (ordered : c.IsOrdered) {height : Nat} (lower : Honest c height) :
    Honest c (height + 1) := by
  intro universal σ flip goal τ
  obtain ⟨best, isBest⟩ := exists_best_values c σ
  have outcomes := after_moves ordered lower universal σ flip goal τ
  rw [stages, quantify_append]
  apply duel
  -- If the truth suits the claimer, the claimer tells it.
  · intro suits
    refine ⟨fun | .claim gate => c.gateMeaning gate σ | .witness gate x => best gate x | _ => false, fun reply => ?_⟩
    obtain ⟨_, unchallenged⟩ | ⟨gate, _, _, challenged⟩ := outcomes _ reply
    · exact unchallenged fun _ _ => rfl
    · rw [challenged, suits]
      cases truth : c.gateMeaning gate σ <;> simp [truth, body_fails, isBest]
  -- Otherwise the opponent accepts the truth, and challenges a lie.
  · intro suits move
    by_cases honest : ∀ gate ∈ stage c (height + 1), move (.claim gate) = c.gateMeaning gate σ
    · refine ⟨fun _ => false, ?_⟩
      obtain ⟨_, unchallenged⟩ | ⟨_, _, impossible, _⟩ := outcomes move fun _ => false
      · exact unchallenged honest
      · contradiction
    · obtain ⟨liar, among, lies⟩ : ∃ gate ∈ stage c (height + 1), move (.claim gate) ≠ c.gateMeaning gate σ := by grind
      let reply : Variable → Bool := fun | .challenge gate => gate = liar | .counter gate x => best gate x | _ => false
      refine ⟨reply, ?_⟩
      obtain ⟨quiet, _⟩ | ⟨gate, _, hit, challenged⟩ := outcomes move reply
      · simpa [reply] using quiet liar among
      · obtain rfl : gate = liar := by simpa [reply] using hit
        rw [challenged, suits, Bool.eq_not_of_ne lies]
        cases truth : c.gateMeaning gate σ <;> simp [reply, truth, body_fails, isBest]

theorem stages_honest (ordered : c.IsOrdered) (height : Nat) (universal σ flip goal τ) :
    quantify (stages c height universal) (play c height universal σ flip goal) τ =
      (flip ^^ c.claimed (trueUpTo c height σ τ) σ goal) := by
  revert universal σ flip goal τ
  induction height with
  | succ height ih => exact honest_succ ordered ih
  | zero =>
    intro universal σ flip goal τ
    rw [claimed_same ordered σ (claims := trueUpTo c 0 σ τ) (others := claimsIn τ) fun gate isGate =>
      if_neg (by have := height_body ordered isGate; omega)]
    rfl

theorem meaning (ordered : c.IsOrdered) (τ : Variable → Bool) : (selector c).meaning τ = c.meaning (τ ∘ .user) := by
  rw [selector, assemble_meaning, quantify_append, Circuit.meaning, ← quantify_userPrefix]
  refine quantify_congr fun τ _ => ?_
  let σ := valuesIn (firstState (start c) τ)
  have low : c.heightOf c.output ≤ c.nesting := by
    have := ordered.2
    have := @height_le_nesting _ c
    cases source : c.output.source <;> grind [Circuit.heightOf, Literal.isBefore, Source.pick]
  have outer : c.literalMeaning c.output σ = c.literalMeaning c.output (τ ∘ .user) :=
    literalMeaning_congr ordered _ _ _ fun x free => by simp [σ, valuesIn, firstState, start, free]
  have game := stages_honest ordered c.nesting (lastQuantifier c.quantifiers) σ false c.output τ
  rw [Bool.false_xor, claimed_low ordered σ τ low, outer] at game
  refine Eq.trans (stages_congr fun τ' agrees => ?_) game
  have same : valuesIn (firstState (start c) τ') = σ := funext fun x => by
    have := agrees (.user x) (by simp [Variable.gate])
    simp only [σ, valuesIn, firstState, start]
    split <;> simp [this]
  rw [run_program ordered, same]

end Selector
