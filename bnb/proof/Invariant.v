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

Lemma in_forget n m d t : In (m, d) (forget n t) <-> In (m, d) t /\ m <> n.
Proof. unfold forget. now rewrite filter_In, negb_true_iff, N.eqb_neq. Qed.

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

Definition wanted (s : state) (x : solution P) : Prop := beats P eps (incumbent s) x /\ unwaived P (waived s) x.

(** The node is open, in flight or deferred, with this bound. *)
Definition kept (s : state) (n : id) (b : option Z) : Prop :=
  (exists p, find n (live s) = Some (b, p)) \/ In (n, b) (deferred s).

(** A kept node of the kind [Q] holds a solution at least as good as [x]. *)
Definition matched (s : state) (Q : id -> Prop) (x : solution P) : Prop :=
  exists n b y, kept s n b /\ holds P n y /\ cost P y <= cost P x /\ Q n.

(** The paper's invariant. *)
Definition covered (s : state) : Prop := forall x, wanted s x -> matched s (fun _ => True) x.

Definition leads_to (m n : id) : Prop := n = m \/ distance P n < distance P m.

(** A node in the table is kept itself, or has handed its solutions on to kept nodes that are nearer. *)
Definition backed (s : state) : Prop :=
  forall m d, In (m, d) (remembered s) ->
    use P <> Unused /\ has_depth P m d /\ forall x, wanted s x -> holds P m x -> matched s (leads_to m) x.

Definition below (b : option Z) (x : solution P) : Prop := match b with Some v => v <= cost P x | None => True end.

Definition bounded (s : state) : Prop := forall n b x, kept s n b -> wanted s x -> holds P n x -> below b x.

Definition waiting (history : list event) (l : ledger) : Prop :=
  forall p c, In c (children p history) -> exists b, find c l = Some (b, Waiting p).

Record invariant (history : list event) (s : state) : Prop := {
  inv_covered : covered s;
  inv_backed : backed s;
  inv_bounded : bounded s;
  inv_floor : forall x, beats P eps (incumbent s) x -> below (floor s) x;
  inv_waiting : waiting history (live s);
  inv_incumbent : incumbent s = last_incumbent history;
  inv_waived : waived s = least_waived history;
  inv_attained : forall v, incumbent s = Some v -> exists x, cost P x = v
}.

Lemma wanted_better s x y : wanted s x -> cost P y <= cost P x -> wanted s y.
Proof. unfold wanted. destruct (incumbent s), (waived s); simpl; lia. Qed.

Lemma below_lift b v x : below b x -> v <= cost P x -> below (Some (lift b v)) x.
Proof. destruct b; simpl; lia. Qed.

Lemma whole_covers s : live s = live initial -> covered s.
Proof.
  intros L x _. exists whole, None, x. split; [left; rewrite L; now exists InFlight|].
  split; [apply whole_holds|split; [lia|easy]].
Qed.

Lemma whole_bounded s : live s = live initial -> deferred s = [] -> bounded s.
Proof. unfold bounded, kept. intros -> -> n b x [[p F]|[]] _ _. now apply find_in in F as [[= _ <- _]|[]]. Qed.

Lemma initial_invariant : invariant [] initial.
Proof. split; try easy; [now apply whole_covers|now apply whole_bounded]. Qed.

(** * What the checker's tests establish *)

Lemma supported_sound h s test x :
  invariant h s -> supported s test = true -> beats P eps (incumbent s) x -> exists b, test b = true /\ below b x.
Proof.
  intros I S Beats. apply orb_true_iff in S as [S|S]; [exists (floor s); split; [easy|now apply I]|].
  apply andb_true_iff in S as [S G]. apply andb_true_iff in S as [L D]. rewrite forallb_forall in L, D.
  assert (unwaived P (waived s) x \/ exists b, test b = true /\ below b x) as [U|]; [| |easy].
  { destruct (waived s) as [w|]; [|now left]. destruct (Z.lt_ge_cases (cost P x) w); [now left|right; now exists (Some w)]. }
  assert (W : wanted s x) by easy. destruct (inv_covered _ _ I x W) as (n & b & y & K & H & C & _). exists b. split.
  - destruct K as [[p F]|K]; [exact (L _ (find_in _ _ _ F))|exact (D _ K)].
  - pose proof (inv_bounded _ _ I n b y K (wanted_better _ _ _ W C) H). destruct b; simpl in *; lia.
Qed.

Lemma proven_sound h s v x : invariant h s -> proven s v = true -> beats P eps (incumbent s) x -> v <= cost P x.
Proof. intros I S W. destruct (supported_sound _ _ _ _ I S W) as ([b|] & T & B); simpl in *; lia. Qed.

Lemma hopeless_sound s b x : hopeless eps s b = true -> below b x -> ~ beats P eps (incumbent s) x.
Proof. unfold hopeless. destruct (incumbent s), b; simpl; lia. Qed.

Lemma is_waived_sound s b x : is_waived s b = true -> below b x -> ~ unwaived P (waived s) x.
Proof. unfold is_waived. destruct (waived s), b; simpl; lia. Qed.

Lemma settled_sound h s x : invariant h s -> settled eps s = true -> ~ beats P eps (incumbent s) x.
Proof. intros I S W. destruct (supported_sound _ _ _ _ I S W) as (b & T & B). exact (hopeless_sound _ _ _ T B W). Qed.

Lemma report_exact h s d next x :
  invariant h s -> report eps s d = Ok next -> beats P eps (incumbent s) x -> d <= cost P x.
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

(** The event is no incumbent, no waiver and no part of a branching. *)
Lemma ignore_event e h s :
  last_incumbent (e :: h) = last_incumbent h -> least_waived (e :: h) = least_waived h ->
  (forall p, children p (e :: h) = children p h) -> invariant h s -> invariant (e :: h) s.
Proof. intros L V C []. split; try easy; try congruence. intros p c. rewrite C. auto. Qed.

Lemma lift_floor h s v r :
  invariant h s -> (forall x, beats P eps (incumbent s) x -> v <= cost P x) -> invariant h (with_floor s v r).
Proof. intros [] V. split; try easy. intros x W. apply below_lift; auto. Qed.

Lemma report_keeps h s d next : invariant h s -> report eps s d = Ok next -> invariant h next.
Proof.
  intros I R. pose proof (fun x => report_exact _ _ _ _ x I R). unfold report in R. passed R. now apply lift_floor.
Qed.

(** No node has gone, and no further solution is wanted. *)
Lemma still_matched h s next :
  invariant h s -> (forall n b, kept s n b -> exists a, kept next n a) -> (forall x, wanted next x -> wanted s x) ->
  incl (remembered next) (remembered s) -> covered next /\ backed next.
Proof.
  intros [C T] K W R. assert (M : forall Q x, matched s Q x -> matched next Q x).
  { intros Q x (n & b & y & Kept & H). destruct (K n b Kept) as [a A]. now exists n, a, y. }
  split; [intros x X; auto|]. intros m d In. destruct (T m d (R _ In)) as (? & ? & ?). auto 6.
Qed.

Definition usable (x : option entry) : Prop := match x with Some (_, Waiting _) => False | _ => True end.

Lemma put_keeps h s n b p :
  invariant h s -> usable (find n (live s)) -> (forall x, wanted s x -> holds P n x -> below b x) ->
  invariant h (with_live s (put n (b, p) (live s))).
Proof.
  intros I U V. destruct (still_matched h s (with_live s (put n (b, p) (live s))) I); try easy.
  { intros m a K. unfold kept; simpl. rewrite find_put. destruct (N.eqb n m); eauto. }
  destruct I as [_ _ B F Wt]. split; try easy.
  - intros m a x [[q K]|K]; simpl in *; [|apply B; now right]. rewrite find_put in K.
    destruct (N.eqb_spec n m) as [<-|]; [injection K as <- _; apply V|apply B; left; eauto].
  - intros q c K. simpl. rewrite find_put. destruct (Wt q c K) as [a A].
    destruct (N.eqb_spec n c) as [->|]; [now rewrite A in U|eauto].
Qed.

Lemma found_bounded h s n b p x :
  invariant h s -> find n (live s) = Some (b, p) -> wanted s x -> holds P n x -> below b x.
Proof. intros I F. apply I. left. eauto. Qed.

Lemma kept_drop s n m b : m <> n -> kept s m b -> kept (with_live s (drop n (live s))) m b.
Proof. unfold kept; simpl. rewrite find_drop. now destruct (N.eqb_spec n m) as [->|]. Qed.

(** The node [k] may take over from [n]. It must be nearer, unless no other node can be dropped for [n] any more. *)
Definition succeeds (s : state) (n k : id) : Prop :=
  use P <> Unused -> leads_to n k \/ distance P k <= distance P n /\ forall d, ~ In (n, d) (remembered s).

(** A node may go if each solution of it that matters is matched elsewhere. *)
Lemma drop_keeps h s n :
  invariant h s -> usable (find n (live s)) ->
  (forall x, wanted s x -> holds P n x -> matched (with_live s (drop n (live s))) (succeeds s n) x) ->
  invariant h (with_live s (drop n (live s))).
Proof.
  intros [C T B F Wt] U V.
  assert (M : forall Q R : id -> Prop, (forall k, Q k -> R k) -> (forall k, Q n -> succeeds s n k -> R k) ->
              forall x, wanted s x -> matched s Q x -> matched (with_live s (drop n (live s))) R x).
  { intros Q R Same Next x W (m & a & y & K & H & L & Qm). destruct (N.eq_dec m n) as [->|].
    - destruct (V y (wanted_better _ _ _ W L) H) as (k & b & z & ? & ? & ? & ?).
      exists k, b, z. repeat split; auto; lia.
    - exists m, a, y. auto using kept_drop. }
  split; try easy.
  - intros x W. now apply (M (fun _ => True)), C.
  - intros m d In. destruct (T m d In) as (Used & Depth & Held). repeat split; [easy..|]. intros x W H.
    apply (M (leads_to m)); auto. unfold leads_to. intros k Near S.
    destruct (S Used) as [[->|]|[? Out]]; [easy|destruct Near as [->|]; right; lia|].
    destruct Near as [->|]; [now destruct (Out d)|right; lia].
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
  intros I. destruct (still_matched h s (with_live s (release n (live s))) I); try easy.
  { intros m a K. exists a. now apply kept_release. }
  destruct I as [_ _ B F Wt]. split; try easy.
  - intros m a x K. apply B. now apply kept_release in K.
  - intros q c; simpl. destruct (N.eqb n q) eqn:E; [easy|]. intros K. destruct (Wt q c K) as [a A].
    exists a. rewrite find_release, A. unfold wake, waits_for; simpl. now rewrite N.eqb_sym, E.
Qed.

Lemma defer_keeps h s n b p :
  invariant h s -> find n (live s) = Some (b, p) -> invariant h (with_deferred s ((n, b) :: deferred s)).
Proof.
  intros I F. destruct (still_matched h s (with_deferred s ((n, b) :: deferred s)) I); try easy.
  { intros m a K. exists a. unfold kept in *; simpl. tauto. }
  destruct I as [_ _ B]. split; try easy.
  intros m a x [K|[[= <- <-]|K]]; apply B; unfold kept; eauto.
Qed.

(** A node may go if it is kept as a deferred one. *)
Lemma set_aside_keeps h s n b p :
  invariant h s -> find n (live s) = Some (b, p) -> usable (Some (b, p)) ->
  invariant h (with_live (with_deferred s ((n, b) :: deferred s)) (drop n (live s))).
Proof.
  intros I F U. apply (drop_keeps h _ n (defer_keeps _ _ _ _ _ I F)); simpl; [now rewrite F|].
  intros x _ H. exists n, b, x. split; [right; now left|]. split; [easy|]. split; [lia|]. now do 2 left.
Qed.

Lemma forget_keeps h s n : invariant h s -> invariant h (with_table s (forget n (remembered s))).
Proof. intros [C T]. split; try easy. intros m d In. apply in_forget in In as [In _]. exact (T m d In). Qed.

(** The dominator's solutions are with kept nodes that are no further than it is, and so not with the dropped node. *)
Lemma dominate_keeps h s n depth m :
  invariant h s -> usable (find n (live s)) -> (forall d, ~ In (n, d) (remembered s)) ->
  stands m depth (remembered s) = true ->
  (forall x, wanted s x -> holds P n x -> exists y, holds P m y /\ cost P y <= cost P x) ->
  has_depth P n depth -> (use P = BySteps -> distance P m <= distance P n) ->
  invariant h (with_live s (drop n (live s))).
Proof.
  intros I U Out S Good Depth Steps. apply existsb_exists in S as ([k d] & In & S). simpl in S.
  apply andb_true_iff in S as [->%N.eqb_eq Deep%N.leb_le]. destruct (inv_backed _ _ I m d In) as (Used & Own & Held).
  assert (Near : distance P m <= distance P n).
  { unfold has_depth in *. destruct (use P); [easy|rewrite Depth, Own by easy; lia|auto]. }
  apply drop_keeps; [easy..|]. intros x W H. destruct (Good x W H) as (y & Y & L).
  destruct (Held y (wanted_better _ _ _ W L) Y) as (k & b & z & K & Z & C & Leads).
  exists k, b, z. split; [apply kept_drop; [|easy]|split; [easy|split; [lia|right; split; [|easy]]]].
  - intros ->. destruct Leads as [->|]; [now destruct (Out d)|lia].
  - destruct Leads as [->|]; lia.
Qed.

(** * Every step *)

Theorem step_keeps h s e next :
  invariant h s -> obligation P eps h e -> step eps s e = Ok next -> invariant (e :: h) next.
Proof.
  intros I O S. unfold obligation in O. rewrite <- (inv_incumbent _ _ I), <- (inv_waived _ _ I) in O.
  destruct e as [| n p b | n | n b | n | n | n | n | n | f | v | b | d | count | r v b | v | n d | n | n d m
                 | n | name r v b | name];
    cbn [step] in S; passed S; try (apply ignore_event; [reflexivity|reflexivity|reflexivity|]).
  - (* Start *) easy.
  - (* Child *)
    apply andb_true_iff in Test as [_ Fresh].
    destruct (put_keeps h s n (Some b) (Waiting p) I) as [? ? ? ? Wt]; [now destruct (find n (live s))|exact O|].
    split; try easy. intros q c; simpl. destruct (N.eqb_spec p q) as [<-|]; [intros [<-|]|]; try now apply Wt.
    rewrite find_put, N.eqb_refl. eauto.
  - (* Select *) apply put_keeps; [easy|now rewrite Found|eauto using found_bounded].
  - (* Raise *) apply put_keeps; [easy|now rewrite Found|exact O].
  - (* Refile *) apply put_keeps; [easy|now rewrite Found|eauto using found_bounded].
  - (* Close *)
    apply (release_keeps h (with_live s (drop n (live s)))), drop_keeps; [easy|now rewrite Found|].
    intros x W H. destruct (O x W H) as (c & y & K & Y & L & Near). destruct (inv_waiting _ _ I n c K) as [b B].
    exists c, b, y. split; [apply kept_drop; [congruence|left; eauto]|]. repeat split; auto. left. right. auto.
  - (* Discard *) apply drop_keeps; [easy|now rewrite Found|]. intros x W H. now destruct (O x W).
  - (* Prune *)
    apply drop_keeps; [easy|now rewrite Found|]. intros x W H. pose proof (found_bounded _ _ _ _ _ _ I Found W H) as B.
    apply orb_true_iff in Test as [T|T]; [destruct (hopeless_sound _ _ _ T B)|destruct (is_waived_sound _ _ _ T B)];
      apply W.
  - (* Defer *) now apply (set_aside_keeps _ _ _ _ _ I Found).
  - (* Restart *)
    destruct (lift_floor h s f None I) as [_ _ _ ? Wt]; [eauto using proven_sound|]. split; try easy.
    + now apply whole_covers.
    + now apply whole_bounded.
    + intros p c K. destruct (Wt p c K) as [b B]. simpl in B. now destruct (live s).
  - (* Incumbent *)
    assert (Still : forall x, beats P eps (Some v) x -> beats P eps (incumbent s) x)
      by (destruct (incumbent s); simpl in *; lia).
    set (next := State _ _ _ _ _ _ _). assert (Fewer : forall x, wanted next x -> wanted s x) by (intros x []; split; auto).
    destruct (still_matched h s next I); [eauto|easy|easy|]. destruct I as [_ _ B F]. split; try easy.
    + intros n b x K W. exact (B n b x K (Fewer x W)).
    + intros x W. exact (F x (Still x W)).
    + now intros ? [= <-].
  - (* GlobalBound *) now apply lift_floor.
  - (* DualBound *) eauto using report_keeps.
  - (* Census *) easy.
  - (* Finish *) destruct b; [eauto using report_keeps|now passed S].
  - (* Waive *)
    set (next := State _ _ _ _ _ _ _). assert (Fewer : forall x, wanted next x -> wanted s x).
    { intros x [B U]. split; [easy|]. simpl in U. destruct (waived s); simpl in *; lia. }
    destruct (still_matched h s next I); [eauto|easy|easy|]. destruct I as [_ _ B]. split; try easy.
    + intros n b x K W. exact (B n b x K (Fewer x W)).
    + simpl. congruence.
  - (* Remember *)
    destruct (forget_keeps h s n I) as [C T]. split; try easy. intros m depth [[= <- <-]|In]; [|exact (T m depth In)].
    repeat split; try apply O. intros x _ H. exists n, a, x. split; [left; eauto|]. split; [easy|]. split; [lia|now left].
  - (* Forget *) now apply forget_keeps.
  - (* Dominate *)
    destruct O as (Good & Depth & Steps).
    apply (dominate_keeps h _ n d m (forget_keeps h s n I)); try easy; simpl; [now rewrite Found|].
    now intros ? [_ []]%in_forget.
  - (* GiveUp *)
    destruct (release_keeps h _ n (set_aside_keeps _ _ _ _ _ I Found Logic.I)). now split.
  - (* Pause *) easy.
  - (* Resume *) easy.
Qed.

End Invariant.
