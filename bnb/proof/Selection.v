(** Node selection does not affect correctness: on a finite tree, in one pass, the checker accepts the search of any
    selector that names an open node, with or without a warm start. The search is the paper's Algorithm 3. *)

From Coq Require Import Lia Permutation.
From Bnb Require Export Soundness.

(** A node, with the value of the solution that expanding it yields, if any. Values are oriented to minimize. *)
Inductive tree := Node { label : id; bound : Z; yield : option Z; subtrees : list tree }.

Fixpoint labels (t : tree) : list id := label t :: flat_map labels (subtrees t).
Definition all_labels (ts : list tree) : list id := flat_map labels ts.

(** A selector sees all events so far, and so may have any state. It answers with a place in the open list. *)
Definition selector := list event -> list tree -> nat.
Definition names_open_node (select : selector) : Prop :=
  forall seen open, open <> [] -> (select seen open < length open)%nat.

(** A child's bound is raised to its parent's. *)
Definition inherit (b : Z) (t : tree) : tree := Node (label t) (Z.max b (bound t)) (yield t) (subtrees t).

Definition announce (p : id) (ts : list tree) : list event :=
  map (fun t => Child (label t) p (bound t)) ts ++ [Close p].

(** The events, and the incumbent, after a solution is offered. *)
Definition offer (best found : option Z) : list event * option Z :=
  match found with
  | Some v => if absent best || at_least (v + 1) best then ([Incumbent v], found) else ([], best)
  | None => ([], best)
  end.

Definition verdict (best : option Z) : event := Finish (if best then Optimal else Infeasible) best best.

Section Search.
Variables (eps : Z) (select : selector).

(** The events for one chosen node, the incumbent after it, and the children that it opens. *)
Definition visit (best : option Z) (t : tree) : list event * option Z * list tree :=
  if match best with Some z => z - eps <=? bound t | None => false end then ([Prune (label t)], best, [])
  else let born := map (inherit (bound t)) (subtrees t) in
       (Select (label t) :: fst (offer best (yield t)) ++ announce (label t) born, snd (offer best (yield t)), born).

(** Running out of fuel, or choosing no open node, gives a trace without a verdict. *)
Fixpoint loop (fuel : nat) (seen : list event) (best : option Z) (open : list tree) : list event :=
  match open, fuel with
  | [], _ => [verdict best]
  | _, O => []
  | _, S fuel =>
      let i := select seen open in
      match skipn i open with
      | [] => []
      | t :: later =>
          let '(events, best, born) := visit best t in
          events ++ loop fuel (seen ++ events) best (born ++ firstn i open ++ later)
      end
  end.

Definition search (d : sense) (warm_start : option Z) (roots : list tree) : list event :=
  let opening := fst (offer None warm_start) ++ announce whole roots in
  let fuel := length (all_labels roots) in
  Start d eps :: map (orient d) (opening ++ loop fuel opening (snd (offer None warm_start)) roots).

(** * The checker follows the search *)

(** Within one solve, the checker goes from [s] through the events to [last], and the solve goes on. *)
Inductive goes : state -> list event -> state -> Prop :=
| goes_nil s : goes s [] s
| goes_cons s e next es last :
    step eps s e = Ok next -> match e with Finish _ _ _ => False | _ => True end -> goes next es last ->
    goes s (e :: es) last.

Lemma goes_app a b c es fs : goes a es b -> goes b fs c -> goes a (es ++ fs) c.
Proof. induction 1; simpl; eauto using goes. Qed.

Definition plain (l : ledger) (best : option Z) : state := State l [] best None None None [].

(** The ledger holds exactly these nodes, all open. *)
Definition mirrors (l : ledger) (open : list tree) : Prop :=
  (forall t, In t open -> find (label t) l = Some (Some (bound t), Open)) /\
  (forall n, ~ In n (map label open) -> find n l = None).

Lemma offer_goes l best found : goes (plain l best) (fst (offer best found)) (plain l (snd (offer best found))).
Proof.
  destruct found as [v|]; simpl; [|constructor]. destruct (absent best || _) eqn:T; simpl; [|constructor].
  econstructor; [simpl; now rewrite T|easy|constructor].
Qed.

Lemma children_go p above best ts : forall l,
  find p l = Some (above, InFlight) -> NoDup (map label ts) ->
  (forall t, In t ts -> label t <> whole /\ find (label t) l = None /\ at_most (bound t) above = true) ->
  exists k, goes (plain l best) (map (fun t => Child (label t) p (bound t)) ts) (plain k best) /\
    (forall t, In t ts -> find (label t) k = Some (Some (bound t), Waiting p)) /\
    (forall n, ~ In n (map label ts) -> find n k = find n l).
Proof.
  induction ts as [|t ts IH]; intros l F D H; [exists l; now repeat constructor|].
  apply NoDup_cons_iff in D as [New D]. destruct (H t) as (Real & Fresh & Monotone); [now left|].
  destruct (IH (put (label t) (Some (bound t), Waiting p) l)) as (k & G & Born & Rest); [|easy|..].
  - rewrite find_put. destruct (N.eqb_spec (label t) p); congruence.
  - intros u U. rewrite find_put. destruct (N.eqb_spec (label t) (label u)) as [E|]; [|apply H; now right].
    destruct New. rewrite E. now apply in_map.
  - exists k. repeat split.
    + econstructor; [|easy|exact G]. unfold step, flight_bound. simpl live. apply N.eqb_neq in Real.
      now rewrite F, Fresh, Monotone, Real.
    + intros u [<-|U]; [|auto]. now rewrite Rest, find_put, N.eqb_refl.
    + intros n Out. simpl in Out. rewrite Rest, find_put by tauto. destruct (N.eqb_spec (label t) n); tauto.
Qed.

Lemma NoDup_app_inv {A} (a b : list A) : NoDup (a ++ b) -> NoDup a /\ NoDup b /\ forall x, In x a -> ~ In x b.
Proof.
  induction a as [|x a IH]; simpl; intros D; [now repeat constructor|].
  apply NoDup_cons_iff in D as [X D]. rewrite in_app_iff in X. destruct (IH D) as (? & ? & ?).
  repeat split; [constructor; tauto|easy|intros y [<-|]; auto].
Qed.

Lemma announce_goes p above best born rest l :
  find p l = Some (above, InFlight) -> mirrors (drop p l) rest ->
  NoDup (map label (born ++ rest)) -> ~ In p (map label born) -> ~ In whole (map label born) ->
  (forall t, In t born -> at_most (bound t) above = true) ->
  exists k, goes (plain l best) (announce p born) (plain k best) /\ mirrors k (born ++ rest).
Proof.
  intros F [Has Only] D Other Real Monotone. rewrite map_app in D. apply NoDup_app_inv in D as (D & _ & Apart).
  destruct (children_go p above best born l F D) as (k & G & Born & Rest).
  { intros t T. pose proof (in_map label _ _ T) as L. repeat split; [congruence| |auto].
    specialize (Only _ (Apart _ L)). rewrite find_drop in Only. destruct (N.eqb_spec p (label t)); congruence. }
  assert (Old : forall n, ~ In n (map label born) -> find n (drop p k) = find n (drop p l)).
  { intros n Out. now rewrite !find_drop, Rest. }
  exists (release p (drop p k)). repeat split.
  - apply (goes_app _ _ _ _ _ G). econstructor; [|easy|constructor].
    unfold step, flight_bound. simpl live. now rewrite Rest, F.
  - intros t T. rewrite find_release. apply in_app_iff in T as [T|T]; pose proof (in_map label _ _ T) as L.
    + rewrite find_drop, Born by easy. destruct (N.eqb_spec p (label t)); [congruence|].
      unfold wake, waits_for; simpl. now rewrite N.eqb_refl.
    + rewrite Old, Has; [easy..|]. intros B. exact (Apart _ B L).
  - intros n. rewrite map_app, in_app_iff, find_release. intros Out. now rewrite Old, Only by tauto.
Qed.

Lemma all_labels_app a b : all_labels (a ++ b) = all_labels a ++ all_labels b.
Proof. apply flat_map_app. Qed.

Lemma all_labels_inherit b ts : all_labels (map (inherit b) ts) = all_labels ts.
Proof. induction ts as [|[] ts IH]; simpl; [easy|]. now rewrite IH. Qed.

Lemma label_in n ts : In n (map label ts) -> In n (all_labels ts).
Proof. induction ts as [|[] ts IH]; simpl; [easy|]. rewrite in_app_iff. tauto. Qed.

Lemma distinct_labels ts : NoDup (all_labels ts) -> NoDup (map label ts).
Proof.
  induction ts as [|[] ts IH]; simpl; [easy|]. rewrite !NoDup_cons_iff, in_app_iff. intros [X D].
  apply NoDup_app_inv in D. split; [auto using label_in|tauto].
Qed.

Lemma mirrors_drop l k t rest :
  mirrors l (t :: rest) -> ~ In (label t) (map label rest) ->
  (forall n, find n k = if N.eqb (label t) n then None else find n l) -> mirrors k rest.
Proof.
  intros [Has Only] New K. split.
  - intros u U. rewrite K. destruct (N.eqb_spec (label t) (label u)) as [E|]; [|apply Has; now right].
    destruct New. rewrite E. now apply in_map.
  - intros n Out. rewrite K. destruct (N.eqb_spec (label t) n); [easy|]. apply Only. simpl. tauto.
Qed.

Definition distinct (ts : list tree) : Prop := NoDup (whole :: all_labels ts).

Lemma visit_goes l best t rest :
  mirrors l (t :: rest) -> distinct (t :: rest) ->
  let '(events, next, born) := visit best t in
  exists k, goes (plain l best) events (plain k next) /\ mirrors k (born ++ rest) /\ distinct (born ++ rest) /\
    (length (all_labels (born ++ rest)) < length (all_labels (t :: rest)))%nat.
Proof.
  intros M D. assert (F := proj1 M t (or_introl eq_refl)). unfold distinct in *.
  replace (all_labels (t :: rest)) with (label t :: all_labels (subtrees t) ++ all_labels rest) in * by now destruct t.
  rewrite !NoDup_cons_iff in D. destruct D as (Real & New & D). simpl in Real. rewrite in_app_iff in Real, New.
  assert (Gone : ~ In (label t) (map label rest)) by auto using label_in.
  unfold visit. destruct (match best with Some _ => _ | None => _ end) eqn:Cut.
  - exists (drop (label t) l). split; [|split; [|split]].
    + econstructor; [|easy|constructor]. unfold step, open_bound, hopeless. simpl live. rewrite F.
      simpl. now rewrite Cut.
    + eapply mirrors_drop; eauto using find_drop.
    + apply NoDup_app_inv in D. constructor; tauto.
    + simpl. rewrite app_length. lia.
  - set (born := map (inherit (bound t)) (subtrees t)).
    rewrite <- (all_labels_inherit (bound t) (subtrees t)) in *. fold born in Real, New, D |- *.
    destruct (announce_goes (label t) (Some (bound t)) (snd (offer best (yield t))) born rest
                (put (label t) (Some (bound t), InFlight) l)) as (k & G & K).
    + now rewrite find_put, N.eqb_refl.
    + apply (mirrors_drop l _ t); auto. intros n. rewrite find_drop, find_put. now destruct (N.eqb _ _).
    + apply distinct_labels. now rewrite all_labels_app.
    + auto using label_in.
    + auto 7 using label_in.
    + intros u U. apply in_map_iff in U as (v & <- & _). simpl. lia.
    + exists k. rewrite all_labels_app. split; [|split; [easy|split; [|simpl; lia]]].
      * econstructor; [|easy|exact (goes_app _ _ _ _ _ (offer_goes _ _ _) G)].
        unfold step, open_bound. simpl live. now rewrite F.
      * constructor; [rewrite in_app_iff; tauto|easy].
Qed.

Hypothesis selects : names_open_node select.

Lemma loop_goes fuel : forall seen best open l,
  mirrors l open -> distinct open -> (length (all_labels open) <= fuel)%nat ->
  exists events last, loop fuel seen best open = events ++ [verdict last] /\ goes (plain l best) events (plain [] last).
Proof.
  induction fuel as [|fuel IH]; intros seen best [|first others] l M D L.
  1, 3: exists [], best; split; [easy|]; destruct l as [|[n x] l]; [constructor|];
    assert (F := proj2 M n (fun x => x)); simpl in F; now rewrite N.eqb_refl in F.
  { destruct first. simpl in L. lia. }
  cbn [loop]. assert (I := selects seen (first :: others) ltac:(easy)).
  set (open := first :: others) in *. set (i := select seen open) in *. clearbody i open.
  destruct (skipn i open) as [|t later] eqn:Skip.
  { apply (f_equal (@length _)) in Skip. rewrite skipn_length in Skip. simpl in Skip. lia. }
  assert (Moved : Permutation open (t :: firstn i open ++ later)).
  { rewrite <- (firstn_skipn i open) at 1. rewrite Skip. symmetry. apply Permutation_middle. }
  set (rest := firstn i open ++ later) in *.
  assert (Same : Permutation (all_labels open) (all_labels (t :: rest))) by now apply Permutation_flat_map.
  assert (V := visit_goes l best t rest). destruct (visit best t) as [[events next] born].
  destruct V as (k & G & K & D' & Smaller).
  - split; [intros u U; apply M; now rewrite Moved|intros n Out; apply M; now rewrite Moved].
  - unfold distinct. now rewrite <- Same.
  - apply Permutation_length in Same. destruct (IH (seen ++ events) next _ k K D') as (more & last & -> & G'); [lia|].
    exists (events ++ more), last. split; [apply app_assoc|eauto using goes_app].
Qed.

Lemma orient_twice d e : (forall n r v b, e <> Pause n r v b) -> orient d (orient d e) = e.
Proof.
  intros N. destruct d, e as [| | | | | | | | | | | | | |? [] []| | | | | | |]; simpl; try now edestruct N.
  all: now rewrite ?Z.opp_involutive.
Qed.

Lemma goes_run d s events last :
  goes s events last -> run (Running [Frame d eps s] []) (map (orient d) events) = Accepted (Running [Frame d eps last] []).
Proof.
  induction 1 as [|s e next es last S Inner _ IH]; [easy|]. pose proof S as Raw.
  rewrite <- (orient_twice d e) in S by now intros ? ? ? ? ->.
  destruct e; try easy; cbn [map run feed orient] in *; now rewrite S, IH.
Qed.

Lemma verdict_run d best : run (Running [Frame d eps (plain [] best)] []) [orient d (verdict best)] = Accepted Finished.
Proof.
  assert (exists s, step eps (plain [] best) (orient d (orient d (verdict best))) = Ok s) as [s S].
  { rewrite orient_twice by easy. destruct best as [z|]; [|now eexists].
    unfold verdict, step, follows, report, settled, proven, supported.
    simpl. rewrite Z.eqb_refl, Z.leb_refl. simpl. now eexists. }
  unfold verdict in *. cbn [run feed orient] in *. now rewrite S.
Qed.

(** The search ends in the verdict [Optimal] or [Infeasible], and the checker accepts all of it. *)
Theorem any_selector_is_accepted d warm_start roots :
  0 <= eps -> distinct roots ->
  check (search d warm_start roots) = Accepted Finished /\
  exists before best, search d warm_start roots = before ++ [orient d (verdict best)].
Proof.
  intros E D. unfold search. set (opening := _ ++ announce _ _). set (best := snd _).
  destruct (announce_goes whole None best roots [] (live initial)) as (l & G & M); try easy.
  1-3: apply NoDup_cons_iff in D as []; rewrite ?app_nil_r; auto using distinct_labels, label_in.
  rewrite app_nil_r in M. destruct (loop_goes _ opening best roots l M D (le_n _)) as (events & last & -> & G').
  rewrite app_assoc, map_app. split; [|eexists (_ :: _), last; reflexivity].
  apply Z.leb_le in E. unfold check. cbn [run feed]. rewrite E. set (result := run _ _).
  enough (result = Accepted Finished) as -> by easy. apply run_app. eexists. split; [|apply verdict_run].
  apply goes_run. exact (goes_app _ _ _ _ _ (goes_app _ _ _ _ _ (offer_goes _ _ _) G) G').
Qed.

(** So if the plugin meets its obligations along the way, the answer is right, whatever the selector. *)
Theorem any_selector_is_right P d warm_start roots :
  0 <= eps -> distinct roots ->
  exists before best, search d warm_start roots = before ++ [orient d (verdict best)] /\
    (solving P d eps before ->
     match best with
     | Some z => exists x, cost P x = z /\ forall y, z - eps <= cost P y
     | None => solution P -> False
     end).
Proof.
  intros E D. destruct (any_selector_is_accepted d warm_start roots E D) as (A & before & best & S).
  exists before, best. split; [easy|]. intros O. rewrite S in A. apply (ex_intro (fun m => _ = Accepted m)) in A.
  destruct best as [z|]; [|exact (infeasible_means_infeasible _ _ _ _ _ _ _ A O)].
  destruct (optimal_means_optimal _ _ _ _ _ _ _ A O) as (v & x & [= <-] & X & Y).
  assert (cost P x = z) as <- by (destruct d; simpl in X; lia). eauto.
Qed.

End Search.
