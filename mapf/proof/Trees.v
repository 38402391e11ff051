(** The check of a group's tree: the two sides of a split hold all plans, and each leaf bounds its own by prices. *)
From Mapf Require Export Rows PathsSound.

Section Trees.
  Variables (I : instance) (H : hints) (step : Z) (pool : table row) (group : list agent) (claim : Z).

  Definition terms_of (n : Z) := match lookup n pool with [] => [] | r :: _ => terms r end.

  Definition charges_of (prices : list (Z * Z)) :=
    flat_map (fun '(n, p) => map (fun x => {| charged := x; price := p |}) (terms_of n)) prices.

  (* Where charges are filed matters to the speed of the check and to its strength, but not to the proof. *)
  Definition moment (v : vertex) (t : time) := v + t * 40503.
  Definition moment_of (c : charge) := match condition_of c with At v t | Move _ v t => moment v t | _ => -1 end.
  Definition home_of (c : charge) :=
    match condition_of c, subject (charged c) with
    | At v _, _ | Move _ v _, _ => v
    | _, Some a => goal I a
    | _, None => -1
    end.

  Definition check_leaf (decisions : list decision) (at_line : line) (prices : list (Z * Z)) (least : list Z) :=
    let claims := combine group least in
    require ((claim - 1) * step <? sum snd claims - sum (fun '(_, p) => Z.max 0 p) prices) (WeakLeaf at_line) ;;
    let charges := charges_of prices in
    let by_moment := index moment_of charges in
    let by_home := index home_of charges in
    each (fun '(a, low) =>
      require (none_is_cheaper I H step decisions a low (lookup (goal I a) by_home)
        (fun v t => lookup (moment v t) by_moment))
        (CheaperPath at_line a)) claims.

  Fixpoint check_tree (decisions : list decision) (t : tree) :=
    match t with
    | Leaf at_line prices least => check_leaf decisions at_line prices least
    | Split at_line a c yes no =>
        let side answer := {| decider := a; question := c; answer := answer |} :: decisions in
        require (mem a (agents I)) (UnknownAgent at_line) ;; check_tree (side true) yes ;; check_tree (side false) no
    end.

  Variable m : motion I.
  Hypotheses (admissible : is_admissible I H m) (step_positive : 0 < step).
  Hypotheses (once : NoDup group) (real : incl group (agents I)).
  Hypothesis rows_valid : forall n, is_row I H (terms_of n) = true.

  (** The group pays for each row once at most. *)
  Lemma payments_le prices :
    sum (fun a => payment m a (charges_of prices)) group <= sum (fun '(_, p) => Z.max 0 p) prices.
  Proof.
    unfold payment, charges_of. rewrite sum_swap, sum_flat_map. apply sum_le. intros [n p] _. rewrite sum_map.
    pose proof (is_row_sound I H m admissible group _ once real (rows_valid n)).
    transitivity (sum (load I m group) (terms_of n) * Z.max 0 p); [|nia].
    rewrite <- sum_mul. apply sum_le. intros x _. unfold load. rewrite <- sum_mul. apply sum_le. intros a _.
    unfold share, meets, condition_of. cbn [charged price].
    destruct (concerns a x), (holds _ _ _); cbn [andb Z.b2z]; lia.
  Qed.

  Lemma check_leaf_sound decisions at_line prices least :
    Forall (keeps m) decisions -> check_leaf decisions at_line prices least = None -> claim <= sum (arrival m) group.
  Proof.
    intros kept [enough%require_passes paths]%both_pass. pose proof (payments_le prices).
    set (cost a := arrival m a * step + payment m a (charges_of prices)).
    enough (sum snd (combine group least) <= sum cost group) by (unfold cost in *; rewrite sum_add, sum_mul in *; nia).
    transitivity (sum (fun e => cost (fst e)) (combine group least)).
    - apply sum_le. intros [a low] listed. apply Z.nlt_ge. intros cheap.
      pose proof (require_passes _ _ (each_passes _ _ paths _ listed)) as none. revert none.
      apply cheap_path_is_found with (m := m) (charges := charges_of prices); eauto using in_combine_l; try lia;
        unfold part_of; intros; now apply sum_index.
    - assert (nonneg : forall a, 0 <= cost a).
      { intros a. pose proof (arrival_nonneg I m a). apply Z.add_nonneg_nonneg; [nia|]. apply owed_nonneg. }
      generalize group least. induction group0 as [|a l IH]; intros [|low rest]; try easy; [now apply sum_nonneg|].
      simpl combine. rewrite !sum_cons. specialize (IH rest). simpl. lia.
  Qed.

  Theorem check_tree_sound t : forall decisions,
    Forall (keeps m) decisions -> check_tree decisions t = None -> claim <= sum (arrival m) group.
  Proof.
    induction t as [at_line a c yes Yes no No|]; intros decisions kept; [|now apply check_leaf_sound].
    intros [known%require_passes%mem_In [Y N]%both_pass]%both_pass.
    destruct (holds m a c) eqn:E; [eapply Yes, Y|eapply No, N]; now constructor.
  Qed.
End Trees.
