(** Multi-agent path finding, after "MAPF Formalization" in the DIVE paper. The theorem in Verify.v means what these
    definitions say, and no other file has to be read to believe it. *)
From Coq Require Export Bool List ZArith Lia.
Export ListNotations.
Open Scope Z_scope.

Notation vertex := Z (only parsing).
Notation agent := Z (only parsing).

Record instance := {
  vertices : Z;  (* they are numbered from 0 *)
  successors : vertex -> list vertex;
  agents : list agent;
  start : agent -> vertex;
  goal : agent -> vertex;
  stay : bool  (* whether agents stay on their goals, as in the paper, or disappear *)
}.

(** For each agent, its vertices at the times 0 to T. *)
Definition plan := agent -> list vertex.

Definition sum {A} (f : A -> Z) (l : list A) : Z := fold_left (fun total x => total + f x) l 0.

Section Definitions.
  Variables (I : instance) (p : plan).

  (** The graph is directed and reflexive. *)
  Definition edge (u v : vertex) := u = v \/ 0 <= u < vertices I /\ In v (successors I u).

  Definition position (a : agent) (t : nat) : vertex := nth t (p a) (goal I a).
  Definition is_present (a : agent) (t : nat) := stay I = true \/ (t < length (p a))%nat.

  Definition is_trajectory (a : agent) :=
    p a <> [] /\ position a 0 = start I a /\ position a (length (p a) - 1) = goal I a /\
    forall t, edge (position a t) (position a (S t)).

  Definition vertex_conflict (a b : agent) (t : nat) :=
    is_present a t /\ is_present b t /\ position a t = position b t.
  Definition edge_conflict (a b : agent) (t : nat) :=
    is_present a (S t) /\ is_present b (S t) /\ position a t = position b (S t) /\ position b t = position a (S t).

  Definition valid :=
    (forall a, In a (agents I) -> is_trajectory a) /\
    (forall a b t, In a (agents I) -> In b (agents I) -> a <> b -> ~ vertex_conflict a b t /\ ~ edge_conflict a b t).

  Definition sum_of_costs : Z := sum (fun a => Z.of_nat (length (p a)) - 1) (agents I).
End Definitions.
