(** What follows when the checker accepts a trace. Each theorem holds for every solve, nested or outermost, under that
    solve's own obligations alone. Values are [signed], so that [cost] is the objective, negated when maximizing. *)

From Coq Require Import Lia.
From Bnb Require Export Invariant.

(** * From traces to the steps of single solves *)

Inductive reaches (eps : Z) : list event -> state -> Prop :=
| reaches_start : reaches eps [] initial
| reaches_step h s e next : reaches eps h s -> step eps s e = Ok next -> reaches eps (e :: h) next.

Inductive tracks : solve -> frame -> Prop :=
| tracks_intro d eps h s : 0 <= eps -> reaches eps h s -> tracks (Solve d eps h) (Frame d eps s).

Definition frames (m : machine) : list frame := match m with Running solves _ => solves | Finished => [] end.
Definition waiting_frames (m : machine) := match m with Running _ paused => paused | Finished => [] end.

Definition tracks_named (a : id * solve) (b : id * frame) : Prop := fst a = fst b /\ tracks (snd a) (snd b).
Definition tracks_all (all : list solve * list (id * solve)) (m : machine) : Prop :=
  Forall2 tracks (fst all) (frames m) /\ Forall2 tracks_named (snd all) (waiting_frames m).

Lemma reaches_invariant P eps h s : reaches eps h s -> obligations P eps h -> invariant P eps h s.
Proof. induction 1; [intros; apply initial_invariant|]. intros []. eapply step_keeps; eauto. Qed.

Lemma take_tracks name solves frames : Forall2 tracks_named solves frames -> forall frame rest,
  take name frames = Some (frame, rest) ->
  exists solve others, take name solves = Some (solve, others) /\ tracks solve frame /\ Forall2 tracks_named others rest.
Proof.
  induction 1 as [|[m a] [k b] ? ? [E T] ? IH]; simpl in *; [easy|]. subst k. intros frame rest.
  destruct (N.eqb m name); [intros [= <- <-]; eauto|]. destruct (take name l') as [[f r]|]; [|easy].
  intros [= <- <-]. destruct (IH _ _ eq_refl) as (solve & others & -> & ? & ?). simpl.
  exists solve, ((m, a) :: others). repeat split; [easy|now constructor].
Qed.

Lemma feed_tracks all m e next : tracks_all all m -> feed m e = Ok next -> tracks_all (note all e) next.
Proof.
  destruct all as [solves waiting], m as [stack paused|]; [|easy]. intros [T W] F. simpl in T, W.
  assert (Begins : (exists d eps, e = Start d eps) \/ (exists name, e = Resume name) -> tracks_all (note (solves, waiting) e) next).
  { intros [(d & eps & ->)|[name ->]]; cbn [feed note] in *.
    - destruct stack as [|[] []]; passed F; (split; [constructor|]; [|easy..]; constructor; [lia|constructor]).
    - assert (match take name paused with Some (f, r) => Ok (Running (f :: stack) r) | None => Broken RNesting end = Ok next)
        as G by now destruct stack as [|[] []].
      destruct (take name paused) as [[f r]|] eqn:K; [|easy]. passed G.
      destruct (take_tracks _ _ _ W _ _ K) as (? & ? & -> & ? & ?). split; [now constructor|easy]. }
  destruct T as [|? ? solves outer [d eps h s] T]; [destruct e; (easy || eauto)|].
  destruct e; eauto; clear Begins; destruct T; cbn [feed] in F; try easy;
    (destruct (step _ _ _) eqn:S; [|easy]); passed F; split; simpl; repeat (easy || econstructor; eauto).
Qed.

Lemma run_app m a b last :
  run m (a ++ b) = Accepted last <-> exists middle, run m a = Accepted middle /\ run middle b = Accepted last.
Proof.
  revert m. induction a as [|e a IH]; intros m; simpl.
  - split; [eauto|now intros (? & [= <-] & ?)].
  - destruct (feed m e) as [next|]; [|split; [easy|now intros (? & ? & _)]].
    transitivity (run next (a ++ b) = Accepted last); [now destruct (run next (a ++ b))|].
    rewrite IH. destruct (run next a); [easy|]. split; now intros (? & ? & _).
Qed.

Lemma run_tracks trace : forall all m last,
  tracks_all all m -> run m trace = Accepted last -> tracks_all (fold_left note trace all) last.
Proof.
  induction trace as [|e trace IH]; simpl; intros all m last T R; [congruence|].
  destruct (feed m e) as [next|] eqn:F; [|easy]. apply (IH _ next); [eauto using feed_tracks|].
  now destruct (run next trace).
Qed.

Lemma check_tracks trace m : check trace = Accepted m -> Forall2 tracks (running trace) (frames m).
Proof. apply run_tracks. split; constructor. Qed.

Definition accepted (trace : list event) : Prop := exists m, check trace = Accepted m.

(** After [trace], the innermost running solve has this sense and tolerance, and has met its obligations to [P]. *)
Definition solving (P : problem) (d : sense) (eps : Z) (trace : list event) : Prop :=
  exists history outer, running trace = Solve d eps history :: outer /\ obligations P eps history.

Lemma next_step P d eps before e after :
  accepted (before ++ e :: after) -> solving P d eps before ->
  match e with Start _ _ | Resume _ => False | _ => True end ->
  exists h s next, (0 <= eps /\ exists outer, running before = Solve d eps h :: outer) /\ invariant P eps h s /\ step eps s (orient d e) = Ok next.
Proof.
  intros [last A] (h & outer & R & O) E. apply run_app in A as (m & A & B). apply check_tracks in A. rewrite R in A.
  destruct m as [stack paused|]; [|easy]. simpl in A. inversion A as [|? ? ? ? T]; subst. inversion T as [? ? ? s]; subst.
  exists h, s. cbn [run] in B. destruct (step eps s (orient d e)) as [next|] eqn:S; [eauto 7 using reaches_invariant|].
  destruct e; try easy; destruct l'; cbn [feed] in B; try easy; now rewrite S in B.
Qed.

(** * The theorems *)

(** After every step, in every running solve: for each solution that would beat the incumbent and that is not waived,
    an open, in-flight, deferred or given-up node holds one at least as good. *)
Theorem no_solution_is_lost before after :
  accepted (before ++ after) ->
  exists m, check before = Accepted m /\
    Forall2 (fun solve frame => forall P, obligations P (solve_eps solve) (solve_history solve) ->
               forall x, beats P (solve_eps solve) (last_incumbent (solve_history solve)) x ->
               unwaived P (least_waived (solve_history solve)) x ->
               exists n b y, kept (frame_state frame) n b /\ holds P n y /\ cost P y <= cost P x)
            (running before) (frames m).
Proof.
  intros [last A]. apply run_app in A as (m & A & _). exists m. split; [easy|].
  apply check_tracks in A. induction A as [|? ? ? ? [d eps h s _ R]]; constructor; [simpl|easy].
  intros P O. destruct (reaches_invariant P _ _ _ R O) as [C _ _ _ _ <- <-]. intros z B U.
  destruct (C z (conj B U)) as (n & b & kept_one & K). now exists n, b, kept_one.
Qed.

Theorem dual_bound_is_valid P d eps before b after :
  accepted (before ++ DualBound b :: after) -> solving P d eps before -> forall x, signed d b - eps <= cost P x.
Proof.
  intros A S x. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  eapply report_sound; eauto.
Qed.

(** This covers runs that were cut short. *)
Theorem final_bound_is_valid P d eps before r v b after :
  accepted (before ++ Finish r v (Some b) :: after) -> solving P d eps before ->
  forall x, signed d b - eps <= cost P x.
Proof.
  intros A S x. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  cbn [step orient option_map] in T. passed T. eapply report_sound; eauto.
Qed.

(** The same for what a nested search says when it pauses, after all its earlier stretches. *)
Theorem paused_bound_is_valid P d eps before name r v b after :
  accepted (before ++ Pause name r v (Some b) :: after) -> solving P d eps before ->
  forall x, signed d b - eps <= cost P x.
Proof.
  intros A S x. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  cbn [step orient option_map] in T. passed T. eapply report_sound; eauto.
Qed.

(** No solution beats the least value that was waived, which is the cutoff, by more than the tolerance. *)
Theorem cutoff_means_none_better P d eps before v b after :
  accepted (before ++ Finish Cutoff v b :: after) -> solving P d eps before ->
  exists h outer w, running before = Solve d eps h :: outer /\ least_waived h = Some w /\ forall x, w - eps <= cost P x.
Proof.
  intros A S. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E [outer R]] & I & T); [easy|].
  cbn [step orient follows] in T. passed T. apply andb_true_iff in Test0 as [Without Reaches].
  destruct (waived s) as [w|] eqn:W; [|easy]. destruct b as [b|]; [|easy]. exists h, outer, w.
  repeat split; [easy|now rewrite <- (inv_waived _ _ _ _ I)|]. intros x.
  assert (signed d b <= cost P x); [|simpl in Reaches; lia].
  eapply report_exact; eauto. now destruct (incumbent s).
