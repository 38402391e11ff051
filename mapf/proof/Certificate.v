(** A certificate, as docs/certificate-format.md describes it, and the ways in which one can be false. *)
From Mapf Require Export Mapf.

Notation time := Z (only parsing).
(** Where a step stands in the file. It serves only to name a fault. *)
Notation line := Z (only parsing).

(** Something that an agent does or does not do. *)
Inductive condition :=
| At (v : vertex) (t : time)
| Move (u v : vertex) (t : time)  (* at u one step before t, and at v at t *)
| Arrives (t : time)  (* its last arrival is at t or before *)
| Visits (v : vertex) (t : time)  (* at v at t or later *)
| Within (first last : time) (layer : time -> list vertex).

(** Without an agent it stands for one term for each. *)
Record term := { subject : option agent; predicate : condition }.

(** Terms of which no valid plan meets more than one. *)
Record row := { row_line : line; number : Z; terms : list term }.

Inductive tree :=
| Split (at_line : line) (a : agent) (c : condition) (yes no : tree)
(** Prices by the rows' numbers, and for each agent of the group the least that its paths cost at these prices. *)
| Leaf (at_line : line) (prices : list (Z * Z)) (least : list Z).

Record group := { members : list agent; group_bound : Z; proof : tree }.

Record certificate := {
  bound : Z;
  objective : Z;
  paths : plan;
  step_price : Z;
  rows : list row;
  groups : list group
}.

(** These spare the checker some work. Wrong ones can make it refuse a certificate, but never accept one. *)
Record hints := {
  distance : agent -> vertex -> Z;  (* to the agent's goal *)
  fuel : nat  (* more than the number of vertices, and than any time *)
}.

Inductive fault :=
| NoTrajectory (a : agent)
| Conflict (a : agent) (t : time)
| WrongObjective
| WrongHints (a : agent)
| WrongStepPrice
| InvalidRow (at_line : line)
| NoPartition
| UnknownAgent (at_line : line)
| WeakLeaf (at_line : line)
| CheaperPath (at_line : line) (a : agent)
| WeakGroups.

(** A check gives its first fault, or None. *)
Definition require (holds : bool) (otherwise : fault) := if holds then None else Some otherwise.
Notation "first ;; second" := (match first with None => second | Some f => Some f end)
  (at level 61, right associativity).

Fixpoint each {A} (check : A -> option fault) (l : list A) : option fault :=
  match l with [] => None | x :: rest => check x ;; each check rest end.

Lemma require_passes b f : require b f = None -> b = true.
Proof. now destruct b. Qed.

Lemma both_pass (a b : option fault) : a ;; b = None -> a = None /\ b = None.
Proof. now destruct a. Qed.

Lemma each_passes {A} (check : A -> option fault) l : each check l = None -> forall x, In x l -> check x = None.
Proof. induction l; simpl; [easy|]. intros [? ?]%both_pass x [<-|?]; auto. Qed.
