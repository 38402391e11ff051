(** The check that no path of one agent costs less than a leaf claims. It follows all paths at once, one time step
    after another, and drops those that cannot be cheap enough or that another dominates. *)
From Mapf Require Export Motion.

(** A term with the price of its row. *)
Record charge := { charged : term; price : Z }.

(** One side of a split. *)
Record decision := { decider : agent; question : condition; answer : bool }.

Definition condition_of (c : charge) := predicate (charged c).

(** `Visits` and `Within` last for several steps: a path is still at risk of paying once they have begun. *)
Definition begins (c : condition) : option time :=
  match c with At _ t | Move _ _ t | Visits _ t | Within t _ _ => Some t | Arrives _ => None end.
Definition lasts (c : condition) := match c with Visits _ _ | Within _ _ _ => true | _ => false end.
Definition rest_of (t : time) (c : condition) :=
  match c with Visits v _ => Visits v t | Within _ last layer => Within t last layer | _ => c end.
Definition is_after (t : time) (c : condition) := match begins c with Some s => t <? s | None => true end.

(** A path so far: the prices that it has paid, and what it may still have to pay for each charge that is under way. *)
Record label := { paid : Z; stakes : list Z }.

Fixpoint covers (lead : Z) (mine theirs : list Z) :=
  (0 <=? lead) &&
  match mine, theirs with
  | [], _ => true
  | s :: mine, r :: theirs => covers (if s <=? r then lead else lead - Z.max 0 (s - Z.max 0 r)) mine theirs
  | _, [] => false
  end.

Definition dominates (x y : label) := covers (paid y - paid x) (stakes x) (stakes y).

Definition keep_undominated (l : list label) (x : label) :=
  if existsb (fun y => dominates y x) l then l else x :: filter (fun y => negb (dominates x y)) l.

