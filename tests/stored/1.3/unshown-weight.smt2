; written by qcirtool 1.3.0
; qcirtool counts {"version": 1, "show": ["1"], "player": "exists", "weights": {"2": ["7/10", "3/10"]}}
(set-logic BV)
(assert
(exists ((|1| Bool) (|2| Bool))
true))
(check-sat)
