(** The checker, as a function. bnb/include/bnb/check/detail/rules.hpp mirrors [step], and machine.hpp mirrors [feed]. *)

From Coq Require Export Bool List ZArith.
Export ListNotations.
Open Scope Z_scope.

(** * Events *)

Definition id := N.
Definition whole : id := 0%N.

Inductive sense := Minimize | Maximize.
Inductive status := Optimal | Feasible | Infeasible | Unknown | Unbounded | Cutoff.

Inductive event :=
| Start (direction : sense) (tolerance : Z)
| Child (node parent : id) (bound : Z)
| Select (node : id)
| Raise (node : id) (bound : Z)
| Refile (node : id)
| Close (node : id)
| Discard (node : id)
| Prune (node : id)
| Defer (node : id)
| Restart (floor : Z)
| Incumbent (value : Z)
| GlobalBound (bound : Z)
| DualBound (bound : Z)
| Census (count : N)
| Finish (verdict : status) (objective bound : option Z)
| Waive (value : Z)
| Remember (node : id) (depth : N)
| Forget (node : id)
| Dominate (node : id) (depth : N) (dominator : id)
| GiveUp (node : id)
| Pause (name : id) (verdict : status) (objective bound : option Z)
| Resume (name : id).

(** The rules are written for minimizing. A solve that maximizes has its values negated first. A nested
    search that pauses is held to all that it claims, as if it finished. *)
Definition signed (d : sense) (v : Z) : Z := match d with Minimize => v | Maximize => - v end.

Definition orient (d : sense) (e : event) : event :=
  match e with
  | Child n p b => Child n p (signed d b)
  | Raise n b => Raise n (signed d b)
  | Restart f => Restart (signed d f)
  | Incumbent v => Incumbent (signed d v)
  | GlobalBound b => GlobalBound (signed d b)
  | DualBound b => DualBound (signed d b)
  | Finish r v b | Pause _ r v b => Finish r (option_map (signed d) v) (option_map (signed d) b)
  | Waive v => Waive (signed d v)
  | _ => e
  end.

Inductive rule :=
| RNesting | RForm | ROpen | RInFlight | RFreshId | RUnexpanded | RChildBound | RRaiseBound | RPrune
| RRestartIdle | RRestartFloor | RIncumbentImproves | RIncumbentBound | RDualValid | RDualMonotone
| RCensus | RObjective | RVerdict | RDominator.

Inductive result (A : Type) := Ok (a : A) | Broken (r : rule).
Arguments Ok {A}.
Arguments Broken {A}.

Notation "'need' c 'or' r ; k" := (if c then k else Broken r)
  (at level 200, c at level 100, r at level 0, only parsing).
Notation "'do' x <- a ; k" := (match a with Ok x => k | Broken r => Broken r end)
  (at level 200, x name, a at level 100, only parsing).

(** * The record of the nodes that are open or in flight *)

(** A child counts as open, but it waits, and cannot be used, until its parent is closed. *)
Inductive phase := Open | InFlight | Waiting (parent : id).

(** [None] is the bound of the whole problem: minus infinity. *)
Definition entry : Type := option Z * phase.
Definition ledger := list (id * entry).

Fixpoint find (n : id) (l : ledger) : option entry :=
  match l with
  | [] => None
  | (m, x) :: rest => if N.eqb m n then Some x else find n rest
  end.

Definition drop (n : id) (l : ledger) : ledger := filter (fun x => negb (N.eqb (fst x) n)) l.
Definition put (n : id) (x : entry) (l : ledger) : ledger := (n, x) :: drop n l.

Definition waits_for (p : id) (x : entry) : bool := match snd x with Waiting q => N.eqb q p | _ => false end.
Definition wake (p : id) (x : entry) : entry := if waits_for p x then (fst x, Open) else x.
Definition release (p : id) (l : ledger) : ledger := map (fun x => (fst x, wake p (snd x))) l.

Definition count_open (l : ledger) : N :=
  N.of_nat (length (filter (fun x => match snd (snd x) with InFlight => false | _ => true end) l)).

(** * The table of states: the nodes that may stand for others, with their depths *)

Definition table := list (id * N).

Definition forget (n : id) (t : table) : table := filter (fun x => negb (N.eqb (fst x) n)) t.
Definition stands (m : id) (depth : N) (t : table) : bool :=
  existsb (fun x => N.eqb (fst x) m && N.leb depth (snd x)) t.

(** * One solve *)

