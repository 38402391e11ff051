(** Each step that the checker accepts within one solve keeps the invariant. *)

From Coq Require Import Lia.
From Bnb Require Export Obligations.

Lemma find_drop n m l : find m (drop n l) = if N.eqb n m then None else find m l.
Proof.
  induction l as [|[k x] l IH]; simpl; [now destruct (N.eqb n m)|].
  destruct (N.eqb_spec k n); simpl; rewrite IH; destruct (N.eqb_spec n m), (N.eqb_spec k m); congruence.
Qed.

Lemma find_put n m x l : find m (put n x l) = if N.eqb n m then Some x else find m l.
Proof. simpl. rewrite find_drop. now destruct (N.eqb n m). Qed.

Lemma find_release p m l : find m (release p l) = option_map (wake p) (find m l).
Proof. induction l as [|[k x] l IH]; simpl; [easy|]. now destruct (N.eqb k m). Qed.

Lemma find_in n x l : find n l = Some x -> In (n, x) l.
Proof.
  induction l as [|[k y] l IH]; simpl; [easy|]. destruct (N.eqb_spec k n); [left; congruence|auto].
Qed.

Lemma wake_bound p x : fst (wake p x) = fst x.
Proof. unfold wake. now destruct (waits_for p x). Qed.

Lemma open_found s n b : open_bound s n = Ok b -> find n (live s) = Some (b, Open).
Proof. unfold open_bound. destruct (find n (live s)) as [[? []]|]; try easy. now intros [= <-]. Qed.

Lemma flight_found s n b : flight_bound s n = Ok b -> find n (live s) = Some (b, InFlight).
Proof. unfold flight_bound. destruct (find n (live s)) as [[? []]|]; try easy. now intros [= <-]. Qed.

Lemma unexpanded_found s n b : unexpanded_bound s n = Ok b -> find n (live s) = Some (b, InFlight).
Proof.
  unfold unexpanded_bound. destruct (flight_bound s n) eqn:F; [|easy]. destruct (negb _); [|easy].
  intros [= <-]. now apply flight_found.
Qed.

Lemma same_eq a b : same a b = true -> a = b.
Proof. destruct a, b; simpl; try easy. intros. f_equal. lia. Qed.

(** Turns "the step was accepted" into the tests that it passed. *)
Ltac passed H :=
  repeat match type of H with
  | (if ?test then _ else Broken _) = Ok _ => let T := fresh "Test" in destruct test eqn:T; [|discriminate]
  | match ?lookup with Ok _ => _ | Broken _ => _ end = Ok _ =>
      let F := fresh "Found" in destruct lookup eqn:F; [|discriminate];
      first [apply open_found in F | apply flight_found in F | apply unexpanded_found in F]
  | Ok _ = Ok _ => injection H as <-
  end.

#[local] Opaque put.

Section Invariant.
Variables (P : problem) (eps : Z).
Hypothesis eps_nonnegative : 0 <= eps.

Local Notation wanted s := (beats P eps (incumbent s)).

(** The node is open, in flight or deferred, with this bound. *)
Definition kept (s : state) (n : id) (b : option Z) : Prop :=
  (exists p, find n (live s) = Some (b, p)) \/ In (n, b) (deferred s).

