(** Why the check of Paths.v is right. Suppose that the agent's path in a valid plan is too cheap. Then at each time up
    to its arrival, the frontier has a label on its vertex that is no dearer, so the search sees it end. *)
From Mapf Require Export Paths.

Definition keeps {I} (m : motion I) (d : decision) :=
  In (decider d) (agents I) /\ holds m (decider d) (question d) = answer d.

(** What an agent pays for those of the charges that are `due`. *)
Definition share {I} (m : motion I) (a : agent) (due : condition -> bool) (c : charge) :=
  if concerns a (charged c) && due (condition_of c) && holds m a (condition_of c) then Z.max 0 (price c) else 0.
Definition payment {I} (m : motion I) (a : agent) := sum (share m a (fun _ => true)).

Definition part_of (some all : list charge) := forall f, (forall c, 0 <= f c) -> sum f some <= sum f all.

Lemma at_risk_nonneg f live : forall l, 0 <= at_risk f live l.
Proof. induction live; intros [|s l]; simpl; try lia. specialize (IHlive l). destruct (_ && _) eqn:?; lia. Qed.

Lemma at_risk_le (f g : condition -> bool) live : (forall c, f c = true -> g c = true) ->
  forall l, at_risk f live l <= at_risk g live l.
Proof.
  intros implies. induction live as [|c live IH]; intros [|s l]; simpl; try lia.
  specialize (IH l). specialize (implies c). destruct (0 <? s) eqn:?, (f c), (g c); simpl; lia.
Qed.

Lemma covers_sound f live : forall lead mine theirs,
  covers lead mine theirs = true -> at_risk f live mine <= lead + at_risk f live theirs.
Proof.
  induction live as [|c live IH]; intros lead [|s mine] theirs; simpl covers; intros C.
  1, 2: simpl; lia.
  - pose proof (at_risk_nonneg f (c :: live) theirs). simpl at_risk at 1. lia.
  - destruct theirs as [|r theirs]; [lia|]. apply andb_prop in C as [_ C%IH]. simpl.
    destruct (s <=? r) eqn:?, (0 <? s) eqn:?, (0 <? r) eqn:?, (f c); simpl; lia.
Qed.

