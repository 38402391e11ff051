(** Sums, membership and ranges of integers. *)
From Coq Require Export ZifyBool.
From Mapf Require Export Mapf.

Section Sums.
  Context {A : Type}.
  Implicit Types (f g : A -> Z) (l : list A).

  Lemma sum_nil f : sum f [] = 0.
  Proof. reflexivity. Qed.

  Lemma sum_cons f x l : sum f (x :: l) = f x + sum f l.
  Proof.
    assert (shift : forall z, fold_left (fun total x => total + f x) l z = z + sum f l).
    { unfold sum. induction l; simpl; intros; [lia|]. rewrite IHl, (IHl (f a)). lia. }
    apply shift.
  Qed.

  Lemma sum_app f l l' : sum f (l ++ l') = sum f l + sum f l'.
  Proof. induction l; simpl app; [reflexivity|]. rewrite !sum_cons. lia. Qed.

  Lemma sum_le f g l : (forall x, In x l -> f x <= g x) -> sum f l <= sum g l.
  Proof. induction l; intros H; [reflexivity|]. rewrite !sum_cons. apply Z.add_le_mono; auto with datatypes. Qed.

  Lemma sum_zero l : sum (fun _ => 0) l = 0.
  Proof. induction l; [reflexivity|]. now rewrite sum_cons. Qed.

  Lemma sum_nonneg f l : (forall x, In x l -> 0 <= f x) -> 0 <= sum f l.
  Proof. intros. rewrite <- (sum_zero l) at 1. now apply sum_le. Qed.

  Lemma sum_nonpos f l : (forall x, In x l -> f x <= 0) -> sum f l <= 0.
  Proof. intros. rewrite <- (sum_zero l). now apply sum_le. Qed.

  Lemma sum_add f g l : sum (fun x => f x + g x) l = sum f l + sum g l.
  Proof. induction l; [reflexivity|]. rewrite !sum_cons. lia. Qed.

  Lemma sum_mul f z l : sum (fun x => f x * z) l = sum f l * z.
  Proof. induction l; [reflexivity|]. rewrite !sum_cons. lia. Qed.

  Lemma sum_filter f keep l : sum f (filter keep l) = sum (fun x => if keep x then f x else 0) l.
  Proof. induction l; [reflexivity|]. simpl filter. rewrite sum_cons. destruct (keep a); rewrite ?sum_cons; lia. Qed.

  Lemma sum_rev f l : sum f (rev l) = sum f l.
  Proof. induction l; [reflexivity|]. simpl rev. rewrite sum_app, !sum_cons, sum_nil. lia. Qed.

  Lemma sum_incl f l : NoDup l -> forall all, incl l all -> (forall x, In x all -> 0 <= f x) -> sum f l <= sum f all.
  Proof.
    induction 1 as [|x l fresh _ IH]; intros all sub nonneg; [now apply sum_nonneg|].
    destruct (in_split x all) as (before & after & ->); [auto with datatypes|].
    enough (sum f l <= sum f (before ++ after)) by (rewrite sum_app, !sum_cons in *; lia).
    apply IH; intros y H.
    - specialize (sub y (or_intror H)). rewrite in_app_iff in *. simpl in sub. intuition congruence.
    - apply nonneg. rewrite in_app_iff in *. simpl. tauto.
  Qed.
End Sums.

Lemma sum_map {A B} (f : B -> Z) (g : A -> B) l : sum f (map g l) = sum (fun x => f (g x)) l.
Proof. induction l; [reflexivity|]. simpl map. rewrite !sum_cons. lia. Qed.

Lemma sum_flat_map {A B} (f : B -> Z) (g : A -> list B) l : sum f (flat_map g l) = sum (fun x => sum f (g x)) l.
Proof. induction l; [reflexivity|]. simpl flat_map. rewrite sum_app, sum_cons. lia. Qed.

Lemma sum_swap {A B} (f : A -> B -> Z) l l' : sum (fun x => sum (f x) l') l = sum (fun y => sum (fun x => f x y) l) l'.
Proof.
  induction l; [symmetry; apply sum_zero|]. rewrite sum_cons, IHl, <- sum_add.
  apply Z.le_antisymm; apply sum_le; intros; rewrite sum_cons; lia.
Qed.

Fixpoint mem (x : Z) (l : list Z) := match l with [] => false | y :: rest => (x =? y) || mem x rest end.

Lemma mem_In x l : mem x l = true <-> In x l.
Proof. induction l; simpl; [easy|]. rewrite orb_true_iff, IHl, Z.eqb_eq. intuition. Qed.

Fixpoint distinct (l : list Z) := match l with [] => true | x :: rest => negb (mem x rest) && distinct rest end.

Lemma distinct_NoDup l : distinct l = true -> NoDup l.
Proof. induction l; simpl; constructor; [rewrite <- mem_In|apply IHl]; lia. Qed.

(** Whether f holds from `first` to `last`. False if the fuel runs out. *)
Fixpoint throughout (fuel : nat) (f : Z -> bool) (first last : Z) :=
  (last <? first) || match fuel with O => false | S fuel => f first && throughout fuel f (first + 1) last end.

Lemma throughout_sound fuel f : forall first last,
  throughout fuel f first last = true -> forall t, first <= t <= last -> f t = true.
Proof.
  induction fuel; simpl; intros first last H t range; [lia|].
  destruct (Z.eq_dec t first) as [->|]; [lia|]. apply (IHfuel (first + 1) last); lia.
Qed.

(** The same with enough fuel, for use in proofs. *)
Definition always (f : Z -> bool) (first last : Z) := throughout (Z.to_nat (last - first + 1)) f first last.

Lemma always_spec f first last : always f first last = true <-> forall t, first <= t <= last -> f t = true.
Proof.
  split; [apply throughout_sound|]. unfold always. remember (Z.to_nat _) as n eqn:E. revert first E.
  induction n; simpl; intros first E H; [lia|].
  destruct (last <? first) eqn:?; [easy|]. rewrite H, IHn; auto; try lia. intros. apply H. lia.
Qed.
