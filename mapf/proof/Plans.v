(** The check of the certificate's plan. *)
From Mapf Require Export Certificate Table.

Section Plans.
  Variable I : instance.

  Definition is_edge (u v : vertex) := (u =? v) || (0 <=? u) && (u <? vertices I) && mem v (successors I u).

  Fixpoint leads (u : vertex) (rest : list vertex) (target : vertex) :=
    match rest with [] => u =? target | v :: rest => is_edge u v && leads v rest target end.

  Definition check_trajectory (p : plan) (a : agent) :=
    require (match p a with [] => false | v :: rest => (v =? start I a) && leads v rest (goal I a) end)
      (NoTrajectory a).

  Lemma leads_sound rest target : forall u, leads u rest target = true ->
    nth (length rest) (u :: rest) target = target /\
    forall t, edge I (nth t (u :: rest) target) (nth (S t) (u :: rest) target).
  Proof.
    induction rest as [|v rest IH]; intros u H; simpl in H.
    - split; [simpl; lia|]. intros [|[|t]]; left; simpl; lia.
    - destruct (IH v) as [ends steps]; [lia|]. split; [easy|]. intros [|t]; [|apply steps].
      unfold edge, is_edge in *. simpl. rewrite <- mem_In. lia.
  Qed.

  Lemma check_trajectory_sound p a : check_trajectory p a = None -> is_trajectory I p a.
  Proof.
    intros H%require_passes. unfold is_trajectory, position. destruct (p a) as [|v rest]; [easy|].
    destruct (leads_sound rest (goal I a) v) as [? ?]; [lia|].
    replace (length (v :: rest) - 1)%nat with (length rest) by (simpl; lia).
    repeat split; auto; [easy|simpl; lia].
  Qed.

  (** An agent with what is left of its path. *)
  Definition walker := (agent * list vertex)%type.
  Definition place (w : walker) := hd (goal I (fst w)) (snd w).
  Definition is_done (w : walker) := match snd w with [] => true | _ => false end.
  Definition is_there (w : walker) := stay I || negb (is_done w).
  Definition onward (w : walker) : walker := (fst w, tl (snd w)).

  Definition is_clear (places : table walker) (w : walker) :=
    let same other := fst other =? fst w in
    let meets other := is_there w && is_there other in
    let swaps other := is_there (onward w) && is_there (onward other) && (place (onward other) =? place w) in
    forallb (fun other => same other || negb (meets other)) (lookup (place w) places) &&
    forallb (fun other => same other || negb (swaps other)) (lookup (place (onward w)) places).

  Fixpoint check_conflicts (fuel : nat) (t : time) (walkers : list walker) :=
    let places := index place walkers in
    each (fun w => require (is_clear places w) (Conflict (fst w) t)) walkers ;;
    if forallb is_done walkers then None
    else match fuel with
         | O => Some (WrongHints 0)
         | S fuel => check_conflicts fuel (t + 1) (map onward walkers)
         end.

  Variable p : plan.

  Definition walker_at (t : nat) (a : agent) : walker := (a, skipn t (p a)).

  Lemma onward_at t a : onward (walker_at t a) = walker_at (S t) a.
  Proof. unfold onward, walker_at. f_equal. cbn [snd]. generalize (p a). induction t; intros [|]; auto. apply IHt. Qed.

  Lemma place_at t a : place (walker_at t a) = position I p a t.
  Proof. unfold place, position. simpl. generalize (p a). induction t; intros [|]; simpl; auto. Qed.

  Lemma done_at t a : is_done (walker_at t a) = (length (p a) <=? t)%nat.
  Proof. unfold is_done. simpl. generalize (p a). induction t; intros [|]; simpl; auto. Qed.

  Lemma there_at t a : is_there (walker_at t a) = true <-> is_present I p a t.
  Proof. unfold is_there, is_present. rewrite done_at. lia. Qed.

  Definition all_clear (t : nat) := let walkers := map (walker_at t) (agents I) in
    forall w, In w walkers -> is_clear (index place walkers) w = true.

  Lemma check_conflicts_sound fuel : forall shown t,
    check_conflicts fuel shown (map (walker_at t) (agents I)) = None -> forall later, (t <= later)%nat ->
      all_clear later.
  Proof.
    induction fuel; simpl; intros shown t [now rest]%both_pass later order.
    all: assert (all_clear t) by (intros w listed; eapply require_passes, (each_passes _ _ now w listed)).
    all: destruct (forallb _ _) eqn:done in rest; try easy.
    1, 2: unfold all_clear; rewrite (map_ext_in _ (walker_at t)); [easy|]; intros a listed;
      rewrite forallb_forall in done; specialize (done _ (in_map _ _ _ listed)); rewrite done_at in done;
      unfold walker_at; now rewrite !skipn_all2 by lia.
    destruct (Nat.eq_dec t later) as [<-|]; [easy|].
    rewrite map_map, (map_ext _ _ (onward_at t)) in rest. apply (IHfuel _ _ rest). lia.
  Qed.

  Definition check_plan (fuel : nat) (claimed : Z) :=
    each (check_trajectory p) (agents I) ;;
    check_conflicts fuel 0 (map (fun a => (a, p a)) (agents I)) ;;
    require (sum (fun a => sum (fun _ => 1) (p a) - 1) (agents I) =? claimed) WrongObjective.

  Theorem check_plan_sound fuel claimed : check_plan fuel claimed = None -> valid I p /\ sum_of_costs I p = claimed.
  Proof.
    intros [trajectories [conflicts cost%require_passes]%both_pass]%both_pass. split; [split|].
    - intros a listed. apply check_trajectory_sound. eapply each_passes; eauto.
    - intros a b t has_a has_b differ.
      pose proof (check_conflicts_sound _ _ 0 conflicts t (Nat.le_0_l t) _ (in_map _ _ _ has_a)) as clear.
      apply andb_prop in clear as [meets swaps]. rewrite forallb_forall in meets, swaps.
      specialize (meets (walker_at t b)). specialize (swaps (walker_at t b)).
      rewrite in_index, !place_at in meets. rewrite in_index, !onward_at, !place_at in swaps.
      unfold vertex_conflict, edge_conflict. rewrite <- !there_at. change (fst (walker_at t ?c)) with c in *.
      pose proof (in_map (walker_at t) _ _ has_b).
      split; intros conflict; [lapply meets|lapply swaps]; try (split; [easy|]); lia.
    - apply Z.eqb_eq in cost as <-.
      assert (count : forall l : list vertex, sum (fun _ => 1) l = Z.of_nat (length l)).
      { induction l; [easy|]. rewrite sum_cons. simpl length. lia. }
      apply Z.le_antisymm; apply sum_le; intros; now rewrite count.
  Qed.
End Plans.
