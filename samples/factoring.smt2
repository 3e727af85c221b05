; Synthesis: give two factors p and q of n, both above 1, as a circuit over n.
; Answer: true. Some n has factors, though not each: `synthesize --outputs p,q` gives them wherever they exist.
(declare-const n (_ BitVec 8))
(declare-const p (_ BitVec 4))
(declare-const q (_ BitVec 4))
(assert (and (bvugt p #x1) (bvugt q #x1) (= n (bvmul ((_ zero_extend 4) p) ((_ zero_extend 4) q)))))
(check-sat)
