import Prenexing.Sizes

/-! # The method `selector`, as in `qcirtool/prenexing/selector.py`

One stage is played for each height, the greatest first. The claimer states the value of every gate of that height, with
witnesses. The opponent may challenge one claim, with counters, which moves the play into that gate's body.
-/

namespace Selector
variable (c : Circuit Nat)

abbrev stage (height : Nat) : List Nat := gatesOf c c.height height

def challengesAndCounters (gates : List Nat) : List Variable :=
  gates.flatMap fun gate => .challenge gate :: (c.node gate).bound.map (.counter gate)

/-- From a height down. The claimer is ∀ if `universal`, and the players swap roles after each stage. -/
def stages : Nat → Bool → Prefix Variable
  | 0, _ => []
  | height + 1, universal =>
    block universal (claimsAndWitnesses c (stage c (height + 1))) ++
      block (!universal) (challengesAndCounters c (stage c (height + 1))) ++ stages height !universal

def testChallenge (gate : Nat) : Program :=
  [(.isHit, .and [.var (.challenge gate), .reg .noneEarlier]),
   (.noneEarlier, .and [.not (.var (.challenge gate)), .reg .noneEarlier])]

/-- In each gate's `action`, the register `isHit` says whether this is the first gate that is challenged. -/
def onFirstChallenge (gates : List Nat) (action : Nat → Program) : Program :=
  (.noneEarlier, .and []) :: gates.flatMap fun gate => testChallenge gate ++ action gate

/-- A hit gives a variable its witness if the claim is "true", and else its counter. -/
def setValue (gate x : Nat) : Program :=
  [(.scratch, .ite (.var (.claim gate)) (.var (.witness gate x)) (.var (.counter gate x))),
   (.value x, .ite (.reg .isHit) (.reg .scratch) (.reg (.value x)))]

def setValues : Nat → Program
  | 0 => []
  | height + 1 =>
    onFirstChallenge (stage c (height + 1)) (fun gate => (c.node gate).bound.flatMap (setValue gate)) ++
      setValues height

/-- A hit overrules all that came before: the claimer wins exactly if the body has the claimed value. -/
def judge (universal : Bool) (gate : Nat) : Program :=
  [(.scratch, .xor (.var (.claim gate)) (imageOf (c.node gate).body)),
   (.matrix, .ite (.reg .isHit) (.flip (!universal) (.reg .scratch)) (.reg .matrix))]

def judgeAll : Nat → Bool → Program
  | 0, _ => []
  | height + 1, universal => onFirstChallenge (stage c (height + 1)) (judge c universal) ++ judgeAll height !universal

/-- An outer variable starts as itself. Any other is set before it matters, so it starts as false. -/
def start (x : Nat) : Option Variable :=
  if c.quantifiers.any (·.2 = x) || c.isFreeIn x c.output then some (.user x) else none

def program : Program := setValues c c.nesting ++ copy c ++ judgeAll c c.nesting (lastQuantifier c.quantifiers)

end Selector

open Selector in
def selector (c : Circuit Nat) : Circuit Variable :=
  assemble (userPrefix c.quantifiers ++ stages c c.nesting (lastQuantifier c.quantifiers)) (start c) (program c)
