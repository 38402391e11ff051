(** What is assumed of the plugin. Nothing here mentions the checker's state: it is all said of the events. *)

From Bnb Require Export Checker.

(** How a problem uses the table of states. [ByDepth] is the default, and [BySteps] is Hook::any_depth. *)
Inductive table_use := Unused | ByDepth | BySteps.

(** Any set of feasible solutions, with their costs and the nodes that hold them.

    [distance] keeps dominance from going round in a circle, where a node is dropped for one whose descendants are
    dropped for the first. It falls from a node to the child with its best solution, and does not rise from a node to
    its dominator. Under [ByDepth] it is minus the depth: the first then holds of every child, the checker tests the
    second, and the plugin has nothing to show. Under [BySteps] it is the plugin's: a node's place when all are sorted
    by their best solution, and then by the fewest steps that lead to it. *)
Record problem := Problem {
  solution : Type;
  cost : solution -> Z;
  holds : id -> solution -> Prop;
  whole_holds : forall x, holds whole x;
  use : table_use;
  distance : id -> Z
}.

(** A history is the events of one solve, newest first, oriented so that it minimizes. *)
Fixpoint last_incumbent (history : list event) : option Z :=
  match history with
  | [] => None
  | Incumbent v :: _ => Some v
  | _ :: earlier => last_incumbent earlier
  end.

Fixpoint least_waived (history : list event) : option Z :=
  match history with
  | [] => None
  | Waive v :: earlier => Some (lower (least_waived earlier) v)
  | _ :: earlier => least_waived earlier
  end.

(** The children that have been announced for [n] since it was last closed or given up. *)
Fixpoint children (n : id) (history : list event) : list id :=
  match history with
  | [] => []
  | Child c p _ :: earlier => if N.eqb p n then c :: children n earlier else children n earlier
  | Close p :: earlier | GiveUp p :: earlier => if N.eqb p n then [] else children n earlier
  | _ :: earlier => children n earlier
  end.

Section Obligations.
Variables (P : problem) (eps : Z).

Definition beats (best : option Z) (x : solution P) : Prop :=
  match best with Some z => cost P x < z - eps | None => True end.

Definition unwaived (limit : option Z) (x : solution P) : Prop :=
  match limit with Some w => cost P x < w | None => True end.

Definition has_depth (n : id) (depth : N) : Prop := use P = ByDepth -> distance P n = - Z.of_N depth.

(** Only solutions that beat the incumbent and are not waived matter, so a plugin may use the cutoff freely. A child
    need only hold a solution that is as good as its parent's, which allows dominance rules. Nothing is asked of a node
    that is given up. *)
Definition obligation (earlier : list event) (e : event) : Prop :=
  let wanted x := beats (last_incumbent earlier) x /\ unwaived (least_waived earlier) x in
  match e with
  | Child n _ b | Raise n b => forall x, wanted x -> holds P n x -> b <= cost P x
  | Close n => forall x, wanted x -> holds P n x ->
                 exists c y, In c (children n earlier) /\ holds P c y /\ cost P y <= cost P x /\
                   (use P <> Unused -> distance P c < distance P n)
  | Discard n => forall x, wanted x -> ~ holds P n x
  | GlobalBound b => forall x, beats (last_incumbent earlier) x -> b <= cost P x
  | Incumbent v => exists x, cost P x = v
  | Remember n depth => use P <> Unused /\ has_depth n depth
  | Dominate n depth m =>
      (forall x, wanted x -> holds P n x -> exists y, holds P m y /\ cost P y <= cost P x) /\
      has_depth n depth /\ (use P = BySteps -> distance P m <= distance P n)
  | _ => True
  end.

Fixpoint obligations (history : list event) : Prop :=
  match history with
  | [] => True
  | e :: earlier => obligation earlier e /\ obligations earlier
  end.

End Obligations.

(** The solves that are running after a trace, innermost first, each with its own history. *)
Record solve := Solve { solve_sense : sense; solve_eps : Z; solve_history : list event }.

(** Beside them stand the searches that have paused, whose histories go on when they are resumed. *)
Definition note (all : list solve * list (id * solve)) (e : event) : list solve * list (id * solve) :=
  let (solves, paused) := all in
  match e, solves with
  | Start d eps, _ => (Solve d eps [] :: solves, paused)
  | Resume name, _ => match take name paused with Some (solve, rest) => (solve :: solves, rest) | None => all end
  | _, [] => all
  | Finish _ _ _, [_] => ([], [])
  | Finish _ _ _, _ :: outer => (outer, paused)
  | Pause name _ _ _, Solve d eps history :: outer => (outer, (name, Solve d eps (orient d e :: history)) :: paused)
  | _, Solve d eps history :: outer => (Solve d eps (orient d e :: history) :: outer, paused)
  end.

Definition running (trace : list event) : list solve := fst (fold_left note trace ([], [])).
