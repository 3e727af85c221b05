import Prenexing.Circuit

/-! # Blocks of quantifiers, as the moves of two players

The player of a block wants the value `!universal`: ∃ wants true, and ∀ wants false.
-/

variable {V : Type}

section Moves
variable [DecidableEq V]

/-- `σ` after a move, which gives the variables `xs` the values of `move`. -/
def override (xs : List V) (move σ : V → Bool) : V → Bool := fun x => if x ∈ xs then move x else σ x

theorem quantify_append (outer inner : Prefix V) (f : Meaning V) :
    quantify (outer ++ inner) f = quantify outer (quantify inner f) := by
  induction outer with
  | nil => rfl
  | cons first rest ih =>
    obtain ⟨_ | _, x⟩ := first <;> funext σ <;> simp [quantify, ih]

/-- Only the assignments that the quantifiers can reach matter. -/
theorem quantify_congr {quantifiers : Prefix V} {f g : Meaning V} {σ : V → Bool}
    (same : ∀ τ, (∀ x, x ∉ quantifiers.map (·.2) → τ x = σ x) → f τ = g τ) :
    quantify quantifiers f σ = quantify quantifiers g σ := by
  induction quantifiers generalizing σ with
  | nil => exact same σ fun _ _ => rfl
  | cons first rest ih =>
    obtain ⟨universal, x⟩ := first
    have after (value) : quantify rest f (update σ x value) = quantify rest g (update σ x value) :=
      ih fun τ agrees => same τ fun y outside => by grind [update]
    cases universal <;> simp [quantify, after]

/-- A player gets the wanted value exactly if some move gets it. -/
theorem block_wins (universal : Bool) (xs : List V) (f : Meaning V) (σ : V → Bool) :
    quantify (block universal xs) f σ = !universal ↔ ∃ move, f (override xs move σ) = !universal := by
  induction xs generalizing σ with
  | nil => exact ⟨fun wins => ⟨σ, wins⟩, fun ⟨_, wins⟩ => wins⟩
  | cons x xs ih =>
    have first : quantify (block universal (x :: xs)) f σ = !universal ↔
        ∃ value, quantify (block universal xs) f (update σ x value) = !universal := by
      cases universal <;> simp [block, quantify] <;> grind
    simp only [first, ih]
    constructor
    · rintro ⟨value, move, wins⟩
      refine ⟨override xs move fun _ => value, wins ▸ congrArg f ?_⟩
      funext y; grind [override, update]
    · rintro ⟨move, wins⟩
      refine ⟨move x, move, wins ▸ congrArg f ?_⟩
      funext y; grind [override, update]

/-- Two blocks have a value if the player who wants that value can force it. -/
theorem duel {universal value : Bool} {xs ys : List V} {f : Meaning V} {σ : V → Bool}
    (firstWins : value = !universal → ∃ move, ∀ reply, f (override ys reply (override xs move σ)) = value)
    (secondWins : value = universal → ∀ move, ∃ reply, f (override ys reply (override xs move σ)) = value) :
    quantify (block universal xs ++ block (!universal) ys) f σ = value := by
  have outer := block_wins universal xs (quantify (block (!universal) ys) f) σ
  have inner := fun move => block_wins (!universal) ys f (override xs move σ)
  rw [quantify_append]
  by_cases wanted : value = universal
  · have loses (move) := (inner move).2 (by simpa [wanted] using secondWins wanted move)
    grind
  · obtain ⟨move, wins⟩ := firstWins (by grind)
    have := inner move
    grind

end Moves

/-- The input's own prefix stays in front. -/
def userPrefix (quantifiers : Prefix Nat) :
  Prefix Variable := quantifiers.map fun (universal, x) => (universal, .user x)

theorem quantify_userPrefix (quantifiers : Prefix Nat) (f : Meaning Nat) (τ : Variable → Bool) :
    quantify (userPrefix quantifiers) (fun τ => f (τ ∘ .user)) τ = quantify quantifiers f (τ ∘ .user) := by
  induction quantifiers generalizing τ with
  | nil => rfl
  | cons first rest ih =>
    obtain ⟨universal, x⟩ := first
    have after (value) : update τ (.user x) value ∘ Variable.user = update (τ ∘ .user) x value := by
      funext y; simp [update]
    simp only [userPrefix] at ih
    cases universal <;> simp [userPrefix, quantify, ih, after]

/-- The first new block is of this kind, so that it joins the last block of the input. -/
def lastQuantifier (quantifiers : Prefix V) : Bool := (quantifiers.getLast?.map (·.1)).getD false

/-! ## Counting blocks -/

theorem blocksAfter_other (one other : Option Bool) (quantifiers : Prefix V) :
    blocksAfter one quantifiers ≤ 1 + blocksAfter other quantifiers := by
  cases quantifiers <;> grind [blocksAfter]

theorem blocksAfter_block (universal : Bool) (xs : List V) (rest : Prefix V) :
    blocksAfter (some universal) (block universal xs ++ rest) = blocksAfter (some universal) rest := by
  induction xs <;> simp_all [block, blocksAfter]

/-- Two blocks that go on from the last quantifier add one block. -/
theorem blocksAfter_pair (universal : Bool) (xs ys : List V) (rest : Prefix V) :
    blocksAfter (some universal) (block universal xs ++ block (!universal) ys ++ rest) ≤
      1 + blocksAfter (some !universal) rest := by
  rw [List.append_assoc, blocksAfter_block, ← blocksAfter_block (!universal) ys rest]
  apply blocksAfter_other

theorem blocksAfter_userPrefix (last other : Option Bool) (quantifiers : Prefix Nat) (rest : Prefix Variable) :
    blocksAfter last (userPrefix quantifiers ++ rest) ≤ blocksAfter last quantifiers + 1 + blocksAfter other rest := by
  induction quantifiers generalizing last with
  | nil => exact blocksAfter_other last other rest
  | cons first _ ih =>
    have := ih (some first.1)
    simp only [userPrefix, List.map_cons, List.cons_append, blocksAfter] at *
    omega

/-- The quantifier gate that a fresh variable belongs to. -/
def Variable.gate : Variable → Option Nat
  | .user _ => none
  | .claim gate | .challenge gate | .witness gate _ | .counter gate _ => some gate

/-- Those of the player who makes claims about these gates. -/
def claimsAndWitnesses (c : Circuit Nat) (gates : List Nat) : List Variable :=
  gates.flatMap fun gate => .claim gate :: (c.node gate).bound.map (.witness gate)
