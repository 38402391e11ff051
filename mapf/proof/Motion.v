(** The view of a valid plan that the lower bound is about. Times are integers, and each agent's trajectory ends with
    its last arrival: waits on the goal after that can only cost more, and block more. *)
From Mapf Require Export Certificate Table.

Record motion (I : instance) := {
  pos : agent -> time -> vertex;
  arrival : agent -> time;
  present a t := (0 <=? t) && (stay I || (t <=? arrival a));
  arrival_nonneg : forall a, 0 <= arrival a;
  starts : forall a, In a (agents I) -> pos a 0 = start I a;
  moves : forall a t, In a (agents I) -> 0 <= t -> edge I (pos a t) (pos a (t + 1));
  arrives : forall a, 0 < arrival a -> pos a (arrival a - 1) <> goal I a;
  ends : forall a t, In a (agents I) -> arrival a <= t -> pos a t = goal I a;
  no_meeting : forall a b t, In a (agents I) -> In b (agents I) -> a <> b ->
    present a t = true -> present b t = true -> pos a t <> pos b t;
  no_swap : forall a b t, In a (agents I) -> In b (agents I) -> a <> b -> 0 <= t ->
    present a (t + 1) = true -> present b (t + 1) = true -> pos a t = pos b (t + 1) -> pos b t <> pos a (t + 1)
}.
Arguments pos {I}.
Arguments arrival {I}.
Arguments present {I}.

Section OfPlan.
  Variables (I : instance) (p : plan).

  Fixpoint last_arrival (a : agent) (t : nat) :=
    match t with O => O | S before => if position I p a before =? goal I a then last_arrival a before else t end.

  Lemma last_arrival_spec a t : let T := last_arrival a t in
    (T <= t)%nat /\ (T > 0 -> position I p a (T - 1) <> goal I a)%nat /\
    forall s, (T <= s < t)%nat -> position I p a s = goal I a.
  Proof.
    induction t as [|t (early & real & waits)]; simpl; [repeat split; lia|].
    destruct (Z.eqb_spec (position I p a t) (goal I a)); repeat split; auto; try lia.
    - intros s ?. destruct (Nat.eq_dec s t) as [->|]; [easy|]. apply waits. lia.
    - now replace (S t - 1)%nat with t by lia.
  Qed.

  Theorem motion_of_plan : valid I p -> exists m : motion I, sum (arrival m) (agents I) <= sum_of_costs I p.
  Proof.
    intros [trajectories conflicts].
    assert (long : forall a, In a (agents I) -> (0 < length (p a))%nat).
    { intros a [? _]%trajectories. destruct (p a); simpl; [easy|lia]. }
    pose proof (fun a => last_arrival_spec a (length (p a) - 1)) as spec. cbv zeta in spec.
    unshelve eexists (Build_motion I (fun a t => position I p a (Z.to_nat t))
                        (fun a => Z.of_nat (last_arrival a (length (p a) - 1))) _ _ _ _ _ _ _); cbv beta zeta.
    - lia.
    - apply trajectories.
    - intros a t ? ?. replace (Z.to_nat (t + 1)) with (S (Z.to_nat t)) by lia. now apply trajectories.
    - intros a ?. destruct (spec a) as (_ & real & _). intros E. apply real; [lia|]. rewrite <- E. f_equal. lia.
    - intros a t listed ?. destruct (lt_eq_lt_dec (Z.to_nat t) (length (p a) - 1)) as [[| ->]|].
      + apply spec. lia.
      + now apply trajectories.
      + apply nth_overflow. lia.
    - intros a b t A B differ ? ? ?. apply (proj1 (conflicts a b (Z.to_nat t) A B differ)).
      pose proof (long a A). pose proof (long b B). pose proof (proj1 (spec a)). pose proof (proj1 (spec b)).
      unfold vertex_conflict, is_present. lia.
    - intros a b t A B differ ?. replace (Z.to_nat (t + 1)) with (S (Z.to_nat t)) by lia. intros ? ? ? ?.
      apply (proj2 (conflicts a b (Z.to_nat t) A B differ)).
      pose proof (proj1 (spec a)). pose proof (proj1 (spec b)). unfold edge_conflict, is_present. lia.
    - apply sum_le. intros a ?%long. simpl. pose proof (proj1 (spec a)). lia.
  Qed.
End OfPlan.

Section Conditions.
  Context {I : instance} (m : motion I).

  Definition is_at (a : agent) (v : vertex) (t : time) := present m a t && (pos m a t =? v).

  Definition holds (a : agent) (c : condition) :=
    match c with
    | At v t => is_at a v t
    | Move u v t => is_at a u (t - 1) && is_at a v t
    | Arrives t => arrival m a <=? t
    | Visits v t => negb (always (fun s => negb (is_at a v s)) t (Z.max t (arrival m a)))
    | Within first last layer => always (fun t => present m a t && mem (pos m a t) (layer t)) first last
    end.

  Lemma visits_now a v t : is_at a v t = true -> holds a (Visits v t) = true.
  Proof.
    intros H. simpl. destruct (always _ _ _) eqn:E; [|easy]. rewrite always_spec in E. specialize (E t). lia.
  Qed.

  Lemma visits_later a v t : In a (agents I) -> 0 <= t -> holds a (Visits v (t + 1)) = true ->
    holds a (Visits v t) = true.
  Proof.
    intros listed ?. simpl. rewrite !negb_true_iff, <- !not_true_iff_false, !always_spec.
    intros visits never. apply visits. intros s ?. destruct (Z_le_gt_dec s (arrival m a)); [apply never; lia|].
    specialize (never t). unfold is_at, present in *. rewrite (ends I m a s), (ends I m a t) in * by (easy || lia). lia.
  Qed.
End Conditions.

Definition concerns (a : agent) (x : term) := match subject x with None => true | Some b => a =? b end.

(** Where an agent can be one step later. *)
Definition steps (I : instance) (u : vertex) := u :: successors I u.

Lemma steps_complete {I} (m : motion I) a t : In a (agents I) -> 0 <= t -> In (pos m a (t + 1)) (steps I (pos m a t)).
Proof. intros A T. destruct (moves I m a t A T) as [|[]]; [now left|now right]. Qed.

(** Distances that are 0 at the goal, and fall by at most 1 along an edge, are never too long. *)
Section Distances.
  Variables (I : instance) (H : hints).

  Definition is_consistent (a : agent) :=
    let left := distance H a in
    (left (goal I a) =? 0) &&
    throughout (fuel H) (fun u => let least := left u - 1 in forallb (fun v => least <=? left v) (successors I u))
      0 (vertices I - 1).

  Definition is_admissible (m : motion I) :=
    forall a t, In a (agents I) -> 0 <= t -> distance H a (pos m a t) <= Z.max 0 (arrival m a - t).

  Lemma consistent_is_admissible m : (forall a, In a (agents I) -> is_consistent a = true) -> is_admissible m.
  Proof.
    intros consistent a t listed. destruct (andb_prop _ _ (consistent a listed)) as [zero falls].
    remember (Z.to_nat (arrival m a - t)) as n eqn:E. revert t E. induction n; intros t E T.
    - rewrite ends by (easy || lia). lia.
    - specialize (IHn (t + 1)). destruct (moves I m a t listed T) as [->|[? next]]; [lia|].
      apply throughout_sound with (t := pos m a t) in falls; [|lia].
      rewrite forallb_forall in falls. specialize (falls _ next). lia.
  Qed.
End Distances.
