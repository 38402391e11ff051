(** The theorems' hypotheses can be met: a search of the solutions 3, 4 and 5, each of which costs its own value. *)

From Coq Require Import Lia.
From Bnb Require Import Soundness.

Definition value (x : comparison) : Z := match x with Lt => 3 | Eq => 4 | Gt => 5 end.

(** Node 1 holds 3, and node 2 the rest. *)
Definition within (n : id) (x : comparison) : Prop :=
  match n with 1%N => value x = 3 | 2%N => value x > 3 | _ => True end.

Definition three : problem := Problem comparison value within (fun _ => I).

Definition steps : list event :=
  [Start Minimize 0; Incumbent 5; Child 1%N whole 2; Child 2%N whole 4; Close whole; DualBound 2;
   Select 1%N; Incumbent 3; Close 1%N; Prune 2%N].

Lemma example_is_accepted : check (steps ++ [Finish Optimal (Some 3) (Some 3)]) = Accepted Finished.
Proof. reflexivity. Qed.

Lemma example_meets_obligations : solving three Minimize 0 steps.
Proof.
  eexists _, _. split; [reflexivity|]. simpl. repeat split; try (intros []; simpl; lia).
  - now exists Lt.
  - intros x _ _. destruct x; [exists 2%N, Eq|exists 1%N, Lt|exists 2%N, Gt]; simpl; lia.
  - now exists Gt.
Qed.

Theorem example_is_optimal : exists x, value x = 3 /\ forall y, value x - 0 <= value y.
Proof.
  destruct (optimal_means_optimal three _ _ _ _ _ _ (ex_intro _ _ example_is_accepted) example_meets_obligations)
    as (z & x & [= <-] & X). now exists x.
Qed.

(** The checker does reject: here node 2 is pruned too early. *)
Lemma example_is_rejected :
  check [Start Minimize 0; Incumbent 5; Child 2%N whole 4; Close whole; Prune 2%N] = Rejected 4 RPrune.
Proof. reflexivity. Qed.
