; Seven matches lie on the table. Two players take one or two in turn, and who takes the last one wins.
; Can the first player force a win?
; Answer: true. Take one, and from then on leave a multiple of three.
(define-sort Heap () (_ BitVec 3))
(define-fun after ((heap Heap) (two Bool)) Heap (bvsub heap (ite two #b010 #b001)))
(define-fun legal ((heap Heap) (two Bool)) Bool (bvuge heap (ite two #b010 #b001)))
(assert
  (exists ((take_two_1 Bool))
    (forall ((reply_two_1 Bool))
      (let ((heap (after (after #b111 take_two_1) reply_two_1)))
        (exists ((take_two_2 Bool))
          (and (legal heap take_two_2)
            (forall ((reply_two_2 Bool))
              (let ((heap (after heap take_two_2)))
                (=> (legal heap reply_two_2)
                  (exists ((take_two_3 Bool))
                    (= (after (after heap reply_two_2) take_two_3) #b000)))))))))))
(check-sat)