Record state := State {
  live : ledger;
  deferred : list (id * option Z); (* also the nodes that were given up *)
  incumbent : option Z;
  floor : option Z;    (* the largest of all floors, global bounds and dual bounds so far *)
  reported : option Z; (* the last dual bound *)
  waived : option Z;   (* the least value that a gap or a cutoff has waived *)
  remembered : table
}.

Definition initial : state := State [(whole, (None, InFlight))] [] None None None None [].

Definition with_live (s : state) (l : ledger) :=
  State l (deferred s) (incumbent s) (floor s) (reported s) (waived s) (remembered s).
Definition with_deferred (s : state) (d : list (id * option Z)) :=
  State (live s) d (incumbent s) (floor s) (reported s) (waived s) (remembered s).
Definition with_table (s : state) (t : table) :=
  State (live s) (deferred s) (incumbent s) (floor s) (reported s) (waived s) t.

Definition lift (b : option Z) (v : Z) : Z := match b with Some w => Z.max w v | None => v end.
Definition lower (b : option Z) (v : Z) : Z := match b with Some w => Z.min w v | None => v end.

Definition with_floor (s : state) (v : Z) (r : option Z) :=
  State (live s) (deferred s) (incumbent s) (Some (lift (floor s) v)) r (waived s) (remembered s).

(** Comparisons with a lower bound, where [None] is minus infinity. *)
Definition at_least (v : Z) (b : option Z) : bool := match b with Some w => v <=? w | None => false end.
Definition at_most (v : Z) (b : option Z) : bool := match b with Some w => w <=? v | None => true end.

Definition same (a b : option Z) : bool :=
  match a, b with Some v, Some w => v =? w | None, None => true | _, _ => false end.

Definition absent {A} (a : option A) : bool := match a with None => true | Some _ => false end.

Definition open_bound (s : state) (n : id) : result (option Z) :=
  match find n (live s) with Some (b, Open) => Ok b | _ => Broken ROpen end.

Definition flight_bound (s : state) (n : id) : result (option Z) :=
  match find n (live s) with Some (b, InFlight) => Ok b | _ => Broken RInFlight end.

Definition unexpanded_bound (s : state) (n : id) : result (option Z) :=
  do b <- flight_bound s n;
  need negb (N.eqb n whole || existsb (fun x => waits_for n (snd x)) (live s)) or RUnexpanded;
  Ok b.

(** [test] holds of the floor, or of every open, in-flight, deferred and waived bound. *)
Definition supported (s : state) (test : option Z -> bool) : bool :=
  test (floor s) ||
  forallb (fun x => test (fst (snd x))) (live s) && forallb (fun x => test (snd x)) (deferred s) &&
  (absent (waived s) || test (waived s)).

Definition is_waived (s : state) (b : option Z) : bool := match waived s with Some w => at_least w b | None => false end.

Definition proven (s : state) (v : Z) : bool := supported s (at_least v).

Section Solve.
Variable eps : Z.

(** The bound cannot beat the incumbent. *)
Definition hopeless (s : state) (b : option Z) : bool :=
  match incumbent s with Some z => at_least (z - eps) b | None => false end.

Definition settled (s : state) : bool := supported s (hopeless s).

Definition report (s : state) (d : Z) : result state :=
  need (absent (incumbent s) || at_least d (incumbent s)) && (proven s d || settled s) or RDualValid;
  need at_most d (reported s) || negb (absent (incumbent s)) && at_most d (incumbent s) or RDualMonotone;
  Ok (with_floor s d (Some d)).

Definition follows (s : state) (r : status) (b : option Z) : bool :=
  match r with
  | Optimal => negb (absent (incumbent s)) && same b (incumbent s) && settled s
  | Feasible => negb (absent (incumbent s))
  | Infeasible => absent (incumbent s) && absent b && settled s
  | Unknown => absent (incumbent s)
  | Unbounded => absent b
  | Cutoff => absent (incumbent s) && match waived s with Some w => at_least (w - eps) b | None => false end
  end.