Section Paths.
  Variables (I : instance) (H : hints) (step : Z) (decisions : list decision) (a : agent) (least : Z).
  (** `own` has the charges that last, and those that the agent can meet on its goal. `tolls` has those of a vertex and
      a time. Both may hold others, and a charge that they leave out only makes the check harder to pass. *)
  Variables (own : list charge) (tolls : vertex -> time -> list charge).

  Definition total (applies : condition -> bool) :=
    sum (fun c => if concerns a (charged c) && applies (condition_of c) then price c else 0).

  (** ** The end of a path *)

  Definition is_parked (T t : time) := (t =? T) || stay I && (T <=? t).

  (** Whether a last arrival at T is enough to meet the condition. *)
  Definition follows (T : time) (c : condition) :=
    match c with
    | At v t | Visits v t => (v =? goal I a) && is_parked T t
    | Move u v t => (v =? goal I a) && (u =? goal I a) && is_parked T (t - 1) && is_parked T t
    | Arrives t => T <=? t
    | Within first last layer => throughout (fuel H) (fun t => is_parked T t && mem (goal I a) (layer t)) first last
    end.

  Definition bars_arrival (T : time) (d : decision) :=
    match question d with
    | Arrives t => (decider d =? a) && xorb (T <=? t) (answer d)
    | At v t =>
      (T <? t) && if decider d =? a then xorb (follows T (At v t)) (answer d) else answer d && follows T (At v t)
    | _ => false
    end.

  (** What a last arrival at T costs, with all that begins later. *)
  Definition ending (T : time) :=
    if existsb (bars_arrival T) decisions then least else T * step + total (fun c => is_after T c && follows T c) own.

  (** For T and each later time that matters, the cheapest ending then or later; and that for T again. *)
  Fixpoint floors (fuel : nat) (T : time) : option (table Z * Z) :=
    if least <=? T * step then Some (Empty, least)
    else match fuel with
         | O => None
         | S fuel => match floors fuel (T + 1) with
                     | None => None
                     | Some (later, lowest) => let lowest := Z.min lowest (ending T) in
                                               Some (update T (fun _ => [lowest]) later, lowest)
                     end
         end.

  (** ** One time step *)

  Definition bars (t : time) (v : vertex) (d : decision) :=
    match question d with
    | At u s => (s =? t) && if decider d =? a then xorb (u =? v) (answer d) else answer d && (u =? v)
    | Arrives s => answer d && (v =? goal I (decider d)) && (s <=? t) && stay I && negb (decider d =? a)
    | _ => false
    end.

  Definition is_toll (u v : vertex) (t : time) (c : condition) :=
    match c with
    | At v' t' => (t' =? t) && (v' =? v)
    | Move u' v' t' => (t' =? t) && (v' =? v) && (u' =? u) && (0 <? t)
    | _ => false
    end.
  Definition toll (u v : vertex) (t : time) := total (is_toll u v t) (tolls v t).

  Definition begins_at (t : time) (c : condition) :=
    lasts c && match begins c with Some s => s =? t | None => false end.
  Definition beginning (t : time) := filter (fun c => begins_at t (condition_of c) && concerns a (charged c)) own.

  Section Search.
    (** `floor t v` is the least that the end of a path costs which is at v at t. *)
    Variable floor : time -> vertex -> Z.

    (** Whether a charge stays under way after t. A visit does not once it is too late for a cheap path. *)
    Definition goes_on (t : time) (c : condition) :=
      match c with Visits v _ => floor (t + 1) v <? least | Within _ last _ => t <? last | _ => false end.

    (** By being at v at t: what is paid of a stake, and what is left of it. *)
    Definition outcome (t : time) (v : vertex) (c : condition) (stake : Z) : Z * Z :=
      if stake <=? 0 then (0, 0)
      else match c with
           | Visits u _ => if u =? v then (stake, 0) else (0, stake)
           | Within _ last layer => if mem v (layer t) then if t <? last then (0, stake) else (stake, 0) else (0, 0)
           | _ => (0, 0)
           end.

    (** The charges under way, each with whether it goes on. `fresh` are the stakes of those that begin next. *)
    Fixpoint settle (t : time) (v : vertex) (fresh : list Z) (live : list (condition * bool))
      (so_far : Z) (l : list Z) :=
      match live, l with
      | [], _ => {| paid := so_far; stakes := fresh |}
      | _, [] => {| paid := so_far; stakes := [] |}
      | (c, on) :: live, stake :: l =>
          let (due, left) := outcome t v c stake in
          let x := settle t v fresh live (so_far + due) l in
          if on then {| paid := paid x; stakes := left :: stakes x |} else x
      end.

    (** The labels that a move from u to v, which ends at t, leaves cheap enough. *)
    Definition enter (u v : vertex) (t : time) (labels : list label) :=
      let room := least - floor t v in
      if (room <=? 0) || existsb (bars t v) decisions then []
      else let due := toll u v t in
           map (fun x => {| paid := paid x + due; stakes := stakes x |})
             (filter (fun x => paid x + due <? room) labels).

    Fixpoint at_risk (comes_true : condition -> bool) (live : list condition) (l : list Z) :=
      match live, l with
      | c :: live, stake :: l => (if (0 <? stake) && comes_true c then stake else 0) + at_risk comes_true live l
      | _, _ => 0
      end.

    Definition ends_cheaply (T : time) (live : list condition) (x : label) :=
      paid x + at_risk (fun c => lasts c && follows T (rest_of T c)) live (stakes x) + ending T <? least.

    Fixpoint search (fuel : nat) (t : time) (live : list condition) (now : frontier label) :=
      match now, fuel with
      | [], _ => true
      | _, O => false
      | _, S fuel =>
          let marked := map (fun c => (c, goes_on t c)) live in
          let new := beginning (t + 1) in
          let fresh := map price new in
          let live := map fst (filter snd marked) ++ map condition_of new in
          let settled u labels := map (fun x => settle t u fresh marked (paid x) (stakes x)) labels in
          let may_arrive '(u, labels) :=
            negb (u =? goal I a) && mem (goal I a) (successors I u) &&
            existsb (ends_cheaply (t + 1) live) (enter u (goal I a) (t + 1) (settled u labels)) in
          let expand u labels := let labels := settled u labels in
                                 map (fun v => (v, enter u v (t + 1) labels)) (steps I u) in
          negb (existsb may_arrive now) && search fuel (t + 1) live (advance keep_undominated expand now)
      end.
  End Search.

  Definition none_is_cheaper :=
    let left := distance H a in
    let soonest := Z.max 0 (left (start I a)) in
    match floors (fuel H) soonest with
    | None => false
    | Some (lowest, _) =>
        let floor t v := hd least (lookup (Z.max soonest (t + left v)) lowest) in
        let live := map condition_of (beginning 0) in
        match enter floor (start I a) (start I a) 0 [{| paid := 0; stakes := map price (beginning 0) |}] with
        | [] => true
        | labels => negb ((start I a =? goal I a) && existsb (ends_cheaply 0 live) labels) &&
                    search floor (fuel H) 0 live [(start I a, labels)]
        end
    end.
End Paths.
