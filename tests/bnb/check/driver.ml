(* Reads the traces that traces.cpp writes, and prints what the extracted checker says of each.
   Numbers stay in Coq's own binary form, so extraction replaces no arithmetic. *)

open Extracted

let rec positive bits =
  let rest = Int64.shift_right_logical bits 1 in
  if rest = 0L then XH else if Int64.logand bits 1L = 1L then XI (positive rest) else XO (positive rest)

let natural text = match Int64.of_string ("0u" ^ text) with 0L -> N0 | bits -> Npos (positive bits)

let integer text =
  match Int64.of_string text with
  | 0L -> Z0
  | v when v > 0L -> Zpos (positive v)
  | v -> Zneg (positive (Int64.neg v))

let optional = function "none" -> None | text -> Some (integer text)

let status = function
  | "optimal" -> Optimal
  | "feasible" -> Feasible
  | "infeasible" -> Infeasible
  | "unknown" -> Unknown
  | "unbounded" -> Unbounded
  | "cutoff" -> Cutoff
  | text -> failwith text

let event line =
  match String.split_on_char ' ' line with
  | [ kind; node; parent; value; bound; count; sense; verdict; dominator ] -> (
      let node = natural node in
      match kind with
      | "start" when count <> "0" -> Resume (natural count)
      | "start" ->
          Start ((if sense = "minimize" then Minimize else Maximize), Option.value (optional value) ~default:Z0)
      | "child" -> Child (node, natural parent, integer value)
      | "select" -> Select node
      | "raise" -> Raise (node, integer value)
      | "refile" -> Refile node
      | "close" -> Close node
      | "discard" -> Discard node
      | "prune" -> Prune node
      | "defer" -> Defer node
      | "restart" -> Restart (integer value)
      | "incumbent" -> Incumbent (integer value)
      | "global_bound" -> GlobalBound (integer value)
      | "dual_bound" -> DualBound (integer value)
      | "census" -> Census (natural count)
      | "finish" when count <> "0" -> Pause (natural count, status verdict, optional value, optional bound)
      | "finish" -> Finish (status verdict, optional value, optional bound)
      | "waive" -> Waive (integer value)
      | "remember" -> Remember (node, natural count)
      | "forget" -> Forget node
      | "dominate" -> Dominate (node, natural count, natural dominator)
      | "give_up" -> GiveUp node
      | _ -> failwith line)
  | _ -> failwith line

let name = function
  | RNesting -> "nesting"
  | RForm -> "form"
  | ROpen -> "open"
  | RInFlight -> "in-flight"
  | RFreshId -> "fresh-id"
  | RUnexpanded -> "unexpanded"
  | RChildBound -> "child-bound"
  | RRaiseBound -> "raise-bound"
  | RPrune -> "prune"
  | RRestartIdle -> "restart-idle"
  | RRestartFloor -> "restart-floor"
  | RIncumbentImproves -> "incumbent-improves"
  | RIncumbentBound -> "incumbent-bound"
  | RDualValid -> "dual-valid"
  | RDualMonotone -> "dual-monotone"
  | RCensus -> "census"
  | RObjective -> "objective"
  | RVerdict -> "verdict"
  | RDominator -> "dominator"

let rec int_of_nat = function O -> 0 | S n -> 1 + int_of_nat n

let judge trace =
  match check trace with
  | Accepted Finished -> Printf.printf "finished %d\n" (List.length trace)
  | Accepted (Running (_, _)) -> Printf.printf "running %d\n" (List.length trace)
  | Rejected (accepted, rule) -> Printf.printf "%s %d\n" (name rule) (int_of_nat accepted)

let rec read events =
  match read_line () with
  | "end" ->
      judge (List.rev events);
      read []
  | line -> read (event line :: events)
  | exception End_of_file -> ()

let () = read []