Definition step (s : state) (e : event) : result state :=
  match e with
  | Start _ _ | Pause _ _ _ _ | Resume _ => Broken RNesting
  | Child n p b =>
      do above <- flight_bound s p;
      need negb (N.eqb n whole) && absent (find n (live s)) or RFreshId;
      need at_most b above or RChildBound;
      Ok (with_live s (put n (Some b, Waiting p) (live s)))
  | Select n =>
      do b <- open_bound s n;
      Ok (with_live s (put n (b, InFlight) (live s)))
  | Raise n b =>
      do old <- unexpanded_bound s n;
      need at_most b old or RRaiseBound;
      Ok (with_live s (put n (Some b, InFlight) (live s)))
  | Refile n =>
      do b <- unexpanded_bound s n;
      Ok (with_live s (put n (b, Open) (live s)))
  | Close n =>
      do _ <- flight_bound s n;
      Ok (with_live s (release n (drop n (live s))))
  | Discard n =>
      do _ <- unexpanded_bound s n;
      Ok (with_live s (drop n (live s)))
  | Prune n =>
      do b <- open_bound s n;
      need hopeless s b || is_waived s b or RPrune;
      Ok (with_live s (drop n (live s)))
  | Defer n =>
      do b <- open_bound s n;
      Ok (with_live (with_deferred s ((n, b) :: deferred s)) (drop n (live s)))
  | Restart f =>
      need absent (hd_error (live s)) or RRestartIdle;
      need proven s f or RRestartFloor;
      Ok (State (live initial) [] (incumbent s) (Some (lift (floor s) f)) (reported s) (waived s) [])
  | Incumbent v =>
      need absent (incumbent s) || at_least (v + 1) (incumbent s) or RIncumbentImproves;
      need at_most (v + eps) (floor s) || hopeless s (Some v) or RIncumbentBound;
      Ok (State (live s) (deferred s) (Some v) (floor s) (reported s) (waived s) (remembered s))
  | GlobalBound b => Ok (with_floor s b (reported s))
  | DualBound d => report s d
  | Census count =>
      need N.eqb count (count_open (live s)) or RCensus;
      Ok s
  | Finish r v b =>
      need same v (incumbent s) or RObjective;
      need follows s r b or RVerdict;
      match b with Some d => report s d | None => Ok s end
  | Waive v =>
      Ok (State (live s) (deferred s) (incumbent s) (floor s) (reported s) (Some (lower (waived s) v)) (remembered s))
  | Remember n depth =>
      do _ <- open_bound s n;
      Ok (with_table s ((n, depth) :: forget n (remembered s)))
  | Forget n => Ok (with_table s (forget n (remembered s)))
  | Dominate n depth m =>
      do _ <- open_bound s n;
      need stands m depth (forget n (remembered s)) or RDominator;
      Ok (with_live (with_table s (forget n (remembered s))) (drop n (live s)))
  | GiveUp n =>
      do b <- flight_bound s n;
      need negb (N.eqb n whole) or RUnexpanded;
      Ok (with_live (with_deferred s ((n, b) :: deferred s)) (release n (drop n (live s))))
  end.

End Solve.

(** * Nested solves *)

Record frame := Frame { frame_sense : sense; frame_eps : Z; frame_state : state }.

(** Takes the newest entry of that name out of a list. *)
Fixpoint take {A} (name : id) (l : list (id * A)) : option (A * list (id * A)) :=
  match l with
  | [] => None
  | (m, x) :: rest => if N.eqb m name then Some (x, rest) else option_map (fun r => (fst r, (m, x) :: snd r)) (take name rest)
  end.

(** The running solves, innermost first, and the nested searches that have paused. *)
Inductive machine := Running (solves : list frame) (paused : list (id * frame)) | Finished.

Definition feed (m : machine) (e : event) : result machine :=
  match m, e with
  | Finished, _ => Broken RNesting
  | Running solves paused, Start d eps =>
      need 0 <=? eps or RForm;
      Ok (Running (Frame d eps initial :: solves) paused)
  | Running solves paused, Resume name =>
      match take name paused with Some (frame, rest) => Ok (Running (frame :: solves) rest) | None => Broken RNesting end
  | Running [] _, _ | Running [_] _, Pause _ _ _ _ => Broken RNesting
  | Running (Frame d eps s :: outer) paused, _ =>
      do next <- step eps s (orient d e);
      match e, outer with
      | Finish _ _ _, [] => Ok Finished
      | Finish _ _ _, _ => Ok (Running outer paused)
      | Pause name _ _ _, _ => Ok (Running outer ((name, Frame d eps next) :: paused))
      | _, _ => Ok (Running (Frame d eps next :: outer) paused)
      end
  end.

(** The machine after the trace, or the first broken rule with the number of events that came before it. *)
Inductive outcome := Accepted (m : machine) | Rejected (accepted : nat) (r : rule).

Fixpoint run (m : machine) (trace : list event) : outcome :=
  match trace with
  | [] => Accepted m
  | e :: rest =>
      match feed m e with
      | Broken r => Rejected 0 r
      | Ok next => match run next rest with Rejected k r => Rejected (S k) r | accepted => accepted end
      end
  end.

Definition check (trace : list event) : outcome := run (Running [] []) trace.