Qed.

Theorem objective_is_attained P d eps before r v b after :
  accepted (before ++ Finish r (Some v) b :: after) -> solving P d eps before -> exists x, cost P x = signed d v.
Proof.
  intros A S. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  cbn [step orient] in T. passed T. apply I. now apply same_eq in Test.
Qed.

Theorem optimal_means_optimal P d eps before v b after :
  accepted (before ++ Finish Optimal v b :: after) -> solving P d eps before ->
  exists z x, v = Some z /\ cost P x = signed d z /\ forall y, cost P x - eps <= cost P y.
Proof.
  intros A S. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  cbn [step orient follows] in T. passed T. apply same_eq in Test.
  apply andb_true_iff in Test0 as [Has Settled]. rewrite <- Test in Has. destruct v as [z|]; [|easy].
  destruct (inv_attained _ _ _ _ I (signed d z)) as [x X]; [easy|]. exists z, x. repeat split; [easy|].
  intros y. pose proof (settled_sound _ _ _ _ y I Settled) as Y. rewrite <- Test in Y. simpl in Y. lia.
Qed.

Theorem infeasible_means_infeasible P d eps before v b after :
  accepted (before ++ Finish Infeasible v b :: after) -> solving P d eps before -> solution P -> False.
Proof.
  intros A S x. destruct (next_step _ _ _ _ _ _ A S) as (h & s & next & [E _] & I & T); [easy|].
  cbn [step orient follows] in T. passed T. apply andb_true_iff in Test0 as [None Settled].
  apply (settled_sound _ _ _ _ x I Settled). now destruct (incumbent s).
Qed.
