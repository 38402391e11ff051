(** The theorem is not empty: `verify` accepts a certificate, and refuses the same one with a higher bound.

    Two agents cross at vertex 0, one from 1 to 2 and one from 3 to 4. Each needs two steps, and one must wait. *)
From Mapf Require Import Verify.

Definition crossing := {|
  vertices := 5;
  successors v := if v =? 0 then [2; 4] else if (v =? 1) || (v =? 3) then [0] else [];
  agents := [0; 1];
  start a := 2 * a + 1;
  goal a := 2 * a + 2;
  stay := true
|}.

Definition no_distances := {| distance _ _ := 0; fuel := 10 |}.

(** It costs one step to be on the crossing at time 1, so each agent pays 3, and together they save 1 at most. *)
Definition claiming (lower least : Z) := {|
  bound := lower;
  objective := 5;
  paths a := if a =? 0 then [1; 0; 2] else [3; 3; 0; 4];
  step_price := 1;
  rows := [{| row_line := 1; number := 0; terms := [{| subject := None; predicate := At 0 1 |}] |}];
  groups := [{| members := [0; 1]; group_bound := lower; proof := Leaf 3 [(0, 1)] [3; least] |}]
|}.

Example crossing_costs_five :
  (exists p, valid crossing p /\ sum_of_costs crossing p = 5) /\
    forall p, valid crossing p -> 5 <= sum_of_costs crossing p.
Proof. destruct (verify_is_sound crossing no_distances (claiming 5 3)) as (? & ? & ?); [reflexivity|eauto]. Qed.

Example six_is_refused :
  verify crossing no_distances (claiming 6 3) = Some (WeakLeaf 3) /\
  verify crossing no_distances (claiming 6 4) = Some (CheaperPath 3 1).
Proof. split; reflexivity. Qed.