Section Sound.
  Variables (I : instance) (H : hints) (step : Z) (decisions : list decision) (a : agent) (least : Z).
  Variables (own : list charge) (tolls : vertex -> time -> list charge) (charges : list charge) (m : motion I).
  Hypotheses (listed : In a (agents I)) (admissible : is_admissible I H m) (step_nonneg : 0 <= step).
  Hypotheses (kept : Forall (keeps m) decisions).
  Hypotheses (own_part : part_of own charges) (tolls_part : forall v t, part_of (tolls v t) charges).

  Notation T := (arrival m a).
  Notation ending := (ending I H step decisions a least own).
  Hypothesis cheap : T * step + payment m a charges < least.

  Let T_nonneg := arrival_nonneg I m a.
  Let owed due := sum (share m a due) charges.
  Let risk t := at_risk (fun c => lasts c && holds m a (rest_of t c)).

  Lemma share_nonneg due c : 0 <= share m a due c.
  Proof. unfold share. destruct (_ && _); lia. Qed.

  Lemma total_le applies due l : part_of l charges ->
    (forall c, applies c = true -> due c = true /\ holds m a c = true) -> total a applies l <= owed due.
  Proof.
    intros part implies. etransitivity; [|apply part, share_nonneg]. apply sum_le. intros c _. unfold share.
    specialize (implies (condition_of c)). destruct (concerns _ _), (applies _), (due _), (holds _ _ _); simpl; lia.
  Qed.

  Lemma owed_nonneg due : 0 <= owed due.
  Proof. apply sum_nonneg. intros. apply share_nonneg. Qed.

  Lemma owed_split (f g whole : condition -> bool) :
    (forall c, Z.b2z (f c) + Z.b2z (g c) <= Z.b2z (whole c)) -> owed f + owed g <= owed whole.
  Proof.
    intros apart. unfold owed. rewrite <- sum_add. apply sum_le. intros c _. unfold share.
    specialize (apart (condition_of c)).
    destruct (concerns _ _), (f _), (g _), (whole _), (holds _ _ _); simpl in *; lia.
  Qed.

  (** ** The end of the path *)

  Lemma parked_at t : is_parked I T t = true -> present m a t = true /\ pos m a t = goal I a.
  Proof. unfold is_parked, present. split; [|apply ends; auto]; lia. Qed.

  Lemma follows_sound c : follows I H a T c = true -> holds m a c = true.
  Proof.
    destruct c; intros F; [| | |apply visits_now|]; simpl in *; unfold is_at.
    - pose proof (parked_at t). lia.
    - pose proof (parked_at t). pose proof (parked_at (t - 1)). lia.
    - easy.
    - pose proof (parked_at t). lia.
    - apply always_spec. intros t range. apply throughout_sound with (t := t) in F; [|easy].
      apply andb_prop in F as [[-> ->]%parked_at ?]. easy.
  Qed.

  Lemma not_barred f : (forall d, keeps m d -> f d = false) -> existsb f decisions = false.
  Proof. intros. induction kept; simpl; [easy|]. rewrite H0; auto. Qed.

  Lemma ending_le : ending T <= T * step + owed (is_after T).
  Proof.
    unfold Paths.ending. rewrite not_barred.
    - apply Z.add_le_mono_l, total_le; [easy|]. intros c [? ?%follows_sound]%andb_prop. easy.
    - intros [b [] yes] [B E]; unfold bars_arrival; simpl in *; subst yes; try easy;
        destruct (Z.eqb_spec b a) as [->|differ].
      + pose proof (ends I m a t listed). unfold is_at, is_parked, present. lia.
      + pose proof (no_meeting I m b a t B listed differ). pose proof (parked_at t). unfold is_at. lia.
      + lia.
      + easy.
  Qed.

  Lemma floors_sound fuel : forall first lowest low,
    floors I H step decisions a least own fuel first = Some (lowest, low) ->
    ending T < least -> T * step < least ->
    (first <= T -> low <= ending T) /\ forall t, first <= t <= T -> hd least (lookup t lowest) <= ending T.
  Proof.
    induction fuel; intros first lowest low; simpl; destruct (least <=? first * step) eqn:late; intros E ? ?; try easy.
    1, 2: split; nia.
    destruct (floors _ _ _ _ _ _ _ _ _) as [[later lower]|] eqn:F; [|easy]. inversion E; subst.
    destruct (IHfuel _ _ _ F) as [now then_]; auto.
    assert (first <= T -> Z.min lower (ending first) <= ending T) by (destruct (Z.eq_dec first T) as [->|]; lia).
    split; [easy|]. intros t ?. rewrite lookup_update. destruct (Z.eqb_spec t first); [simpl|apply then_]; lia.
  Qed.

  (** ** One time step *)

  Section Search.
    Variable floor : time -> vertex -> Z.
    Hypothesis floor_le : forall t, 0 <= t <= T -> floor t (pos m a t) <= ending T.
    (** No label has paid less than nothing. *)
    Hypothesis floor_low : forall t, 0 <= t <= T -> floor t (pos m a t) < least.

    (** The label, at t, is no dearer than the path, if the charges that are `later` are still to be paid. *)
    Definition follows_path t live later (x : label) :=
      paid x + risk t live (stakes x) + owed later <= payment m a charges.

    Lemma keep_undominated_good t live later l x :
      follows_path t live later x \/ Exists (follows_path t live later) l ->
      Exists (follows_path t live later) (keep_undominated l x).
    Proof.
      assert (better : forall x y, dominates x y = true -> follows_path t live later y -> follows_path t live later x).
      { unfold follows_path, risk. intros ? ? D ?.
        eapply (covers_sound (fun c => lasts c && holds m a (rest_of t c)) live) in D. lia. }
      unfold keep_undominated. destruct (existsb _ l) eqn:E; intros [good|good]; auto.
      - apply existsb_exists in E as (y & ? & ?). apply Exists_exists. eauto.
      - apply Exists_exists in good as (y & ? & ?). destruct (dominates x y) eqn:D; [eauto|].
        right. apply Exists_exists. exists y. now rewrite filter_In, D.
    Qed.

    Lemma outcome_sound t c stake due left (on : bool) : 0 <= t <= T -> outcome t (pos m a t) c stake = (due, left) ->
      due + (if on then risk (t + 1) [c] [left] else 0) <= risk t [c] [stake].
    Proof.
      intros range. assert (here : present m a t = true) by (unfold present; lia).
      enough (outcome t (pos m a t) c stake = (due, left) -> due + risk (t + 1) [c] [left] <= risk t [c] [stake]).
      { pose proof (at_risk_nonneg (fun c => lasts c && holds m a (rest_of (t + 1) c)) [c] [left]).
        intros ?%H0. unfold risk in *. destruct on; lia. }
      assert (nothing : (0, 0) = (due, left) -> due + risk (t + 1) [c] [left] <= risk t [c] [stake]).
      { inversion 1. apply (at_risk_nonneg _ [c] [stake]). }
      unfold outcome. destruct (stake <=? 0) eqn:?; [easy|]. unfold risk in *. cbn [at_risk] in *.
      destruct c as [| | |v s|s last layer]; auto; cbn [lasts rest_of] in *.
      - destruct (Z.eqb_spec v (pos m a t)); inversion 1; subst.
        + rewrite (visits_now m a _ t) by (unfold is_at; lia). destruct (0 <? due) eqn:?; simpl; lia.
        + pose proof (visits_later m a v t listed).
          destruct (0 <? left) eqn:?, (holds m a (Visits v (t + 1))), (holds m a (Visits v t)); simpl; lia.
      - destruct (mem _ _) eqn:inside; [|easy].
        assert (extend : last <= t \/ holds m a (Within (t + 1) last layer) = true ->
          holds m a (Within t last layer) = true).
        { simpl. rewrite !always_spec. intros rest s' ?. destruct (Z.eq_dec s' t) as [->|]; [lia|].
          destruct rest as [|rest]; [|apply rest]; lia. }
        destruct (0 <? stake) eqn:?; [|lia].
        destruct (t <? last) eqn:?; inversion 1; subst; destruct (0 <? _) eqn:? in |- *;
          destruct (holds m a (Within (t + 1) _ _)), (holds m a (Within t _ _)); simpl; lia.
    Qed.

    Lemma settle_sound t new fresh (on : condition -> bool) live : 0 <= t <= T -> forall so_far l,
      let marked := map (fun c => (c, on c)) live in
      let x := settle t (pos m a t) fresh marked so_far l in
      paid x + risk (t + 1) (map fst (filter snd marked) ++ new) (stakes x)
        <= so_far + risk t live l + risk (t + 1) new fresh.
    Proof.
      intros range. induction live as [|c live IH]; intros so_far l; [simpl; unfold risk; simpl; lia|].
      destruct l as [|stake l]; cbn [map settle].
      - pose proof (at_risk_nonneg (fun c => lasts c && holds m a (rest_of (t + 1) c)) new fresh).
        cbv zeta. unfold risk. destruct (_ ++ _); simpl; lia.
      - destruct (outcome _ _ _ _) as [due left] eqn:E. apply (outcome_sound _ _ _ _ _ (on c) range) in E.
        specialize (IH (so_far + due) l). unfold risk in *. cbn [filter snd]. destruct (on c); simpl in *; lia.
    Qed.

    (** Those that begin after t, or are tolls of t. *)
    Definition from_tolls t c := is_after t c || is_after (t - 1) c && negb (lasts c).

    Lemma beginning_le t :
      risk t (map condition_of (beginning a own t)) (map price (beginning a own t)) + owed (from_tolls t)
        <= owed (is_after (t - 1)).
    Proof.
      enough (risk t (map condition_of (beginning a own t)) (map price (beginning a own t)) <= owed (begins_at t)).
      { enough (owed (begins_at t) + owed (from_tolls t) <= owed (is_after (t - 1))) by lia.
        apply owed_split. intros []; unfold begins_at, from_tolls, is_after; simpl; lia. }
      etransitivity; [|apply own_part, share_nonneg]. unfold beginning, risk. generalize own as l.
      induction l as [|c l IH]; [easy|]. rewrite sum_cons. pose proof (share_nonneg (begins_at t) c).
      simpl filter. destruct (_ && _) eqn:E; [|lia]. apply andb_prop in E as [B C]. simpl. apply Z.add_le_mono; [|easy].
      unfold share. rewrite B, C. replace (rest_of t (condition_of c)) with (condition_of c).
      - destruct (0 <? price c), (lasts _), (holds _ _ _); simpl; lia.
      - unfold begins_at in B. destruct (condition_of c); simpl in *; f_equal; lia.
    Qed.

    Lemma enter_sound u t live labels : 0 <= t <= T -> (0 < t -> u = pos m a (t - 1)) ->
      Exists (follows_path t live (from_tolls t)) labels ->
      Exists (follows_path t live (is_after t)) (enter I decisions a least tolls floor u (pos m a t) t labels).
    Proof.
      intros range before (x & there & good)%Exists_exists. unfold enter.
      assert (here : present m a t = true) by (unfold present; lia).
      pose proof (floor_le t range). pose proof (floor_low t range). pose proof ending_le.
      replace (_ <=? 0) with false by lia. rewrite not_barred.
      2: { intros [b [v s| |s| |] yes] [B E]; unfold bars; simpl in *; subst yes; try easy.
           - destruct (Z.eqb_spec s t) as [->|]; [|easy]. pose proof (no_meeting I m b a t B listed).
             unfold is_at. destruct (Z.eqb_spec b a) as [->|]; lia.
           - pose proof (no_meeting I m b a t B listed). pose proof (ends I m b t B). unfold present in *. lia. }
      set (due := toll _ _ _ _ _). assert (due + owed (is_after t) <= owed (from_tolls t)).
      { enough (due <= owed (is_toll u (pos m a t) t) /\
                owed (is_toll u (pos m a t) t) + owed (is_after t) <= owed (from_tolls t)) by lia. split.
        - apply total_le; [easy|]. intros [] E; split; try easy; simpl in *;
            (replace t0 with t in * by lia); unfold is_at, present; lia.
        - apply owed_split. intros []; unfold from_tolls, is_after; simpl; lia. }
      assert (owed (is_after T) + owed (fun _ => false) <= owed (is_after t)).
      { apply owed_split. intros []; unfold is_after; simpl; lia. }
      pose proof (owed_nonneg (fun _ => false)). assert (0 <= risk t live (stakes x)) by apply at_risk_nonneg.
      unfold follows_path in *. apply Exists_exists. eexists. split.
      - apply in_map, filter_In. split; [apply there|]. lia.
      - simpl. lia.
    Qed.

    Lemma ends_cheaply_sees live labels : Exists (follows_path T live (is_after T)) labels ->
      existsb (ends_cheaply I H step decisions a least own T live) labels = true.
    Proof.
      intros (x & ? & good)%Exists_exists. apply existsb_exists. exists x. split; [easy|].
      unfold ends_cheaply, follows_path in *. pose proof ending_le.
      enough (at_risk (fun c => lasts c && follows I H a T (rest_of T c)) live (stakes x) <= risk T live (stakes x))
        by lia.
      apply at_risk_le. now intros c [-> ?%follows_sound]%andb_prop.
    Qed.

    Lemma search_sound fuel : forall t live now, 0 <= t < T -> has (follows_path t live (is_after t)) (pos m a t) now ->
      search I H step decisions a least own tolls floor fuel t live now = true -> False.
    Proof.
      induction fuel; intros t live [|e now] range (labels & there & good); try easy.
      cbn [search]. set (marked := map _ live). set (next := _ ++ _). set (fresh := map price _).
      intros [no_end%negb_true_iff rest]%andb_prop.
      assert (entered : Exists (follows_path (t + 1) next (is_after (t + 1)))
        (enter I decisions a least tolls floor (pos m a t) (pos m a (t + 1)) (t + 1)
           (map (fun x => settle t (pos m a t) fresh marked (paid x) (stakes x)) labels))).
      { apply enter_sound; [lia|intros; f_equal; lia|]. apply Exists_map. eapply Exists_impl; [|apply good].
        unfold follows_path. intros x ?. pose proof (beginning_le (t + 1)) as begun.
        replace (t + 1 - 1) with t in begun by lia.
        unshelve epose proof (settle_sound t (map condition_of (beginning a own (t + 1))) fresh
          (goes_on least floor t) live _
                                (paid x) (stakes x)) as settled; [lia|].
        cbv zeta in settled. fold marked next in settled. fold fresh in begun. lia. }
      destruct (Z.eq_dec (t + 1) T) as [last|].
      - apply not_true_iff_false in no_end. apply no_end, existsb_exists. eexists. split; [apply there|]. cbv beta iota.
        pose proof (arrives I m a) as real. replace (T - 1) with t in real by lia.
        destruct (moves I m a t listed) as [E|[_ E%mem_In]]; [lia| |];
          rewrite (ends I m a (t + 1)) in * by (easy || lia); [lia|].
        rewrite E, last in *. rewrite ends_cheaply_sees by easy. lia.
      - revert rest. apply IHfuel; [lia|]. eapply advance_has; [apply keep_undominated_good|apply there|].
        eexists. split; [|apply entered]. apply in_map_iff. eexists. split; [reflexivity|].
        apply steps_complete; auto. lia.
    Qed.
  End Search.

  Lemma cheap_path_is_found : none_is_cheaper I H step decisions a least own tolls = true -> False.
  Proof.
    unfold none_is_cheaper. destruct (floors _ _ _ _ _ _ _ _ _) as [[lowest low]|] eqn:F; [|easy].
    assert (all : forall due, owed due <= payment m a charges).
    { intros due. pose proof (owed_nonneg (fun _ => false)).
      enough (owed due + owed (fun _ => false) <= owed (fun _ => true)) by (unfold payment, owed in *; lia).
      apply owed_split. lia. }
    pose proof ending_le. pose proof (all (is_after T)). pose proof (owed_nonneg (is_after T)).
    apply floors_sound in F as [_ F]; [|lia..].
    set (floor := fun t v => hd least _). set (live := map condition_of _).
    assert (floor_le : forall t, 0 <= t <= T -> floor t (pos m a t) <= ending T).
    { intros t ?. apply F. pose proof (admissible a t listed). pose proof (admissible a 0 listed) as first.
      rewrite starts in first by easy. lia. }
    assert (floor_low : forall t, 0 <= t <= T -> floor t (pos m a t) < least) by (intros t ?%floor_le; lia).
    rewrite <- (starts I m a listed). set (labels := enter _ _ _ _ _ _ _ _ _ _).
    assert (good : Exists (follows_path 0 live (is_after 0)) labels).
    { apply enter_sound; auto; try lia. left. unfold follows_path. simpl.
      pose proof (beginning_le 0). pose proof (all (is_after (0 - 1))). subst live. lia. }
    destruct labels as [|x l] eqn:E; [inversion good|]. intros [no_end rest]%andb_prop.
    destruct (Z.eq_dec 0 T) as [zero|].
    - rewrite (ends I m a 0), Z.eqb_refl in no_end by (easy || lia). rewrite zero in no_end, good.
      now rewrite ends_cheaply_sees in no_end.
    - revert rest. apply search_sound; auto; [lia|]. eexists. split; [now left|easy].
  Qed.
End Sound.
