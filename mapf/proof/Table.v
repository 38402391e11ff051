(** Lists filed under integers, in a digital search tree. *)
From Mapf Require Export Lists.

Section Table.
  Context {A : Type}.

  Inductive table := Empty | Node (key : Z) (items : list A) (even odd : table).

  Fixpoint lookup_by (bits k : Z) (t : table) : list A :=
    match t with
    | Empty => []
    | Node key items even odd =>
      if k =? key then items else lookup_by (Z.div2 bits) k (if Z.odd bits then odd else even)
    end.

  Fixpoint update_by (bits k : Z) (f : list A -> list A) (t : table) : table :=
    match t with
    | Empty => Node k (f []) Empty Empty
    | Node key items even odd =>
        if k =? key then Node key (f items) even odd
        else if Z.odd bits then Node key items even (update_by (Z.div2 bits) k f odd)
        else Node key items (update_by (Z.div2 bits) k f even) odd
    end.

  Definition lookup k := lookup_by k k.
  Definition update k := update_by k k.

  Lemma lookup_update k k' f t : lookup k (update k' f t) = if k =? k' then f (lookup k t) else lookup k t.
  Proof.
    unfold lookup, update. destruct (Z.eqb_spec k k') as [<-|].
    - generalize k at 1 3 5. induction t; intros bits; simpl; [now rewrite Z.eqb_refl|].
      destruct (k =? key) eqn:E, (Z.odd bits) eqn:O; simpl; rewrite E, ?O; auto.
    - generalize k at 1 3. generalize k' at 1. induction t; intros bits' bits; simpl.
      + destruct (Z.eqb_spec k k'), (Z.odd bits); easy.
      + destruct (k' =? key) eqn:?, (Z.odd bits'); simpl; destruct (k =? key) eqn:?, (Z.odd bits); auto; lia.
  Qed.

  (** Files each item under its key. *)
  Definition index (key : A -> Z) (l : list A) : table := fold_left (fun t x => update (key x) (cons x) t) l Empty.

  Lemma lookup_index key l k : lookup k (index key l) = filter (fun x => k =? key x) (rev l).
  Proof.
    unfold index. rewrite <- fold_left_rev_right. induction (rev l); simpl; [easy|]. now rewrite lookup_update, IHl0.
  Qed.

  Lemma in_index key l k x : In x (lookup k (index key l)) <-> In x l /\ k = key x.
  Proof. now rewrite lookup_index, filter_In, <- in_rev, Z.eqb_eq. Qed.

  Lemma sum_index f key l k : (forall x, 0 <= f x) -> sum f (lookup k (index key l)) <= sum f l.
  Proof.
    intros H. rewrite lookup_index, sum_filter, sum_rev. apply sum_le. intros x _. now destruct (k =? key x).
  Qed.

  (** The states of a search at one time: items by vertex. *)
  Definition frontier := list (Z * list A).

  Fixpoint entries (t : table) (rest : frontier) : frontier :=
    match t with
    | Empty => rest
    | Node key items even odd => (key, items) :: entries even (entries odd rest)
    end.

  Lemma entries_keep e t : forall rest, In e rest -> In e (entries t rest).
  Proof. induction t; simpl; auto. Qed.

  Lemma entries_have k t : forall bits rest x, In x (lookup_by bits k t) -> In (k, lookup_by bits k t) (entries t rest).
  Proof.
    induction t; simpl; intros bits rest x; [easy|].
    destruct (Z.eqb_spec k key) as [->|]; [auto|]. destruct (Z.odd bits); eauto using entries_keep.
  Qed.

  (** The next frontier: `expand` gives the items that follow from an entry, and `keep` adds one to those of its
      vertex, unless it is redundant there. *)
  Variables (keep : list A -> A -> list A) (expand : Z -> list A -> frontier).

  Definition file (t : table) (e : Z * list A) :=
    match snd e with [] => t | items => update (fst e) (fold_left keep items) t end.

  Definition advance (now : frontier) : frontier :=
    entries (fold_left (fun t e => fold_left file (expand (fst e) (snd e)) t) now Empty) [].

  Variable good : A -> Prop.
  Hypothesis keep_good : forall l x, good x \/ Exists good l -> Exists good (keep l x).

  Definition has (k : Z) (f : frontier) := exists items, In (k, items) f /\ Exists good items.

  Lemma fold_reaches {S X} (step : S -> X -> S) (P : S -> Prop) (x : X) :
    (forall s y, P s -> P (step s y)) -> (forall s, P (step s x)) -> forall l s, P s \/ In x l ->
      P (fold_left step l s).
  Proof. intros stays reaches. induction l; simpl; intros s H; [tauto|]. apply IHl. intuition (subst; auto). Qed.

  Lemma fold_stays {S X} (step : S -> X -> S) (P : S -> Prop) :
    (forall s y, P s -> P (step s y)) -> forall l s, P s -> P (fold_left step l s).
  Proof. induction l; simpl; auto. Qed.

  Lemma advance_has now k items k' : In (k, items) now -> has k' (expand k items) -> has k' (advance now).
  Proof.
    intros here (next & there & (x & listed & is_good)%Exists_exists).
    set (P t := Exists good (lookup k' t)).
    assert (stays : forall t e, P t -> P (file t e)).
    { unfold P, file. intros t [j [|y l]] H; [easy|]. cbn [fst snd]. rewrite lookup_update.
      destruct (k' =? j); [|easy]. apply fold_stays; auto. }
    unfold advance. set (t := fold_left _ now Empty). assert (found : P t).
    { apply fold_reaches with (x := (k, items)); [intros; now apply fold_stays| |now right].
      intros s. apply fold_reaches with (x := (k', next)); auto.
      intros s'. unfold P, file. cbn [fst snd]. destruct next; [easy|]. rewrite lookup_update, Z.eqb_refl.
      apply fold_reaches with (x := x); auto. }
    exists (lookup k' t). split; [|easy]. apply Exists_exists in found as (y & ? & _). eapply entries_have; eauto.
  Qed.
End Table.

Arguments table : clear implicits.
Arguments frontier : clear implicits.
