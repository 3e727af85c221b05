; Is there an odd n over 1,000 that is either a product of two 12-bit numbers above 1, or else a square, but not both?
; Answer: true. Any such product that is no square will do.
; Multiplication is too much for BDDs, so here a quantifier under xor has to be lifted.
(define-sort Half () (_ BitVec 12))
(define-fun times ((a Half) (b Half)) (_ BitVec 24) (bvmul ((_ zero_extend 12) a) ((_ zero_extend 12) b)))
(declare-const n (_ BitVec 24))
(assert (and (bvugt n (_ bv1000 24)) (= ((_ extract 0 0) n) #b1)))
(assert (xor (exists ((a Half) (b Half)) (and (bvugt a #x001) (bvugt b #x001) (= (times a b) n)))
             (exists ((root Half)) (= (times root root) n))))
(check-sat)