(** The paper's invariant. *)
Definition covered (s : state) : Prop :=
  forall x, wanted s x -> exists n b y, kept s n b /\ holds P n y /\ cost P y <= cost P x.

Definition below (b : option Z) (x : solution P) : Prop := match b with Some v => v <= cost P x | None => True end.

Definition bounded (s : state) : Prop := forall n b x, kept s n b -> wanted s x -> holds P n x -> below b x.

Definition waiting (history : list event) (l : ledger) : Prop :=
  forall p c, In c (children p history) -> exists b, find c l = Some (b, Waiting p).

Record invariant (history : list event) (s : state) : Prop := {
  inv_covered : covered s;
  inv_bounded : bounded s;
  inv_floor : forall x, wanted s x -> below (floor s) x;
  inv_waiting : waiting history (live s);
  inv_incumbent : incumbent s = last_incumbent history;
  inv_attained : forall v, incumbent s = Some v -> exists x, cost P x = v
}.

Lemma beats_better best x y : beats P eps best x -> cost P y <= cost P x -> beats P eps best y.
Proof. destruct best; simpl; lia. Qed.

Lemma below_lift b v x : below b x -> v <= cost P x -> below (Some (lift b v)) x.
Proof. destruct b; simpl; lia. Qed.

Lemma initial_invariant : invariant [] initial.
Proof.
  split; try easy.
  - intros x _. exists whole, None, x. split; [left; now exists InFlight|]. split; [apply whole_holds|lia].
  - intros n b x [[p F]|[]] _ _. apply find_in in F as [[= _ <- _]|[]]. easy.
Qed.

(** * What the checker's tests establish *)

Lemma supported_sound h s test x :
  invariant h s -> supported s test = true -> wanted s x -> exists b, test b = true /\ below b x.
Proof.
  intros I S W. apply orb_true_iff in S as [S|S]; [exists (floor s); split; [easy|now apply I]|].
  apply andb_true_iff in S as [L D]. rewrite forallb_forall in L, D.
  destruct (inv_covered _ _ I x W) as (n & b & y & K & H & C). exists b. split.
  - destruct K as [[p F]|K]; [exact (L _ (find_in _ _ _ F))|exact (D _ K)].
  - pose proof (inv_bounded _ _ I n b y K (beats_better _ _ _ W C) H). destruct b; simpl in *; lia.
Qed.

Lemma proven_sound h s v x : invariant h s -> proven s v = true -> wanted s x -> v <= cost P x.
Proof. intros I S W. destruct (supported_sound _ _ _ _ I S W) as ([b|] & T & B); simpl in *; lia. Qed.

Lemma hopeless_sound s b x : hopeless eps s b = true -> below b x -> ~ wanted s x.
Proof. unfold hopeless. destruct (incumbent s), b; simpl; lia. Qed.

Lemma settled_sound h s x : invariant h s -> settled eps s = true -> ~ wanted s x.
Proof. intros I S W. destruct (supported_sound _ _ _ _ I S W) as (b & T & B). exact (hopeless_sound _ _ _ T B W). Qed.

Lemma report_exact h s d next x : invariant h s -> report eps s d = Ok next -> wanted s x -> d <= cost P x.
Proof.
  unfold report. intros I R W. passed R. apply andb_true_iff in Test as [_ T]. apply orb_true_iff in T as [T|T].
  - eapply proven_sound; eauto.
  - now destruct (settled_sound _ _ x I T).
Qed.

Lemma report_sound h s d next x : invariant h s -> report eps s d = Ok next -> d - eps <= cost P x.
Proof.
  intros I R. pose proof (report_exact _ _ _ _ x I R) as E. unfold report in R. passed R.
  apply andb_true_iff in Test as [T _]. destruct (incumbent s); simpl in *; lia.
Qed.

(** * The ways in which a step changes the state *)

(** The event is neither an incumbent nor a part of a branching. *)
Lemma ignore_event e h s :
  last_incumbent (e :: h) = last_incumbent h -> (forall p, children p (e :: h) = children p h) ->
  invariant h s -> invariant (e :: h) s.
Proof. intros L C []. split; try easy; [|congruence]. intros p c. rewrite C. auto. Qed.

Lemma lift_floor h s v r :
  invariant h s -> (forall x, wanted s x -> v <= cost P x) ->
  invariant h (State (live s) (deferred s) (incumbent s) (Some (lift (floor s) v)) r).
Proof. intros [] V. split; try easy. intros x W. apply below_lift; auto. Qed.

Lemma report_keeps h s d next : invariant h s -> report eps s d = Ok next -> invariant h next.
Proof.
  intros I R. pose proof (fun x => report_exact _ _ _ _ x I R). unfold report in R. passed R. now apply lift_floor.
Qed.

Definition usable (x : option entry) : Prop := match x with Some (_, Waiting _) => False | _ => True end.

Lemma put_keeps h s n b p :
  invariant h s -> usable (find n (live s)) -> (forall x, wanted s x -> holds P n x -> below b x) ->
  invariant h (with_live s (put n (b, p) (live s))).
Proof.
  intros [C B F Wt] U V. split; try easy.
  - intros x W. destruct (C x W) as (m & a & y & K & H). unfold kept; simpl. destruct (N.eqb n m) eqn:E.
    + exists m, b, y. rewrite find_put, E. eauto.
    + exists m, a, y. now rewrite find_put, E.
  - intros m a x [[q K]|K]; simpl in *; [|apply B; now right]. rewrite find_put in K.
    destruct (N.eqb_spec n m) as [<-|]; [injection K as <- _; apply V|apply B; left; eauto].
  - intros q c K. simpl. rewrite find_put. destruct (Wt q c K) as [a A].
    destruct (N.eqb_spec n c) as [->|]; [now rewrite A in U|eauto].
Qed.

Lemma found_bounded h s n b p x :
  invariant h s -> find n (live s) = Some (b, p) -> wanted s x -> holds P n x -> below b x.
Proof. intros I F. apply I. left. eauto. Qed.

(** A node may go if each solution of it that matters is matched elsewhere. *)
Lemma drop_keeps h s n :
  invariant h s -> usable (find n (live s)) ->
  (forall x, wanted s x -> holds P n x ->
     exists m b y, kept (with_live s (drop n (live s))) m b /\ holds P m y /\ cost P y <= cost P x) ->
  invariant h (with_live s (drop n (live s))).
Proof.
  intros [C B F Wt] U V. split; try easy.
  - intros x W. destruct (C x W) as (m & a & y & K & H & L). destruct (N.eqb n m) eqn:E.
    + apply N.eqb_eq in E as <-. destruct (V y (beats_better _ _ _ W L) H) as (m & b & z & ? & ? & ?).
      exists m, b, z. repeat split; auto; lia.
    + exists m, a, y. unfold kept; simpl. now rewrite find_drop, E.
  - intros m a x [[q K]|K]; simpl in *; apply B; [left|now right]. rewrite find_drop in K.
    destruct (N.eqb n m); [easy|eauto].
  - intros q c K. simpl. rewrite find_drop. destruct (Wt q c K) as [a A].
    destruct (N.eqb_spec n c) as [->|]; [now rewrite A in U|eauto].
Qed.

Lemma kept_release s p n b : kept (with_live s (release p (live s))) n b <-> kept s n b.
Proof.
  unfold kept; simpl. rewrite find_release. destruct (find n (live s)) as [[a q]|]; simpl; [|easy].
  unfold wake. destruct (waits_for p (a, q)); [|easy].
  split; (intros [[r [= -> _]]|D]; [left; eauto|now right]).
Qed.

Lemma release_keeps h s n : invariant h s -> invariant (Close n :: h) (with_live s (release n (live s))).
Proof.
  intros [C B F Wt]. split; try easy.
  - intros x W. destruct (C x W) as (m & a & y & K). exists m, a, y. now rewrite kept_release.
  - intros m a x K. apply B. now apply kept_release in K.
  - intros q c; simpl. destruct (N.eqb n q) eqn:E; [easy|]. intros K. destruct (Wt q c K) as [a A].
    exists a. rewrite find_release, A. unfold wake, waits_for; simpl. now rewrite N.eqb_sym, E.
Qed.

Lemma remember_keeps h s n b p :
  invariant h s -> find n (live s) = Some (b, p) ->
  invariant h (State (live s) ((n, b) :: deferred s) (incumbent s) (floor s) (reported s)).
Proof.
  intros [C B] F. split; try easy.
  - intros x W. destruct (C x W) as (m & a & y & K & H). exists m, a, y. unfold kept in *; simpl. tauto.
  - intros m a x [K|[[= <- <-]|K]]; apply B; unfold kept; eauto.
Qed.

(** * Every step *)

Theorem step_keeps h s e next :
  invariant h s -> obligation P eps h e -> step eps s e = Ok next -> invariant (e :: h) next.
Proof.
  intros I O S. unfold obligation in O. rewrite <- (inv_incumbent _ _ I) in O.
  destruct e as [| n p b | n | n b | n | n | n | n | n | f | v | b | d | count | r v b];
    cbn [step] in S; passed S; try (apply ignore_event; [reflexivity|reflexivity|]).
  - (* Start *) easy.
  - (* Child *)
    apply andb_true_iff in Test as [_ Fresh].
    destruct (put_keeps h s n (Some b) (Waiting p) I) as [? ? ? Wt]; [now destruct (find n (live s))|exact O|].
    split; try easy. intros q c; simpl. destruct (N.eqb_spec p q) as [<-|]; [intros [<-|]|]; try now apply Wt.
    rewrite find_put, N.eqb_refl. eauto.
  - (* Select *) apply put_keeps; [easy|now rewrite Found|eauto using found_bounded].
  - (* Raise *) apply put_keeps; [easy|now rewrite Found|exact O].
  - (* Refile *) apply put_keeps; [easy|now rewrite Found|eauto using found_bounded].
  - (* Close *)
    apply (release_keeps h (with_live s (drop n (live s)))), drop_keeps; [easy|now rewrite Found|].
    intros x W H. destruct (O x W H) as (c & y & K & Y). destruct (inv_waiting _ _ I n c K) as [b B].
    exists c, b, y. split; [left|easy]. simpl. rewrite find_drop. destruct (N.eqb_spec n c); [congruence|eauto].
  - (* Discard *) apply drop_keeps; [easy|now rewrite Found|]. intros x W H. now destruct (O x W).
  - (* Prune *)
    apply drop_keeps; [easy|now rewrite Found|]. intros x W H.
    destruct (hopeless_sound s a x); eauto using found_bounded.
  - (* Defer *)
    apply (drop_keeps h _ n (remember_keeps _ _ _ _ _ I Found)); simpl; [now rewrite Found|].
    intros x _ H. exists n, a, x. split; [right; now left|split; [easy|lia]].
  - (* Restart *)
    destruct (lift_floor h s f None I) as [_ _ ? Wt]; [eauto using proven_sound|]. split; try easy.
    + intros x _. now apply initial_invariant.
    + intros n b x K _. now apply initial_invariant.
    + intros p c K. destruct (Wt p c K) as [b B]. simpl in B. now destruct (live s).
  - (* Incumbent *)
    assert (Still : forall x, beats P eps (Some v) x -> wanted s x) by (destruct (incumbent s); simpl in *; lia).
    destruct I as [C B F]. split; try easy.
    + intros x W. exact (C x (Still x W)).
    + intros n b x K W. exact (B n b x K (Still x W)).
    + intros x W. exact (F x (Still x W)).
    + now intros ? [= <-].
  - (* GlobalBound *) now apply lift_floor.
  - (* DualBound *) eauto using report_keeps.
  - (* Census *) easy.
  - (* Finish *) destruct b; [eauto using report_keeps|now passed S].
Qed.

End Invariant.
