(** The check that no valid plan meets two terms of a row. *)
From Mapf Require Export Motion.

Definition most_pairs := 8388608.

Section Rows.
  Variables (I : instance) (H : hints).

  (** A search of two agents' joint moves, on the vertices that each is `allowed`. The frontier lists, for each vertex
      of the first agent, those of the second. It gives up where `may_leave` says that one of them may disappear. *)
  Section JointSearch.
    Variables (allowed1 allowed2 : time -> vertex -> bool) (may_leave : vertex -> vertex -> bool) (last : time).

    Definition joint_moves (t : time) (u : vertex) (others : list vertex) : frontier vertex :=
      let their_moves := map (fun w => (w, filter (allowed2 t) (steps I w))) others in
      let avoiding u' := flat_map (fun '(w, next) =>
        filter (fun w' => negb ((w' =? u') || (w =? u') && (w' =? u))) next) their_moves in
      map (fun u' => (u', avoiding u')) (filter (allowed1 t) (steps I u)).

    Definition add_new (l : list vertex) (w : vertex) := if mem w l then l else w :: l.

    (** It also gives up once it has met more than `room` pairs. *)
    Fixpoint is_blocked (fuel : nat) (room : Z) (t : time) (now : frontier vertex) :=
      let room := room - sum (fun e => sum (fun _ => 1) (snd e)) now in
      forallb (fun e => match snd e with [] => true | _ => false end) now ||
      match fuel with
      | O => false
      | S fuel => (t <? last) && (0 <=? room) && negb (existsb (fun e => existsb (may_leave (fst e)) (snd e)) now) &&
                  is_blocked fuel room (t + 1) (advance add_new (joint_moves (t + 1)) now)
      end.

    Variables (m : motion I) (a b : agent) (first : time).
    Hypotheses (has_a : In a (agents I)) (has_b : In b (agents I)) (differ : a <> b).

    Let both_present t := present m a t = true /\ present m b t = true.
    Hypothesis go_on : forall t, first <= t < last -> both_present t -> may_leave (pos m a t) (pos m b t) = false ->
      both_present (t + 1) /\ allowed1 (t + 1) (pos m a (t + 1)) = true /\ allowed2 (t + 1) (pos m b (t + 1)) = true.

    Lemma is_blocked_sound fuel : forall room t now,
      first <= t -> both_present t -> has (eq (pos m b t)) (pos m a t) now ->
        is_blocked fuel room t now = true -> False.
    Proof.
      induction fuel; intros room t now T there (others & listed & (? & other & <-)%Exists_exists)
        [empty|rest]%orb_prop.
      1, 3: rewrite forallb_forall in empty; specialize (empty _ listed); now destruct others.
      1: easy.
      fold is_blocked in rest. apply andb_prop in rest as [[[early _]%andb_prop stays]%andb_prop rest].
      assert (0 <= t) by (unfold both_present, present in there; lia).
      destruct (go_on t) as ([] & ? & ?); [lia|easy| |].
      { apply not_true_iff_false. intros leaves. apply negb_true_iff, not_true_iff_false in stays. apply stays.
        apply existsb_exists. eexists. split; [apply listed|]. apply existsb_exists. eauto. }
      revert rest. apply IHfuel; [lia|easy|]. eapply advance_has; [|apply listed|].
      - unfold add_new. intros l w found. destruct (mem w l) eqn:E; [|now apply Exists_cons].
        destruct found; [|easy]. apply Exists_exists. exists w. now rewrite <- mem_In.
      - eexists. split.
        + apply in_map_iff. eexists. split; [reflexivity|]. apply filter_In. auto using steps_complete.
        + apply Exists_exists. eexists. split; [|reflexivity]. apply in_flat_map. eexists.
          split; [apply in_map, other|]. rewrite !filter_In. repeat split; auto using steps_complete.
          pose proof (no_meeting I m a b (t + 1) has_a has_b differ).
          pose proof (no_swap I m a b t has_a has_b differ). lia.
    Qed.
  End JointSearch.

  Definition tubes_block (first last : time) (layer1 layer2 : time -> list vertex) :=
    (first <=? last) &&
    is_blocked (fun t v => mem v (layer1 t)) (fun t v => mem v (layer2 t))
      (fun _ _ => false) last (fuel H) most_pairs first
      (map (fun u => (u, filter (fun w => negb (w =? u)) (layer2 first))) (layer1 first)).

  Definition deadlines_block (a b : agent) (deadline1 deadline2 : time) :=
    let in_time left deadline t v := left v <=? Z.max 0 (deadline - t) in
    is_blocked (in_time (distance H a) deadline1) (in_time (distance H b) deadline2)
      (fun u w => negb (stay I) && ((u =? goal I a) || (w =? goal I b)))
      (Z.max deadline1 deadline2) (fuel H) most_pairs 0 [(start I a, [start I b])].

  (** The times and vertices at which a condition puts its agent. *)
  Definition pins (c : condition) : list (time * vertex) :=
    match c with At v t => [(t, v)] | Move u v t => [(t - 1, u); (t, v)] | _ => [] end.

  Definition pin_at_one_time (related : vertex -> vertex -> bool) (c d : condition) :=
    existsb (fun '(s, u) => existsb (fun '(t, v) => (s =? t) && related u v) (pins d)) (pins c).

  (** One agent cannot meet both. *)
  Definition contradict := pin_at_one_time (fun u v => negb (u =? v)).

  (** Two agents cannot meet one each. *)
  Definition collide (x y : term) :=
    pin_at_one_time Z.eqb (predicate x) (predicate y) ||
    match subject x, predicate x, subject y, predicate y with
    | _, Move u v s, _, Move u' v' t => (s =? t) && (u =? v') && (v =? u')
    | Some a, Arrives s, _, Visits v t | _, Visits v t, Some a, Arrives s => stay I && (v =? goal I a) && (s <=? t)
    | Some a, Arrives s, Some b, Arrives t => deadlines_block a b s t
    | _, Within first last layer1, _, Within first' last' layer2 =>
        (first =? first') && (last =? last') && tubes_block first last layer1 layer2
    | _, _, _, _ => false
    end.

  Definition exclude (x y : term) :=
    match subject x, subject y with
    | Some a, Some b => if a =? b then contradict (predicate x) (predicate y) else collide x y
    | _, _ => contradict (predicate x) (predicate y) && collide x y
    end.

  Fixpoint is_row (l : list term) :=
    match l with
    | [] => true
    | x :: rest => match subject x with None => collide x x | _ => true end && forallb (exclude x) rest && is_row rest
    end.

  Variable m : motion I.
  Hypothesis admissible : is_admissible I H m.

  Definition meets (a : agent) (x : term) := concerns a x && holds m a (predicate x).

  Lemma pins_sound related a b c d : pin_at_one_time related c d = true -> holds m a c = true -> holds m b d = true ->
    exists t, present m a t = true /\ present m b t = true /\ related (pos m a t) (pos m b t) = true.
  Proof.
    assert (pinned : forall a c t v, In (t, v) (pins c) -> holds m a c = true -> present m a t = true /\ pos m a t = v).
    { intros ? [] ? ?; simpl; unfold is_at; intuition idtac; match goal with E : (_, _) = _ |- _ => inversion E end;
        subst; lia. }
    intros ([s u] & P & ([t v] & Q & [->%Z.eqb_eq ?]%andb_prop)%existsb_exists)%existsb_exists C D.
    destruct (pinned _ _ _ _ P C) as [? <-], (pinned _ _ _ _ Q D) as [? <-]. eauto.
  Qed.

  Section TwoAgents.
    Variables a b : agent.
    Hypotheses (has_a : In a (agents I)) (has_b : In b (agents I)) (differ : a <> b).

    Lemma goal_is_taken s t : stay I = true -> s <= t ->
      holds m a (Arrives s) = true -> holds m b (Visits (goal I a) t) = true -> False.
    Proof.
      simpl. intros stays ? ?.
      apply eq_true_false_abs || (rewrite negb_true_iff, <- not_true_iff_false; intros N; apply N).
      apply always_spec. intros when ?. pose proof (no_meeting I m a b when has_a has_b differ) as apart.
      rewrite (ends I m a) in apart by (easy || lia). unfold is_at, present in *. lia.
    Qed.

    Lemma deadlines_block_sound s t : deadlines_block a b s t = true -> arrival m a <= s -> arrival m b <= t -> False.
    Proof.
      intros blocked ? ?. pose proof (arrival_nonneg I m a). pose proof (arrival_nonneg I m b).
      revert blocked.
      apply is_blocked_sound with (m := m) (a := a) (b := b) (first := 0); auto; unfold present; try lia.
      - intros now ?. pose proof (admissible a (now + 1) has_a). pose proof (admissible b (now + 1) has_b).
        pose proof (ends I m a now has_a). pose proof (ends I m b now has_b). lia.
      - rewrite !starts by easy. eexists. split; [now left|auto].
    Qed.

    Lemma tubes_block_sound first last layer1 layer2 : tubes_block first last layer1 layer2 = true ->
      holds m a (Within first last layer1) = true -> holds m b (Within first last layer2) = true -> False.
    Proof.
      simpl. rewrite !always_spec. intros [? blocked]%andb_prop A B. pose proof (A first). pose proof (B first).
      revert blocked. apply is_blocked_sound with (m := m) (a := a) (b := b) (first := first); auto; try lia.
      - intros t ? _ _. specialize (A (t + 1)). specialize (B (t + 1)). lia.
      - eexists. split.
        + apply in_map_iff. eexists. split; [reflexivity|]. apply mem_In. lia.
        + apply Exists_exists. eexists. split; [|reflexivity]. rewrite filter_In, <- mem_In.
          pose proof (no_meeting I m a b first has_a has_b differ). lia.
    Qed.
  End TwoAgents.

  Lemma collide_sound a b x y : In a (agents I) -> In b (agents I) -> a <> b ->
    collide x y = true -> meets a x = true -> meets b y = true -> False.
  Proof.
    intros A B differ [same_place|rule]%orb_prop [is_a X]%andb_prop [is_b Y]%andb_prop.
    { destruct (pins_sound _ _ _ _ _ same_place X Y) as (t & ? & ? & ?). apply (no_meeting I m a b t); auto. lia. }
    unfold concerns in *.
    destruct (subject x) as [a'|], (subject y) as [b'|]; rewrite ?Z.eqb_eq in *; subst;
      destruct (predicate x), (predicate y); try discriminate rule;
      repeat (apply andb_prop in rule as [rule ?]); rewrite ?Z.eqb_eq, ?Z.leb_le in *; subst;
      eauto using goal_is_taken, tubes_block_sound.
    2: simpl in X, Y; eapply (deadlines_block_sound a' b'); eauto; lia.
    all: match type of X with holds _ ?a _ = true => match type of Y with holds _ ?b (Move _ _ ?t) = true =>
           pose proof (no_swap I m a b (t - 1) A B differ) as swap; replace (t - 1 + 1) with t in swap by lia end end;
      simpl in X, Y; unfold is_at, present in *; lia.
  Qed.

  Lemma exclude_sound a b x y : In a (agents I) -> In b (agents I) ->
    exclude x y = true -> meets a x = true -> meets b y = true -> False.
  Proof.
    intros A B excluded X Y. destruct (andb_prop _ _ X) as [is_a X'], (andb_prop _ _ Y) as [is_b Y'].
    assert (a = b /\ contradict (predicate x) (predicate y) = true \/ a <> b /\ collide x y = true) as [[<- C]|[? C]].
    { unfold exclude, concerns in *. destruct (subject x) as [a'|], (subject y) as [b'|]; try lia.
      destruct (a' =? b') eqn:?; lia. }
    - destruct (pins_sound _ _ _ _ _ C X' Y') as (? & _ & _ & ?). lia.
    - eapply (collide_sound a b); eauto.
  Qed.

  Lemma nobody_or_somebody (f : agent -> bool) l : sum (fun a => Z.b2z (f a)) l <= 0 \/ exists a, In a l /\ f a = true.
  Proof.
    destruct (existsb f l) eqn:E; [right; now apply existsb_exists|left]. apply sum_nonpos. intros a ?.
    destruct (f a) eqn:?; [|easy]. apply not_true_iff_false in E as []. apply existsb_exists. eauto.
  Qed.

  Definition load (group : list agent) (x : term) := sum (fun a => Z.b2z (meets a x)) group.

  Theorem is_row_sound group l : NoDup group -> incl group (agents I) -> is_row l = true -> sum (load group) l <= 1.
  Proof.
    intros once real. induction l as [|x l IH]; [easy|]. intros [[alone others]%andb_prop rest%IH]%andb_prop.
    rewrite sum_cons. destruct (nobody_or_somebody (fun a => meets a x) group) as [|(a & A & X)];
      [unfold load at 1; lia|].
    enough (load group x <= 1 /\ sum (load group) l <= 0) by lia. split.
    - destruct (in_split _ _ A) as (before & after & E). rewrite E in once. apply NoDup_remove_2 in once.
      enough (load (before ++ after) x <= 0)
        by (unfold load in *; rewrite E, sum_app, sum_cons, X in *; simpl Z.b2z; lia).
      apply sum_nonpos. intros b B. destruct (meets b x) eqn:Y; [exfalso|easy]. assert (a <> b) by congruence.
      assert (In b group) by (rewrite E, in_app_iff in *; simpl; tauto).
      destruct (subject x) eqn:S; [unfold meets, concerns in X, Y; rewrite S in X, Y; lia|].
      eapply (collide_sound a b); eauto.
    - apply sum_nonpos. intros y ?. apply sum_nonpos. intros b B. destruct (meets b y) eqn:Y; [exfalso|easy].
      rewrite forallb_forall in others. eapply (exclude_sound a b); eauto.
  Qed.
End Rows.
