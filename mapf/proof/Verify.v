(** The checker that bnb-verify runs, and what its word is worth. *)
From Mapf Require Export Plans Trees.

(** The first fault of the certificate, or None. *)
Definition verify (I : instance) (H : hints) (c : certificate) : option fault :=
  let pool := index number (rows c) in
  let grouped := flat_map members (groups c) in
  check_plan I (paths c) (fuel H) (objective c) ;;
  require (distinct grouped && forallb (fun a => mem a (agents I)) grouped) NoPartition ;;
  require (bound c <=? sum group_bound (groups c)) WeakGroups ;;
  require (0 <? step_price c) WrongStepPrice ;;
  each (fun a => require (is_consistent I H a) (WrongHints a)) (agents I) ;;
  each (fun r => require (is_row I H (terms r)) (InvalidRow (row_line r))) (rows c) ;;
  each (fun g => check_tree I H (step_price c) pool (members g) (group_bound g) [] (proof g)) (groups c).

Lemma NoDup_part {A B} (f : A -> list B) l x : NoDup (flat_map f l) -> In x l -> NoDup (f x).
Proof.
  intros once (before & after & ->)%in_split. rewrite flat_map_app in once. simpl in once.
  induction (flat_map f before); [|inversion once; auto].
  induction (f x); [constructor|]. inversion once; subst. constructor; auto with datatypes.
Qed.

Theorem verify_is_sound : forall (I : instance) (H : hints) (c : certificate),
  verify I H c = None ->
  valid I (paths c) /\ sum_of_costs I (paths c) = objective c /\
  forall p : plan, valid I p -> bound c <= sum_of_costs I p.
Proof.
  intros I H c [[? ?]%check_plan_sound rest]%both_pass. do 2 (split; [easy|]). intros p [m cheaper]%motion_of_plan.
  apply both_pass in rest as [[once%distinct_NoDup real]%require_passes%andb_prop rest].
  apply both_pass in rest as [adds_up%require_passes [positive%require_passes rest]%both_pass].
  apply both_pass in rest as [distances [pool trees]%both_pass].
  assert (admissible : is_admissible I H m).
  { apply consistent_is_admissible. intros a A. eapply require_passes, (each_passes _ _ distances a A). }
  assert (grouped : incl (flat_map members (groups c)) (agents I)).
  { rewrite forallb_forall in real. intros a ?. apply mem_In. auto. }
  pose proof (sum_incl (arrival m) _ once _ grouped (fun a _ => arrival_nonneg I m a)) as whole.
  rewrite sum_flat_map in whole.
  enough (sum group_bound (groups c) <= sum (fun g => sum (arrival m) (members g)) (groups c)) by lia.
  apply sum_le. intros g G. pose proof (each_passes _ _ trees g G) as checked. revert checked.
  apply check_tree_sound; auto; [lia|eapply NoDup_part; eauto| |].
  - intros a A. apply grouped, in_flat_map. eauto.
  - intros n. unfold terms_of. destruct (lookup _ _) as [|r ?] eqn:E; [easy|].
    eapply require_passes, (each_passes _ _ pool r), (in_index number _ n). rewrite E. now left.
Qed.
